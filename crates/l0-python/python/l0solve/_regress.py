"""The options of a regression."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal, TypeAlias

import numpy as np

from . import _checks
from ._checks import Floats
from ._keywords import Checked, Option
from ._options import Bound, Search

Criterion: TypeAlias = Literal["bic", "aic", "cp", "adjr2", "cv"]
Features: TypeAlias = Iterable[int | str] | None


def _features(name: str, features: Any) -> list[int | str]:
    listed = [features] if np.isscalar(features) else features
    return [it if isinstance(it, str) else _checks.count(name, it) for it in listed]


def _bound(name: str, value: Any) -> tuple[float | None] | None:
    """None for "default". A stated radius is wrapped, since "auto" makes that None too."""
    is_default = isinstance(value, str) and value == "default"
    return None if is_default else (_checks.radius(name, value),)


class RegressOptions(Search, total=False):
    """Which models a regression looks for. `regress.rs` reads them."""

    max_nonzeros: Annotated[int | None, Option(_checks.count)]
    criterion: Annotated[Criterion, Option(_checks.text, "bic")]
    max_size: Annotated[int | None, Option(_checks.count)]
    folds: Annotated[int, Option(_checks.count_from(2), 10)]
    seed: Annotated[int, Option(_checks.count, 0)]
    fit_intercept: Annotated[bool, Option(_checks.flag, True)]
    positive: Annotated[bool, Option(_checks.flag, False)]
    include: Annotated[Features, Option(_features)]
    exclude: Annotated[Features, Option(_features)]
    ridge: Annotated[float, Option(_checks.number, 0.0)]
    bound: Annotated[Bound | Literal["default"], Option(_bound, "default")]


def for_table(settings: Checked, names: list[str], weights: Floats | None) -> Checked:
    """Adds the features' names and the rows' weights, and finds the features that are named."""
    return settings | {
        "names": names,
        "weights": weights,
        "weights_are_counts": weights is not None and are_counts(weights),
        "include": _indices("include", settings["include"] or [], names),
        "exclude": _indices("exclude", settings["exclude"] or [], names),
    }


def are_counts(weights: Floats) -> bool:
    """Whether the weights are whole numbers, which stand for repeated rows."""
    return bool(np.all(np.isfinite(weights) & (weights >= 0) & (weights == weights.round())))


def _indices(option: str, features: list[int | str], names: list[str]) -> list[int]:
    for feature in features:
        if isinstance(feature, str) and feature not in names:
            raise ValueError(f"{option} names {feature!r}, which is not a feature of X")
    return [names.index(it) if isinstance(it, str) else it for it in features]
