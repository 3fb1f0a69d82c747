"""Seeded tables for `l0solve regress`, and a run of the command on one."""

import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# Of each column with the next.
CORRELATION = 0.7


@dataclass(frozen=True)
class Table:
    family: str
    predictors: Floats
    response: Floats
    events: Floats | None = None


def correlated(random: np.random.Generator, rows: int, cols: int, link: float) -> Floats:
    table = random.normal(size=(rows, cols))
    for col in range(1, cols):
        table[:, col] = link * table[:, col - 1] + (1 - link**2) ** 0.5 * table[:, col]
    return table


def planted(family: str, rows: int, cols: int, matter: int, seed: int) -> Table:
    """Columns at random have effects of either sign, the largest twice the least.

    The linear predictor has a standard deviation of 2, or of 0.8 for counts, or of 1 for times.
    """
    random = np.random.default_rng(seed)
    table, chosen = (
        correlated(random, rows, cols, CORRELATION),
        random.choice(cols, matter, replace=False),
    )
    linear = table[:, chosen] @ (random.choice([-1, 1], matter) * random.uniform(1, 2, matter))
    linear /= linear.std()
    if family == "poisson":
        return Table(family, table, random.poisson(np.exp(0.8 * linear)).astype(float))
    if family == "negative-binomial":
        means = np.exp(1 + 0.8 * linear) * random.gamma(2, 0.5, rows)
        return Table(family, table, random.poisson(means).astype(float))
    if family == "cox":
        times, ends = random.exponential(np.exp(-linear)), random.exponential(2, rows)
        return Table(family, table, np.minimum(times, ends).round(2), (times < ends).astype(float))
    noisy = 2 * linear + random.logistic(size=rows)
    return Table(family, table, noisy if family == "gaussian" else (noisy > 0).astype(float))


def even(rows: int, cols: int, matter: int, link: float, seed: int) -> Table:
    """Columns at random have a coefficient of 1, and the noise a variance of 1."""
    random = np.random.default_rng(seed)
    table, chosen = correlated(random, rows, cols, link), random.choice(cols, matter, replace=False)
    return Table("gaussian", table, table[:, chosen].sum(axis=1) + random.normal(size=rows))


def factors(rows: int, count: int, seed: int) -> Table:
    """The quartiles of correlated columns. A third of them explain half the variance."""
    random = np.random.default_rng(seed)
    levels = np.digitize(correlated(random, rows, count, CORRELATION), [-0.6745, 0, 0.6745])
    chosen = random.choice(count, count // 3, replace=False)
    effects = np.sum([random.normal(size=4)[levels[:, col]] for col in chosen], axis=0)
    return Table(
        "gaussian", levels.astype(float), effects / effects.std() + random.normal(size=rows)
    )


def regress(binary: str, table: Table, options: str) -> dict[str, Any]:
    """The command's JSON, on one thread, with the whole process's time as `wall` and `cpu`."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.npy"
        events = [] if table.events is None else [table.events]
        np.save(path, np.column_stack([table.predictors, table.response, *events]))
        command = [binary, "regress", str(path), "--target", str(table.predictors.shape[1] + 1)]
        command += ["--family", table.family, "--threads", "1", "--json", *options.split()]
        command += ["--event", str(table.predictors.shape[1] + 2)] * len(events)
        start, used = time.perf_counter(), sum(os.times()[2:4])
        output = subprocess.run(command, check=True, capture_output=True).stdout
        wall, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - used
        return dict(json.loads(output), wall=wall, cpu=cpu)
