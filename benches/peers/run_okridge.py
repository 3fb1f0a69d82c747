"""The cardinality form with a ridge and no box, solved by OKRidge."""

from time import perf_counter

import numpy as np
from okridge.tree import BNBTree
from problem import GAP, Answer, Problem


def solve(problem: Problem) -> Answer:
    if problem.formulation != "cardinality" or problem.upper < np.inf or not problem.ridge:
        return Answer("not_run", note="only the cardinality form, with a ridge and no box")
    # It minimises twice our objective. Setting up forms the Gram matrix, so it is timed too.
    start = perf_counter()
    tree = BNBTree(problem.matrix, problem.response, lambda2=problem.ridge, max_memory_GB=8)
    left = problem.time_limit - (perf_counter() - start)
    _, x, gap, *_ = tree.solve(int(problem.value), gap_tol=GAP, time_limit=max(left, 0.0))
    seconds = perf_counter() - start
    is_proven = gap <= GAP or seconds < problem.time_limit
    support = np.flatnonzero(x).tolist()
    return Answer("optimal" if is_proven else "time_limit", seconds, tree.number_of_nodes, support)
