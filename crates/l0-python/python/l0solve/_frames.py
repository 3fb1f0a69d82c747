"""Data frames, as the columns that the native module reads in the command's way."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from . import _checks
from ._checks import Floats

# Numbers, or the different texts and each row's place among them, which is -1 if it has none.
Cells: TypeAlias = Floats | tuple[list[str], list[int]]


def columns(name: str, table: Any) -> list[tuple[str, Cells]]:
    """The named columns of a pandas or polars data frame, or of a dictionary."""
    return [(str(label), _cells(str(label), values)) for label, values in _items(name, table)]


def categorical(table: Any) -> list[str]:
    """The columns whose type says that they hold levels, even if those are numbers."""
    kinds = ((str(label), str(getattr(it, "dtype", ""))) for label, it in _items("table", table))
    return [label for label, kind in kinds if kind.lower().startswith(("categor", "enum"))]


def category_orders(table: Any) -> dict[str, list[Any]]:
    """The categories of each pandas column that has them, in their own order."""
    kinds = ((str(label), getattr(it, "dtype", None)) for label, it in _items("table", table))
    return {
        label: list(kind.categories)
        for label, kind in kinds
        if kind is not None and hasattr(kind, "ordered")
    }


def spelling(category: Any, levels: list[str]) -> str:
    """The level that a category became. A whole number loses its decimal point."""
    return str(category) if str(category) in levels else str(category).removesuffix(".0")


def _items(name: str, table: Any) -> list[tuple[object, Any]]:
    if hasattr(table, "get_columns"):
        return [(column.name, column) for column in table.get_columns()]
    if isinstance(table, Mapping) or (hasattr(table, "items") and hasattr(table, "columns")):
        return list(table.items())
    kind = type(table).__name__
    raise ValueError(f"{name} must be a data frame or a dictionary of columns; got {kind}")


def _cells(name: str, values: Any) -> Cells:
    # NumPy would turn a NaN among a list's texts into "nan".
    given = np.asarray(values, dtype=object if isinstance(values, (list, tuple)) else None)
    if given.ndim != 1 or given.dtype.kind == "c":
        raise ValueError(f"column {name!r} must be a sequence of real numbers or of text")
    is_missing = np.ma.getmaskarray(values) if np.ma.isMaskedArray(values) else None
    if given.dtype.kind in "iuf":
        numbers = _checks.array(name, given)
        return numbers if is_missing is None else np.where(is_missing, np.nan, numbers)
    if is_missing is None:
        is_missing = np.asarray(values.isna()) if hasattr(values, "isna") else given != given
    places: dict[str, int] = {}
    rows = [
        -1 if is_gap or entry is None else places.setdefault(str(entry), len(places))
        for entry, is_gap in zip(given, is_missing.tolist(), strict=True)
    ]
    return list(places), rows
