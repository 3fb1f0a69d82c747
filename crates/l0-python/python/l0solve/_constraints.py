"""Groups, sums, weights and fixed columns."""

import numbers
from collections.abc import Hashable, Iterable, Mapping
from typing import Annotated, Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Floats
from ._keywords import Checked, Option


def _equalities(name: str, value: Any) -> Floats:
    """The rows [C, d]."""
    if not isinstance(value, (tuple, list)) or len(value) != 2:
        raise ValueError(f"{name} must be a pair (C, d), of weights and values")
    matrix = np.atleast_2d(_checks.array(f"C of {name}", value[0]))
    values = _checks.array(f"d of {name}", value[1]).reshape(-1)
    if matrix.ndim != 2 or len(matrix) != len(values):
        raise ValueError(f"{name}: C has shape {matrix.shape}, but d has {len(values)} values")
    return np.column_stack([matrix, values])


class Constraints(TypedDict, total=False):
    """What is asked of x beyond a box."""

    groups: Iterable[Hashable] | Mapping[Any, Hashable] | None
    max_per_group: int | None
    sum_to: float | None
    equalities: Annotated[tuple[ArrayLike, ArrayLike] | None, Option(None, _equalities)]
    inequalities: Annotated[tuple[ArrayLike, ArrayLike] | None, Option(None, _equalities)]
    min_magnitude: Annotated[ArrayLike | None, Option(None, _checks.side)]
    shared_support: Annotated[bool, Option(False)]
    weights: Annotated[ArrayLike | None, Option(None, _checks.vector)]
    include: Iterable[Hashable] | None
    exclude: Iterable[Hashable] | None


def resolve(settings: Checked, frame: Any, columns: int) -> None:
    """Turns the labels in `settings` into numbers. `frame` is the matrix as it was given."""
    if all(settings[name] is None for name in ("groups", "include", "exclude")):
        return
    labels = list(getattr(frame, "columns", range(columns)))
    if settings["groups"] is not None:
        settings["groups"], settings["classes"] = _group_numbers(settings["groups"], labels)
    for name in ("include", "exclude"):
        if (given := settings[name]) is not None:
            is_one = isinstance(given, str) or not isinstance(given, Iterable)
            settings[name] = [_index(name, it, labels) for it in ([given] if is_one else given)]


def _group_numbers(groups: Any, labels: list[Any]) -> tuple[list[int], list[str]]:
    keys = groups.keys() if hasattr(groups, "keys") else ()
    if isinstance(groups, Mapping) or set(keys) == set(labels):
        for label in [label for label in labels if label not in keys][:1]:
            raise ValueError(f"groups has no group for column {label!r}")
        groups = [groups[label] for label in labels]
    if isinstance(groups, str) or not isinstance(groups, Iterable):
        raise ValueError(f"groups must have one label for each column; got {groups!r}")
    known: dict[Hashable, int] = {}
    found = []
    for label in groups:
        is_nan = isinstance(label, numbers.Real) and label != label
        if label is None or is_nan or not isinstance(label, Hashable):
            raise ValueError(f"groups must have one label for each column; it holds {label!r}")
        found.append(known.setdefault(label, len(known)))
    names = list(map(str, known))
    return found, [names[number] for number in found]


def _index(name: str, column: Any, labels: list[Any]) -> int:
    if isinstance(column, Hashable) and not isinstance(column, (bool, np.bool_)):
        if column in labels:
            return labels.index(column)
        if isinstance(column, (int, np.integer)) and 0 <= column < len(labels):
            return int(column)
    raise ValueError(f"{name} lists {column!r}, which is no label or index of a column of A")
