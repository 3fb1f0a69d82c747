#!/usr/bin/env python3
"""Measure `l0solve regress` on one thread, alone and beside El0ps and abess.

`el0ps` and `abess` need those packages: see ../peers/requirements.txt.
"""

import argparse
import math
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from statistics import geometric_mean, median

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", NUMBA_NUM_THREADS="1")

import numpy as np
from workloads import Table, even, factors, planted, regress

FAMILIES = ["binomial", "poisson"]
# Rows, columns, those that matter, and the largest size.
SHAPES = [(1000, 30, 10, 30), (10_000, 30, 10, 30), (1000, 100, 5, 6), (10_000, 100, 5, 6)]


def speed(binary: str, seeds: range) -> None:
    def show(name: str, tables: list[Table], options: str) -> None:
        runs = [regress(binary, table, f"{options} --time-limit 60") for table in tables]
        times, proven = [run["wall"] for run in runs], [run["status"] == "optimal" for run in runs]
        print(
            f"{name}: {sum(proven)} proven, median {median(times):.3f} s, most {max(times):.3f} s"
        )

    whole = f"--factors whole --categorical {','.join(map(str, range(1, 31)))}"
    show("30 factors", [factors(2000, 30, seed) for seed in seeds], whole)
    for family in FAMILIES:
        for rows, cols, matter, size in SHAPES:
            tables = [planted(family, rows, cols, matter, seed) for seed in seeds]
            show(f"{family}, {rows} by {cols}", tables, f"--max-size {size}")


def selection(binary: str, seeds: range) -> None:
    """Processor times of the criterion, of wide tables, of the other families and of resamples."""
    kinds: list[tuple[str, Callable[[int], Table], str]] = [
        ("1,000 by 200", lambda it: even(1000, 200, 100, 0, it), "--selected-only"),
        ("500 by 100", lambda it: even(500, 100, 15, 0.9, it), "--selected-only"),
        ("500 by 2,000", lambda it: even(500, 2000, 3, 0, it), "--max-size 3"),
        ("500 by 5,000", lambda it: even(500, 5000, 3, 0, it), "--max-size 3"),
        (
            "logistic, 500 by 1,000",
            lambda it: planted("binomial", 500, 1000, 3, it),
            "--max-size 3",
        ),
        ("500 resamples", lambda it: planted("binomial", 500, 10, 3, it), "--bootstrap 500"),
    ]
    for family in ["cox", "negative-binomial"]:
        for rows in [1000, 10_000]:
            kinds.append((f"{family}, {rows} by 30", partial(planted, family, rows, 30, 10), ""))
    for name, table, options in kinds:
        runs = [regress(binary, table(seed), f"{options} --time-limit 120") for seed in seeds]
        times, proven = (
            [run["cpu"] for run in runs],
            sum("optimal" in run["status"] for run in runs),
        )
        print(f"{name}: {proven} proven, median {median(times):.2f} s, most {max(times):.2f} s")


def limits(binary: str, seeds: range) -> None:
    for family in ["gaussian", *FAMILIES]:
        for rows, cols in [(500_000, 60), (20_000, 1000), (500, 30_000)]:
            table = planted(family, rows, cols, 20, seeds[0])
            options = ["", "--select cv", "--group 1,2"]
            times = [regress(binary, table, f"--size 25 --time-limit 2 {it}") for it in options]
            print(f"{family}, {rows} by {cols}, limit 2 s:", *(f"{it['wall']:.2f}" for it in times))


def el0ps(binary: str, seeds: range) -> None:
    """Its objective is half the deviance + ½‖x‖² + a price per non-zero, with no intercept."""
    from el0ps.datafit import Logistic
    from el0ps.penalty import L2norm
    from el0ps.solver import BnbSolver

    def solve(table: Table, price: float, limit: float) -> tuple[float, float, int, bool]:
        solver = BnbSolver(relative_gap=1e-8, time_limit=limit, screening=False)
        matrix, start = np.asfortranarray(table.predictors), time.perf_counter()
        found = solver.solve(Logistic(2 * table.response - 1), L2norm(0.5), matrix, price)
        seconds, size = time.perf_counter() - start, np.count_nonzero(found.x)
        return seconds, found.objective_value, int(size), found.status.value == "optimal"

    solve(planted("binomial", 50, 4, 2, 0), 1.0, 600)  # It compiles itself on first use.
    for rows, cols, matter in [(1000, 30, 10), (1000, 100, 5)]:
        ratios, unfinished = [], 0
        for seed in seeds:
            table, price = planted("binomial", rows, cols, matter, seed), math.log(rows)
            seconds, objective, size, is_proven = solve(table, price, 10)
            ours = regress(binary, table, f"--no-intercept --ridge 1 --size {size}")
            excess = objective / (ours["selected"]["objective"] / 2 + price * size) - 1
            if ours["status"] != "optimal" or excess < -1e-7 or (is_proven and excess > 1e-4):
                sys.exit(f"seed {seed}: {ours['status']}, and El0ps is {excess:.1e} above")
            ratios.append(seconds / ours["wall"])
            unfinished += not is_proven
        print(
            f"{rows} by {cols}: {geometric_mean(ratios):.0f} times El0ps, least {min(ratios):.0f}; "
            f"it did not finish {unfinished} in 10 s"
        )


def abess(binary: str, seeds: range) -> None:
    """abess misses if its columns, fitted exactly, have a higher deviance."""
    from abess import LogisticRegression, PoissonRegression

    for family, estimator in zip(FAMILIES, [LogisticRegression, PoissonRegression], strict=True):
        for rows, cols, matter, largest in SHAPES[::2]:
            missed, seconds = [], 0.0
            for table in (planted(family, rows, cols, matter, seed) for seed in seeds):
                for model in regress(binary, table, f"--max-size {largest}")["models"]:
                    size, start = model["size"], time.perf_counter()
                    fit = estimator(support_size=[size]).fit(table.predictors, table.response)
                    seconds += time.perf_counter() - start
                    own = Table(family, table.predictors[:, fit.coef_ != 0], table.response)
                    deviance = regress(binary, own, f"--size {size}")["selected"]["deviance"]
                    missed.append(deviance > model["deviance"] * (1 + 1e-7))
            print(
                f"{family}, {rows} by {cols}: abess missed {sum(missed)} of {len(missed)} optima, "
                f"in {seconds / len(seeds):.2f} s a table"
            )


def main() -> None:
    measures = {it.__name__: it for it in (speed, selection, limits, el0ps, abess)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("--l0solve", default="target/release/l0solve", help="the binary")
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument("--count", type=int, default=10, help="the tables of each kind")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    measures[arguments.measure](arguments.l0solve, seeds)


if __name__ == "__main__":
    main()
