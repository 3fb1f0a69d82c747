"""The penalty form with a ridge, solved by L0BnB."""

from dataclasses import replace
from time import perf_counter

import numpy as np
from l0bnb import BNBTree
from problem import GAP, Answer, Problem

# L0BnB compiles itself on first use, once for each side of this test.
compiled_within_box: set[bool] = set()


def search(problem: Problem) -> Answer:
    start = perf_counter()
    tree = BNBTree(problem.matrix, problem.response)
    result = tree.solve(
        problem.value, problem.ridge / 2, problem.upper, gap_tol=GAP, time_limit=problem.time_limit
    )
    seconds = perf_counter() - start
    is_proven = result.gap <= GAP or seconds < problem.time_limit
    support = np.flatnonzero(result.beta).tolist()
    return Answer("optimal" if is_proven else "time_limit", seconds, tree.number_of_nodes, support)


def solve(problem: Problem) -> Answer:
    is_boxed = problem.lower == -problem.upper and problem.upper < np.inf
    if problem.formulation != "penalty" or not is_boxed or not problem.ridge:
        return Answer("not_run", note="only the penalty form, with a ridge, in a symmetric box")
    is_within = 2 * problem.value <= problem.ridge * problem.upper**2
    if is_within not in compiled_within_box:
        corner = np.asfortranarray(problem.matrix[:, :200])
        search(replace(problem, matrix=corner, time_limit=120.0))
        compiled_within_box.add(is_within)
    return search(problem)
