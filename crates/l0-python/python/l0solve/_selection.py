"""What the scikit-learn estimators share: the search, and the attributes that it leaves."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted, validate_data

from . import _checks, _native, _samples
from ._align import Aligner
from ._checks import Floats
from ._inference import inferred
from ._keywords import checked
from ._model import Model, Selected
from ._regress import ModelOptions

Features: TypeAlias = Iterable[int | str] | None

# Each parameter that has scikit-learn's name, with its option in `regress` and its check.
_RENAMED: dict[str, tuple[str, Callable[[str, Any], Any]]] = {
    "max_nonzeros": ("size", lambda name, it: None if it is None else _checks.count(name, it)),
    "criterion": ("select", lambda name, it: it),
    "fit_intercept": ("intercept", _checks.flag),
    "positive": ("nonnegative", _checks.flag),
}


class Selection(BaseEstimator):  # type: ignore[misc]
    """A linear model on the best subset of the features."""

    @property
    def penalty(self) -> str:
        """Not a parameter, and no l1 penalty is applied: this is how `SelectFromModel` is told
        that the coefficients are sparse. It would otherwise drop those below their mean."""
        return "l1"

    def _keep(self, arguments: dict[str, Any]) -> None:
        """Stores the arguments of `__init__` as they are."""
        self.__dict__.update((name, it) for name, it in arguments.items() if name != "self")

    def _validate(self, X: ArrayLike, y: ArrayLike, y_numeric: bool) -> tuple[Floats, Any]:
        _checks.unmasked(X=X, y=y)
        aligner = Aligner(False, "reindex one by the other", stacklevel=4)
        aligner.pair(y, getattr(X, "index", None), ("X", "y"))
        table, response = validate_data(
            self, X, y, accept_sparse=["csr", "csc"], dtype=np.float64, y_numeric=y_numeric
        )
        return _checks.array("X", table), response

    def _search(
        self, table: Floats, y: Any, sample_weight: Any, offset: Any, **stated: Any
    ) -> Floats:
        """Sets the attributes that all estimators have, and returns every feature's coefficient."""
        default_names = [f"x{index}" for index in range(table.shape[1])]
        names = list(getattr(self, "feature_names_in_", default_names))
        response, offset = _checks.array("y", y), _samples.each("offset", offset, len(table))
        weights = _samples.each("sample_weight", sample_weight, len(table))
        if weights is not None and not weights.any():
            raise ValueError("sample_weight must have at least one non-zero weight")
        are_counts = weights is None or _samples.are_counts(weights)
        if are_counts:
            rest = response if offset is None else np.column_stack([response, offset])
            weights = _samples.merge_repeats(table, rest, weights)
        own = vars(self)
        given = {name: own[name] for name in ModelOptions.__annotations__ if name in own} | stated
        given |= {new: check(it, own[it]) for it, (new, check) in _RENAMED.items() if it in own}
        settings = checked(ModelOptions, given)
        settings |= {it: _samples.indices(it, own[it], names) for it in ("include", "exclude")}
        settings |= {"x": table, "y": response, "names": names, "offset": offset}
        found, raised = _native.regress(settings | {"counts" if are_counts else "weights": weights})
        if raised is not None:
            raise raised

        self.models_ = [Model(**fields) for fields in found["models"]]
        self.model_: Model = self.models_[found["selected"]]
        self.status_: str = found["status"]
        self.selection_ = Selected(**found["selection"])
        self.estimates_ = inferred(found)["estimates"]
        self.dispersion_: float | None = found.get("dispersion")
        self.notes_: list[str] = found["notes"]
        self.nodes_: int = found["nodes"]
        self.support_: NDArray[np.bool_] = np.isin(range(len(names)), self.model_.support)
        self.selected_features_ = np.array(names, dtype=object)[self.support_]
        self._warn()
        slopes = np.zeros(len(names))
        slopes[self.model_.support] = self.model_.coefficients
        return slopes

    def _warn(self) -> None:
        if self.model_.separating:
            message = (
                f"The features {self.model_.separating} predict some samples without error, so "
                "their best coefficients are infinite. A ridge keeps them finite."
            )
            warnings.warn(message, ConvergenceWarning, stacklevel=4)
        if not self.selection_.status.startswith(("optimal", "separated")):
            widest = max(model.gap for model in self.models_)
            message = (
                f"The search ended with status {self.selection_.status!r} and a gap of "
                f"{widest:.2%}, so the model is the best found but is not proven to be the best."
            )
            warnings.warn(message, ConvergenceWarning, stacklevel=4)

    def _means(self, X: ArrayLike, family: str, offset: Any = None, sign: float = 1.0) -> Floats:
        check_is_fitted(self, "coef_")
        _checks.unmasked(X=X)
        table = validate_data(self, X, accept_sparse=["csr", "csc"], reset=False)
        used, slopes = np.flatnonzero(self.coef_), sign * _checks.vector("coef_", self.coef_)
        model = {"intercept": sign * np.ravel(self.intercept_)[0], "coefficients": slopes[used]}
        x = _checks.array("X", table[:, used])
        rows = {
            "x": x,
            "sources": range(len(used)),
            "offset": _samples.each("offset", offset, len(x)),
        }
        return _native.predict(model | rows | {"family": family})

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags
