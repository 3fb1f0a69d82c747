"""What a regression returns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._results import Status


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """The best regression model of one size.

    Attributes
    ----------
    size
        The number of features, without the intercept.
    status, gap, bound
        As in `Result`.
    support, coefficients, intercept
        The features' indices, ascending, and the fit in the units of X.
    rss
        The weighted residual sum of squares, not halved.
    r2, adjr2, aic, bic, cp, cv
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
