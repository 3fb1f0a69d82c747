"""SindyOptimizer beside PySINDy's MIOSR on the Lorenz system. Needs gurobipy.

Gurobi's free licence stops at 200 variables, so larger joint problems are timed for l0solve alone.
"""

import argparse
import statistics
from time import perf_counter
from typing import Any

import gurobipy
import numpy as np
import pysindy
from scipy.integrate import solve_ivp

from l0solve import SindyOptimizer
from l0solve._checks import Floats

STEP = 0.002


def lorenz(degree: int, noise: float, seed: int) -> tuple[Floats, Floats, list[str]]:
    """The library, the derivatives and the features' names, for 5,000 noisy samples."""
    random = np.random.default_rng(seed)
    start = np.array([-8, 8, 27]) + random.normal(size=3)
    states = solve_ivp(pysindy.utils.lorenz, (0, 10), start, t_eval=np.arange(0, 10, STEP)).y.T
    states += noise * random.normal(size=states.shape)
    library = pysindy.PolynomialLibrary(degree).fit(states)
    slopes = pysindy.SmoothedFiniteDifference()(states, STEP)
    return np.asarray(library.transform(states)), slopes, library.get_feature_names(list("xyz"))


def energy(names: list[str]) -> dict[str, Any]:
    """The equality that the quadratic terms keep y² + z² as it is."""
    lhs = np.zeros((3, len(names)))
    lhs[1, names.index("x z")] = lhs[2, names.index("x y")] = 1
    return {"constraint_lhs": lhs.reshape(1, -1), "constraint_rhs": np.zeros(1)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--degrees", type=int, nargs="+", default=[3, 5])
    parser.add_argument("--seeds", type=int, nargs="+", default=[100, 101, 102])
    parser.add_argument("--noise", type=float, default=0.05)
    arguments = parser.parse_args()
    gurobipy.setParam("OutputFlag", 0)
    gurobipy.setParam("Threads", 1)
    print("features, sizes: median seconds of l0solve and of MIOSR; MIOSR's objectives over ours")
    for degree in arguments.degrees:
        problems = [lorenz(degree, arguments.noise, seed) for seed in arguments.seeds]
        names = problems[0][2]
        cases: dict[str, dict[str, Any]] = {
            "2, 3 and 2": {"target_sparsity": None, "group_sparsity": (2, 3, 2)},
            "7 in all": {"target_sparsity": 7},
            "7 in all, an equality": {"target_sparsity": 7, **energy(names)},
            "10 in all": {"target_sparsity": 10},
        }
        for label, options in cases.items():
            ours = [fit(SindyOptimizer(**options, threads=1), *it[:2]) for it in problems]
            line = f"{len(names)}, {label}: {statistics.median(it[0] for it in ours):.3g}"
            if options["target_sparsity"] is None or 6 * len(names) <= 200:
                theirs = [fit(pysindy.MIOSR(**options), *it[:2]) for it in problems]
                ratios = [f"{b[1] / a[1]:.6g}" for a, b in zip(ours, theirs, strict=True)]
                line += f" and {statistics.median(it[0] for it in theirs):.3g}; {', '.join(ratios)}"
            print(line, flush=True)


def fit(optimizer: Any, library: Floats, slopes: Floats) -> tuple[float, float]:
    """The seconds, and the objective."""
    started = perf_counter()
    found = optimizer.fit(library, slopes).coef_
    seconds = perf_counter() - started
    return seconds, np.sum((slopes - library @ found.T) ** 2) + optimizer.alpha * np.sum(found**2)


if __name__ == "__main__":
    main()
