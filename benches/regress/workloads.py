"""Seeded tables for `l0solve regress`, and a run of the command on one."""

import json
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


def correlated(random: np.random.Generator, rows: int, cols: int) -> Floats:
    table = random.normal(size=(rows, cols))
    for col in range(1, cols):
        table[:, col] = (
            CORRELATION * table[:, col - 1] + (1 - CORRELATION**2) ** 0.5 * table[:, col]
        )
    return table


def planted(family: str, rows: int, cols: int, matter: int, seed: int) -> Table:
    """Columns at random have effects of either sign, the largest twice the least.

    The linear predictor has a standard deviation of 2, or of 0.8 for counts.
    """
    random = np.random.default_rng(seed)
    table, chosen = correlated(random, rows, cols), random.choice(cols, matter, replace=False)
    linear = table[:, chosen] @ (random.choice([-1, 1], matter) * random.uniform(1, 2, matter))
    linear /= linear.std()
    if family == "poisson":
        return Table(family, table, random.poisson(np.exp(0.8 * linear)).astype(float))
    noisy = 2 * linear + random.logistic(size=rows)
    return Table(family, table, noisy if family == "gaussian" else (noisy > 0).astype(float))


def factors(rows: int, count: int, seed: int) -> Table:
    """The quartiles of correlated columns. A third of them explain half the variance."""
    random = np.random.default_rng(seed)
    levels = np.digitize(correlated(random, rows, count), [-0.6745, 0, 0.6745])
    chosen = random.choice(count, count // 3, replace=False)
    effects = np.sum([random.normal(size=4)[levels[:, col]] for col in chosen], axis=0)
    return Table(
        "gaussian", levels.astype(float), effects / effects.std() + random.normal(size=rows)
    )


def regress(binary: str, table: Table, options: str) -> dict[str, Any]:
    """The command's JSON, on one thread, with the whole process's time as `wall`."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.npy"
        np.save(path, np.column_stack([table.predictors, table.response]))
        command = [binary, "regress", str(path), "--target", str(table.predictors.shape[1] + 1)]
        command += ["--family", table.family, "--threads", "1", "--json", *options.split()]
        start = time.perf_counter()
        output = subprocess.run(command, check=True, capture_output=True).stdout
        return dict(json.loads(output), wall=time.perf_counter() - start)
