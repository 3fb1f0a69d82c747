"""Best-subset regression as a scikit-learn estimator."""

from __future__ import annotations

from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike
from sklearn.base import RegressorMixin

from . import _checks
from ._checks import Floats
from ._options import Bound
from ._regress import Criterion
from ._selection import Features, Selection

Family: TypeAlias = Literal["gaussian", "poisson", "negative-binomial"]


class BestSubsetRegressor(RegressorMixin, Selection):  # type: ignore[misc]
    """Least squares, or a regression of counts, on the provably best subset of the features.

    Parameters
    ----------
    max_nonzeros : int, default=None
        The most features to use, without the intercept. If None, `criterion` chooses the size.
    family : {"gaussian", "poisson", "negative-binomial"}, default="gaussian"
        The last two fit counts with the log link, and take no "cp", "adjr2", `positive` or `bound`.
    criterion : {"bic", "ebic", "aic", "aicc", "cp", "adjr2", "cv"}, default=None
        What the model is the best by. If None, "bic", or "ebic" with few samples for the features.
    max_size : int, default=None
        The largest size for `criterion` to choose. If None, only few samples limit it, and the
        search ends after 20 seconds unless `time_limit` is given.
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
        Adds ridge·‖coef‖² to the residual sum of squares, as `Ridge`'s alpha does, or the deviance.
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
    selection_ : Selected
        What is proven of it, among all models.
    estimates_ : Estimates
        Its standard errors and intervals, which ignore the selection.
    dispersion_ : float or None
        The estimated θ of "negative-binomial".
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

    # For estimators that were pickled without one.
    family: Family = "gaussian"

    def __init__(
        self,
        max_nonzeros: int | None = None,
        *,
        family: Family = "gaussian",
        criterion: Criterion | None = None,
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
        self._keep(locals())

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offset: ArrayLike | None = None,
    ) -> BestSubsetRegressor:
        """Finds the best subset, and fits it.

        `sample_weight` multiplies each squared residual, or deviance. In the criteria, whole
        numbers count as repeated samples; with other weights, each sample of positive weight counts
        once. `offset` is added to the linear predictor: for counts, the logarithm of the exposure.
        """
        _checks.one_of("gaussian", "poisson", "negative-binomial")("family", self.family)
        table, response = self._validate(X, y, y_numeric=True)
        self.coef_ = self._search(table, response, sample_weight, offset, family=self.family)
        self.intercept_ = self.model_.intercept
        return self

    def predict(self, X: ArrayLike, offset: ArrayLike | None = None) -> Floats:
        """The fitted mean of each sample, by default at an offset of 0."""
        return self._means(X, self.family, offset)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = self.family != "gaussian"
        return tags
