"""Scores `deconvolve --preset calcium` beside OASIS, on recordings whose spikes are known.

    pip install numpy scipy oasis-deconv
    python3 benches/calcium/compare.py FOLDER

Each CSV file in FOLDER has a column `dff` and a column `spikes`, the true count in each frame. The
frame rates come from `--rate`, or from FOLDER/calcium.json: a list of {"file": …, "rate": …}. The
score is the correlation of the found amplitudes with the counts, both smoothed by a Gaussian of
0.2 s. OASIS runs with its second-order model and its defaults.
"""

import argparse
import json
import statistics
import subprocess
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from oasis.functions import deconvolve
from scipy.ndimage import gaussian_filter1d

SMOOTHING_SECONDS = 0.2
Floats = NDArray[np.float64]


def score(found: Floats, counts: Floats, rate: float) -> float:
    if not found.any():
        return 0.0
    curves = [gaussian_filter1d(it, SMOOTHING_SECONDS * rate) for it in (found, counts)]
    return float(np.corrcoef(*curves)[0, 1])


def ours(command: str, file: Path, rate: float, frames: int) -> tuple[Floats, float]:
    options = ["--preset", "calcium", "--sample-rate", str(rate), "--threads", "1", "--json"]
    started = time.perf_counter()
    printed = subprocess.run(
        [command, "deconvolve", "--signal", f"{file}:dff", *options],
        capture_output=True,
        check=True,
    )
    seconds, result = time.perf_counter() - started, json.loads(printed.stdout)
    found = np.zeros(frames)
    found[result["support"]] = result["coefficients"]
    return found, seconds


def theirs(signal: Floats) -> tuple[Floats, float]:
    np.random.seed(0)  # Its estimate of the decay may draw a random number.
    started = time.perf_counter()
    found = deconvolve(signal, g=(None, None))[1]
    return found, time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rate", type=float, help="frames a second, for every file")
    parser.add_argument("--command", default="target/release/l0solve")
    given = parser.parse_args()
    listing = given.folder / "calcium.json"
    if given.rate is not None:
        rates = {file.name: given.rate for file in sorted(given.folder.glob("*.csv"))}
    elif listing.exists():
        rates = {it["file"]: it["rate"] for it in json.loads(listing.read_text("utf-8"))}
    else:
        parser.error(f"give --rate, or list the rates in {listing}")
    if not rates:
        parser.error(f"{given.folder} has no recordings")

    print("| Recording | l0solve | OASIS | l0solve, s | OASIS, s |\n| --- |" + 4 * " ---: |")
    rows = []
    for name, rate in rates.items():
        table = np.genfromtxt(given.folder / name, delimiter=",", names=True)
        runs = [
            ours(given.command, given.folder / name, rate, len(table)),
            theirs(table["dff"].copy()),
        ]
        rows.append(
            [score(found, table["spikes"], rate) for found, _ in runs]
            + [seconds for _, seconds in runs]
        )
        print(f"| {name} |" + "".join(f" {value:.3f} |" for value in rows[-1]), flush=True)
    summaries = 2 * [statistics.mean] + 2 * [statistics.median]
    totals = [summary([row[column] for row in rows]) for column, summary in enumerate(summaries)]
    print("| Mean score, median time |" + "".join(f" {value:.3f} |" for value in totals))


if __name__ == "__main__":
    main()
