"""The rows of a matrix and its responses: their order, their gaps, and what looks like no data."""

import warnings
from typing import Any

import numpy as np

from . import _native
from ._checks import Floats


def matrix_notes(matrix: Floats, frame: Any) -> list[str]:
    """Notes on a likely no-data code, and on columns that look like no variable."""
    labels = getattr(frame, "columns", None)
    code, columns = _native.suspects(matrix, None if labels is None else list(map(str, labels)))
    notes = [f"{said}, but is fitted as a variable" for _, said in columns[:5]]
    return _code_notes("A", code) + notes


def response_notes(response: Floats) -> list[str]:
    """A note on a likely no-data code."""
    return _code_notes("y", _native.suspects(as_columns(response), None)[0])


def _code_notes(name: str, code: str | None) -> list[str]:
    if code is None:
        return []
    return [f"{code} in {name} looks like a no-data code; if it is one, replace it by NaN"]


def move_gaps(matrix: Floats, response: Floats) -> tuple[Floats, Floats]:
    """The matrix with zeros for NaN, and the responses with NaN in those rows."""
    gaps = np.isnan(matrix)
    if not gaps.any():
        return matrix, response
    response = response.copy()
    response[gaps.any(axis=1)] = np.nan
    return np.where(gaps, 0.0, matrix), response


def gap_notes(response: Floats) -> list[str]:
    """A note on the rows that one response leaves out."""
    lost = np.flatnonzero(np.isnan(response)) + 1
    if not lost.size:
        return []
    listed = ", ".join(map(str, lost[:5])) + (", …" if lost.size > 5 else "")
    return [f"left out {lost.size} of {len(response)} rows for missing values ({listed})"]


def check(responses: Floats, rows: int) -> None:
    """Finds a bad column before any time is spent on those ahead of it."""
    if len(responses) != rows and responses.ndim == 1:
        raise ValueError(f"y has {len(responses)} values, but A has {rows} rows")
    if len(responses) != rows:
        shape = responses.shape
        raise ValueError(f"y has shape {shape}, but A has {rows} rows; each response is a column")
    if responses.ndim == 2:
        for row, column in np.argwhere(np.isinf(responses))[:1]:
            value = responses[row, column]
            raise ValueError(f"y holds {value} at row {row + 1}, column {column + 1}")


def warn_of_gaps(responses: Floats, stacklevel: int) -> None:
    """Warns of the rows that are left out, or raises if a response has no other."""
    gaps = np.isnan(as_columns(responses))
    if not gaps.any():
        return
    for column in np.flatnonzero(gaps.all(axis=0))[:1]:
        which = f"column {column + 1} of y" if responses.ndim == 2 else "y"
        raise ValueError(f"every row is NaN in A or in {which}")
    if responses.ndim == 1:
        [note] = gap_notes(responses)
    else:
        count = gaps.any(axis=0).sum()
        note = f"missing values were left out of {count} of the {gaps.shape[1]} responses"
    warnings.warn(note, UserWarning, stacklevel=stacklevel + 1)


def as_columns(responses: Floats) -> Floats:
    """One response is one column."""
    return responses[:, None] if responses.ndim == 1 else responses
