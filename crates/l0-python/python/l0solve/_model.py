"""One fitted subset."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._results import Status

Family: TypeAlias = Literal["gaussian", "binomial", "poisson", "negative-binomial", "cox"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """A regression model, which holds some rank among those of its size.

    Attributes
    ----------
    size, rank
        The number of terms, without the intercept; and 1 for the best model of that size. A
        selected model that is listed for its score alone has rank 0.
    status, objective, lower_bound, gap, bound
        As in `Result`, with no halving. The status "separated" says that the subset is proven,
        but the coefficients of the variables in `separating` grow without end.
    terms, variables
        The names of what the size counts, and of what has a coefficient.
    support, coefficients, intercept
        The variables' indices, ascending, and the fit in the table's units.
    rss, deviance
        The weighted residual sum of squares, and the deviance as R's `glm` defines it.
    r2, adjr2, aic, aicc, bic, ebic, cp, cv
        The scores; None where one is undefined or, for `cv`, was not asked for.
    """

    size: int
    status: Status
    support: NDArray[np.intp]
    coefficients: NDArray[np.float64]
    intercept: float
    rss: float
    gap: float
    bound: float | None
    r2: float
    adjr2: float | None
    aic: float
    bic: float
    cp: float | None
    cv: float | None
    rank: int = 1
    terms: list[str] = field(default_factory=list)
    variables: list[str] = field(default_factory=list)
    separating: list[str] = field(default_factory=list)
    deviance: float = np.nan
    ebic: float = np.nan
    objective: float = np.nan
    lower_bound: float = 0.0
    aicc: float | None = None


@dataclass(frozen=True, kw_only=True)
class Selected:
    """What is proven of the selected model, among all that the options allow.

    Attributes
    ----------
    status
        As in `Model`.
    score, lower_bound
        Its value under the criterion, and one that no model is better than.
    """

    status: Status
    score: float
    lower_bound: float
