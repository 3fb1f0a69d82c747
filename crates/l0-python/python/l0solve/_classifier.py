"""Best-subset logistic regression as a scikit-learn estimator."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets

from ._checks import Floats
from ._regress import Criterion
from ._selection import Features, Selection


class BestSubsetClassifier(ClassifierMixin, Selection):  # type: ignore[misc]
    """Logistic regression of two classes on the provably best subset of the features.

    The parameters and attributes are those of `BestSubsetRegressor`, but for the following.

    Parameters
    ----------
    criterion : {"bic", "ebic", "aic", "aicc", "cv"}, default=None
        How the size is chosen. The folds of "cv" are stratified.
    ridge : float, default=0.0
        Adds ridge·‖coef‖² to the deviance. It is 1 / C of `LogisticRegression`. With none, features
        that separate the classes have no finite coefficients, and `fit` warns of them.

    Attributes
    ----------
    classes_ : ndarray of shape (2,)
    coef_ : ndarray of shape (1, n_features)
    intercept_ : ndarray of shape (1,)

    Examples
    --------
    >>> X, y = [[1, 5], [2, 3], [3, 4], [4, 4], [5, 3], [6, 5]], ["a", "a", "b", "a", "b", "b"]
    >>> BestSubsetClassifier(max_nonzeros=1).fit(X, y).predict_proba([[3.5, 0]]).round(6)
    array([[0.5, 0.5]])
    """

    def __init__(
        self,
        max_nonzeros: int | None = None,
        *,
        criterion: Criterion | None = None,
        max_size: int | None = None,
        folds: int = 10,
        seed: int = 0,
        fit_intercept: bool = True,
        include: Features = None,
        exclude: Features = None,
        ridge: float = 0.0,
        time_limit: float | None = None,
        node_limit: int | None = None,
        gap: float | None = None,
        threads: int | None = None,
    ) -> None:
        self._keep(locals())

    def fit(
        self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None
    ) -> BestSubsetClassifier:
        """Finds the best subset, and fits it. `sample_weight` is as in `BestSubsetRegressor`."""
        table, labels = self._validate(X, y, y_numeric=False)
        check_classification_targets(labels)
        self.classes_, response = np.unique(labels, return_inverse=True)
        if len(self.classes_) != 2:
            found = "1 class" if len(self.classes_) == 1 else f"{len(self.classes_)} classes"
            raise ValueError(f"Only binary classification is supported. y has {found}.")
        slopes = self._search(table, response, sample_weight, None, family="binomial")
        self.coef_, self.intercept_ = slopes[None, :], np.array([self.model_.intercept])
        return self

    def decision_function(self, X: ArrayLike) -> Floats:
        """The log-odds of the second class for each sample."""
        return self._means(X, "gaussian")

    def predict_proba(self, X: ArrayLike) -> Floats:
        """The probability of each class, in a column each."""
        return np.column_stack([self._means(X, "binomial", sign=sign) for sign in (-1.0, 1.0)])

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """The likelier class of each sample."""
        is_second = self.decision_function(X) > 0
        return np.asarray(self.classes_[is_second.astype(np.intp)])

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags
