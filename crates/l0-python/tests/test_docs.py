import doctest
import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PROMISED = sorted(ROOT.glob("testdata/manual-*/*.md"))
RUNNERS = {"python": [sys.executable], "sh": ["bash", "-euo", "pipefail"]}
EXAMPLES = {
    f"{page.relative_to(ROOT)}-{language}": (runner, blocks)
    for page in PAGES + PROMISED
    for language, runner in RUNNERS.items()
    if (blocks := re.findall(rf"^```{language}\n(.*?)^```$", page.read_text("utf-8"), re.M | re.S))
}


@pytest.mark.parametrize(("runner", "blocks"), EXAMPLES.values(), ids=EXAMPLES)
def test_the_examples_of_a_page_run_in_order(runner, blocks, tmp_path):
    for folder in ("testdata", "benches/leaps"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "page").write_text("\n".join(blocks), "utf-8")
    # The wheel installs the command beside the interpreter.
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "HOME": str(tmp_path)}
    subprocess.run([*runner, "page"], cwd=tmp_path, env=environment, check=True, timeout=240)


@pytest.mark.parametrize(("version", "count"), [("1.0", 20), ("1.1", 26)])
def test_the_examples_of_each_release_are_all_there(version, count):
    pages = [blocks for name, (_, blocks) in EXAMPLES.items() if f"-{version}/" in name]
    assert sum(len(blocks) for blocks in pages) == count


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    "module", ["_solve", "_deconvolve", "_regress", "_estimator", "_classifier"]
)
def test_the_docstring_examples_print_what_they_say(module):
    outcome = doctest.testmod(importlib.import_module(f"l0solve.{module}"))
    assert outcome.attempted > 0
    assert outcome.failed == 0
