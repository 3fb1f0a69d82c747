"""Turns what users pass into plain numbers and arrays, or raises `ValueError` with the cause."""

import contextlib
import math
import numbers
import os
import sys
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]


def array(name: str, values: Any) -> Floats:
    """An aligned array of doubles. It may share memory with `values`, and is only read."""
    if type(values) is np.ndarray and values.dtype == np.float64 and values.flags.aligned:
        return values
    if hasattr(type(values), "toarray"):  # A SciPy sparse matrix.
        values = values.toarray()
    unmasked(**{name: values})
    try:
        given = np.asarray(values)
        if given.dtype.kind == "O":
            is_gap = [type(entry).__name__ == "NAType" for entry in given.flat]  # pandas' NA.
            given = np.where(np.reshape(is_gap, given.shape), np.nan, given)
            for entry in given.flat:
                if not _is_real(entry):
                    raise TypeError(f"it holds {entry!r:.60}")
        elif given.dtype.kind not in "biuf":
            raise TypeError(f"its type is {given.dtype.name}")
        return np.require(given, np.float64, "A")
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}") from None


def parts(name: str, values: Any) -> tuple[Floats, Floats | None]:
    """The real parts and, if the values are complex, the others. One that is not finite spoils the
    real part in its place."""
    values = values.toarray() if hasattr(type(values), "toarray") else values
    unmasked(**{name: values})
    with contextlib.suppress(ValueError):
        if np.iscomplexobj(given := np.asarray(values)):
            is_finite = np.isfinite(given.imag)
            real, other = (
                np.where(is_finite, given.real, given.imag),
                np.where(is_finite, given.imag, 0),
            )
            return array(name, real), array(name, other)
    return array(name, values), None


def unmasked(**arrays: Any) -> None:
    """Refuses masked entries, also in a list of rows. NumPy would read what lies under the mask."""
    for name, values in arrays.items():
        parts = values if isinstance(values, (list, tuple)) else [values]
        if any(isinstance(it, np.ma.MaskedArray) and np.ma.is_masked(it) for it in parts):
            raise ValueError(f"{name} has masked entries; fill them in or leave them out")


def _is_real(entry: object) -> bool:
    if isinstance(entry, numbers.Complex):
        return isinstance(entry, numbers.Real)
    return isinstance(entry, (numbers.Number, np.bool_))


def vector(name: str, values: Any) -> Floats:
    """A one-dimensional array, which may be given as one row or one column."""
    result = array(name, values)
    if result.ndim == 1 or (result.ndim == 2 and 1 in result.shape):
        return result.reshape(-1)
    raise ValueError(f"{name} must have one dimension; its shape is {result.shape}")


def number(name: str, value: Any) -> float:
    """A number from 0 to infinity."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, (bool, np.bool_)) or not _is_real(value) or not value >= 0:
        raise ValueError(f"{name} must be a number that is at least 0; got {value!r}")
    try:
        return float(value)
    except OverflowError:
        return math.inf


def count(name: str, value: Any) -> int:
    """A whole number, which may be written as a float such as 1e6."""
    is_whole = isinstance(value, (int, np.integer)) or (
        isinstance(value, (float, np.floating)) and float(value).is_integer()
    )
    if isinstance(value, bool) or not is_whole or value < 0:
        raise ValueError(f"{name} must be a whole number that is at least 0; got {value!r}")
    return min(int(value), sys.maxsize)


def flag(name: str, value: Any) -> bool:
    """True or False, and nothing that merely converts to one."""
    if not isinstance(value, (bool, np.bool_)):
        raise ValueError(f"{name} must be True or False; got {value!r}")
    return bool(value)


def one_of(*choices: str) -> Callable[[str, Any], str]:
    """The check of a word from a list."""

    def check(name: str, value: Any) -> str:
        if not isinstance(value, str) or value not in choices:
            listed = f"{', '.join(map(repr, choices[:-1]))} or {choices[-1]!r}"
            raise ValueError(f"{name} must be {listed}; got {value!r}")
        return value

    return check


def path(name: str, value: Any) -> str:
    """The name of a file."""
    if not isinstance(value, (str, bytes, os.PathLike)):
        raise ValueError(f"{name} must be a path; got {value!r}")
    return os.fsdecode(value)


def bound(name: str, value: Any) -> Any:
    """None is no box, and "default" leaves the choice to the solver."""
    is_default = isinstance(value, str) and value == "default"
    return "none" if value is None else None if is_default else value


def side(name: str, limits: Any) -> Floats | float:
    """One side of a box: a number, or one for each variable."""
    values = array(name, limits)
    return float(values) if values.ndim == 0 else vector(name, values)
