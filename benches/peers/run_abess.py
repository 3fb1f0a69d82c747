"""The cardinality form, by abess's splicing. It is a heuristic, and knows no box."""

from time import perf_counter

import numpy as np
from abess.linear import LinearRegression
from problem import Answer, Problem


def solve(problem: Problem) -> Answer:
    if problem.formulation != "cardinality" or problem.ridge:
        return Answer("not_run", note="only the cardinality form, with no ridge")
    model = LinearRegression(support_size=[int(problem.value)], fit_intercept=False, thread=1)
    start = perf_counter()
    model.fit(problem.matrix, problem.response)
    seconds = perf_counter() - start
    return Answer("unproven", seconds, support=np.flatnonzero(model.coef_).tolist())
