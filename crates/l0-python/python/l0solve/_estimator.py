"""Best-subset regression as a scikit-learn estimator."""

from __future__ import annotations

import warnings
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted, validate_data

from . import _checks, _native, _rows
from ._checks import Floats
from ._keywords import checked
from ._model import Model
from ._options import Bound
from ._regress import Criterion, Features, RegressOptions, are_counts, for_table


class BestSubsetRegressor(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """Least squares on the provably best subset of the features.

    Parameters
    ----------
    max_nonzeros : int, default=None
        The most features to use, without the intercept. If None, `criterion` chooses the size.
    criterion : {"bic", "aic", "cp", "adjr2", "cv"}, default="bic"
        How the size is chosen.
    max_size : int, default=None
        The largest size for `criterion` to choose. If None, every size for up to 50 features and
        otherwise up to 10, and the search ends after 20 seconds unless `time_limit` is given.
    folds : int, default=10
        The number of folds of "cv".
    seed : int, default=0
        Decides which samples share a fold.
    fit_intercept : bool, default=True
        Whether to fit an intercept, which no bound or ridge applies to.
    positive : bool, default=False
        Whether to keep the coefficients at least 0.
    include, exclude : list of int or str, default=None
        Features, by index or name, that are in every model or in none. Included ones count toward
        the size.
    ridge : float, default=0.0
        Adds ridge·‖coef‖² to the residual sum of squares, as `Ridge`'s alpha does.
    bound : float, "auto", "none" or "default", default="default"
        As in `solve`. "default" is "none" where the result can be proven so, and else "auto".
    time_limit, node_limit, gap : default=None
        Stop early, with the best model so far and a `ConvergenceWarning`.
    threads : int, default=None
        If None, all cores.

    Attributes
    ----------
    coef_ : ndarray of shape (n_features,)
    intercept_ : float
    support_ : ndarray of bool, of shape (n_features,)
        Which features the model has.
    selected_features_ : ndarray of str
        Their names: from `feature_names_in_`, or else "x0", "x1" and so on.
    status_ : str
        What is proven, as in `Result.status`.
    model_ : Model
        The selected model, with its scores.
    models_ : list of Model
        The best model of each size that was searched.
    notes_ : list of str
        What to know about the data and the search, such as duplicate features.
    nodes_ : int
        The number of nodes evaluated.
    n_features_in_ : int
    feature_names_in_ : ndarray of str
        Only if X has string column names.

    Examples
    --------
    >>> X = [[1, 3], [2, 1], [3, 4], [4, 1], [5, 5]]
    >>> BestSubsetRegressor(max_nonzeros=1).fit(X, [12, 14, 16, 18, 20]).coef_.round(6)
    array([2., 0.])
    """

    def __init__(
        self,
        max_nonzeros: int | None = None,
        *,
        criterion: Criterion = "bic",
        max_size: int | None = None,
        folds: int = 10,
        seed: int = 0,
        fit_intercept: bool = True,
        positive: bool = False,
        include: Features = None,
        exclude: Features = None,
        ridge: float = 0.0,
        bound: Bound | Literal["default"] = "default",
        time_limit: float | None = None,
        node_limit: int | None = None,
        gap: float | None = None,
        threads: int | None = None,
    ) -> None:
        self.max_nonzeros = max_nonzeros
        self.criterion = criterion
        self.max_size = max_size
        self.folds = folds
        self.seed = seed
        self.fit_intercept = fit_intercept
        self.positive = positive
        self.include = include
        self.exclude = exclude
        self.ridge = ridge
        self.bound = bound
        self.time_limit = time_limit
        self.node_limit = node_limit
        self.gap = gap
        self.threads = threads

    @property
    def penalty(self) -> str:
        """Not a parameter, and no l1 penalty is applied: this is how `SelectFromModel` is told
        that the coefficients are sparse. It would otherwise drop those below their mean."""
        return "l1"

    def fit(
        self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None
    ) -> BestSubsetRegressor:
        """Finds the best subset, and fits it.

        `sample_weight` multiplies each squared residual. In the criteria, whole numbers count as
        repeated samples; with other weights, each sample of positive weight counts once.
        """
        _rows.warn_of_order(X, y, "X and y", stacklevel=2)
        table, response = validate_data(
            self, X, y, accept_sparse=["csr", "csc"], dtype=np.float64, y_numeric=True
        )
        table, response = _checks.array("X", table), _checks.array("y", response)
        default_names = [f"x{index}" for index in range(table.shape[1])]
        names = list(getattr(self, "feature_names_in_", default_names))
        weights = _weights(sample_weight, len(table))
        if weights is None or are_counts(weights):
            weights = _merge_repeats(table, response, weights)
        given = {it: getattr(self, it) for it in RegressOptions.__annotations__ if it in vars(self)}
        settings = for_table(checked(RegressOptions, given), names, weights)
        found, raised = _native.regress(table, response, settings)
        if raised is not None:
            raise raised

        self.models_ = [Model(**fields) for fields in found["models"]]
        self.model_: Model = self.models_[found["selected"]]
        self.status_: str = found["status"]
        self.notes_: list[str] = found["notes"]
        self.nodes_: int = found["nodes"]
        self.intercept_ = self.model_.intercept
        self.coef_: Floats = np.zeros(len(names))
        self.coef_[self.model_.support] = self.model_.coefficients
        self.support_: NDArray[np.bool_] = np.isin(range(len(names)), self.model_.support)
        self.selected_features_ = np.array(names, dtype=object)[self.support_]
        if not self.status_.startswith("optimal"):
            widest = max(model.gap for model in self.models_)
            message = (
                f"The search ended with status {self.status_!r} and a gap of {widest:.2%}, so the "
                "model is the best found but is not proven to be the best."
            )
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        return self

    def predict(self, X: ArrayLike) -> Floats:
        """The fitted value of each sample."""
        check_is_fitted(self, "coef_")
        table = validate_data(self, X, accept_sparse=["csr", "csc"], reset=False)
        return np.asarray(table @ self.coef_ + self.intercept_, dtype=np.float64)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags


def _weights(sample_weight: Any, samples: int) -> Floats | None:
    if sample_weight is None:
        return None
    weights = _checks.array("sample_weight", sample_weight)
    if weights.shape not in ((), (samples,)):
        raise ValueError(f"sample_weight has shape {weights.shape}, but X has {samples} samples")
    if not weights.any():
        raise ValueError("sample_weight must have at least one non-zero weight")
    return np.full(samples, weights)


def _merge_repeats(table: Floats, response: Floats, counts: Floats | None) -> Floats | None:
    """Counts that put repeated samples on one row, if so few are distinct that they fit exactly.

    A resampled wide table would otherwise pass for a tall one, and get a model that interpolates.
    """
    rows = np.arange(len(table)) if counts is None else np.flatnonzero(counts)
    first_of: dict[bytes, int] = {}
    totals = np.zeros(len(table))
    for row in rows.tolist():
        first = first_of.setdefault(table[row].tobytes() + response[row].tobytes(), row)
        if len(first_of) > table.shape[1] + 1:
            return counts
        totals[first] += 1 if counts is None else counts[row]
    return counts if len(first_of) == len(rows) else totals
