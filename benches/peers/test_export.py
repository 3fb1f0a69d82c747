"""SCIP reads what `l0solve export` writes, and finds the optimum that `l0solve solve` proves.

Set L0SOLVE to the binary to test. Without it, cargo builds one.
"""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from pyscipopt import Model

WORKSPACE = Path(__file__).resolve().parents[2]

SPARSITIES = {
    "cardinality": ["--max-nonzeros", "2"],
    "penalty": ["--penalty", "0.4"],
    "error": ["--max-error", "3.0"],
}
OPTIONS = {
    "tight box": ["--bound", "1.2"],
    "automatic box": [],
    "non-negative": ["--nonnegative", "--bound", "5"],
    "box per variable": ["--lower", "lower.txt", "--upper", "upper.txt"],
    "ridge": ["--ridge", "0.3", "--bound", "5"],
    "ridge and no box": ["--ridge", "0.3", "--bound", "none"],
    "whole groups": ["--groups", "groups.txt", "--min-magnitude", "0.5", "--exclude", "8"],
    "one of each group": ["--groups", "groups.txt", "--max-per-group", "1", "--include", "2"],
    "abundances": ["--sum-to", "2", "--nonnegative", "--bound", "none", "--min-magnitude", "0.9"],
    "equalities": ["--equalities", "equalities.txt", "--weights", "weights.txt"],
    "least magnitude": ["--min-magnitude", "1.8", "--ridge", "0.01"],
    "shared support": ["--shared-support", "--response", "responses.txt", "--sum-to", "-0.5"],
    "inequalities": ["--inequalities", "caps.txt", "--min-magnitude", "least.txt", "--bound", "5"],
    "quadratic form": ["--quadratic", "form.txt", "--linear", "linear.txt", "--bound", "5"],
    "complex": ["--response", "complex.npy"],
}


@pytest.fixture(scope="module")
def l0solve(tmp_path_factory):
    """Runs a command on a small problem with a zero column and unequal norms."""
    folder = tmp_path_factory.mktemp("problem")
    random = np.random.default_rng(1)
    matrix = random.normal(size=(12, 8)) * [0.3, 0.5, 0.0, 0.4, 0.2, 0.6, 0.3, 1.0]
    response = matrix @ [1.5, 0, 0, -2.0, 0, 1.0, 0, 0] + 0.2 * random.normal(size=12)
    np.savetxt(folder / "matrix.txt", matrix)
    np.savetxt(folder / "response.txt", response)
    np.savetxt(folder / "lower.txt", [0, -1, 0, -1.1, -2, 0, -3, 0])
    np.savetxt(folder / "upper.txt", [1.3, 0, 0, 2, 2, 0.8, 3, 0])
    np.savetxt(folder / "groups.txt", [0, 1, 1, 0, 2, 2, 3, 3])
    np.savetxt(
        folder / "equalities.txt", [[1, 0, 0, 1, 0, 0, 0, 0, 0], [0, 0, 0, 0, 1, -2, 0, 0, 0]]
    )
    np.savetxt(folder / "weights.txt", random.uniform(0.5, 1.5, size=12))
    other = np.where(np.arange(12) == 3, np.nan, 0.5 * response + 0.2 * random.normal(size=12))
    np.savetxt(folder / "responses.txt", np.column_stack([response, other]))
    np.savetxt(folder / "caps.txt", [[1, 0, 0, -1, 0, 0, 0, 0, 3], [0, 0, 0, 0, 0, -1, 0, 0, -0.1]])
    np.savetxt(folder / "least.txt", np.arange(8) / 5)
    np.savetxt(folder / "form.txt", matrix.T @ matrix)
    np.savetxt(folder / "linear.txt", matrix.T @ response)
    np.save(folder / "complex.npy", (0.6 + 0.8j) * response)

    cargo = ["cargo", "run", "-q", "--manifest-path", WORKSPACE / "Cargo.toml", "-p", "l0-cli"]
    binary = os.environ.get("L0SOLVE")
    program = [Path(binary).resolve()] if binary else [*cargo, "--"]

    def run(command, *arguments):
        files = ["--matrix", "matrix.txt"]
        files += [] if "--response" in arguments else ["--response", "response.txt"]
        line = [*program, command, *([] if "--quadratic" in arguments else files), *arguments]
        return subprocess.run(line, cwd=folder, capture_output=True, text=True, check=False)

    return run


@pytest.mark.parametrize("options", OPTIONS.values(), ids=OPTIONS)
@pytest.mark.parametrize("sparsity", SPARSITIES.values(), ids=SPARSITIES)
@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_scip_finds_our_optimum(l0solve, tmp_path, name, sparsity, options):
    ours = json.loads(l0solve("solve", *sparsity, *options, "--json").stdout)
    exported = l0solve("export", *sparsity, *options, "--output", tmp_path / name)
    assert exported.returncode == 0, exported.stderr

    model = Model()
    model.hideOutput()
    model.readProblem(str(tmp_path / name))
    model.optimize()
    if ours["status"] == "infeasible":
        assert model.getStatus() == "infeasible"
        return
    assert ours["status"].startswith("optimal")
    assert model.getStatus() == "optimal"
    assert model.getObjVal() == pytest.approx(ours["objective"], rel=1e-5)
    # In the error form, many x share the least count.
    if sparsity != SPARSITIES["error"] and not {"--shared-support", "complex.npy"} & set(options):
        values = {variable.name: model.getVal(variable) for variable in model.getVars()}
        theirs = [values[f"x{index}"] for index in ours["support"]]
        assert theirs == pytest.approx(ours["coefficients"], abs=1e-2)


def test_a_problem_with_no_box_is_refused(l0solve, tmp_path):
    path = tmp_path / "model.lp"
    exported = l0solve("export", "--max-nonzeros", "2", "--bound", "none", "--output", path)
    assert exported.returncode == 2
    assert "finite limit" in exported.stderr
    assert not path.exists()
