"""An image as the response: its pixels are solved a block at a time."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _checks, _rows
from ._checks import Floats
from ._results import deliver

# The most values that are read at once, unless one row of pixels has more.
BLOCK = 1 << 19

Many = Callable[[Floats, Floats], tuple[list[dict[str, Any]], BaseException | None]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Maps:
    """The best x of each pixel of an image. A pixel with no solution has NaN.

    Attributes
    ----------
    x
        The coefficients, along the axis that held the bands.
    status
        For each pixel, a status as in `Result`, "no_data", or "not_reached" after Ctrl-C.
    objective, gap, error
        For each pixel, as in `Result`.
    notes
        What was assumed or left out.
    """

    x: Floats = field(repr=False)
    status: NDArray[np.object_] = field(repr=False)
    objective: Floats = field(repr=False)
    gap: Floats = field(repr=False)
    error: Floats = field(repr=False)
    notes: list[str]


def solve(matrix: Floats, cube: Any, many: Many, notes: list[str], stacklevel: int) -> Maps:
    """Solves each pixel of `cube`, which may be mapped from a file, with `many`."""
    bands, variables = matrix.shape
    axis = next((axis for axis in (2, 0, 1) if cube.shape[axis] == bands), None)
    if axis is None:
        raise ValueError(f"y has shape {cube.shape}, but A has {bands} rows")
    if cube.shape.count(bands) > 1:
        notes.append(f"took axis {axis} of y for the bands")
    cube = np.moveaxis(cube, axis, 2)
    rows, cols, _ = cube.shape
    x, status = np.full((rows * cols, variables), np.nan), np.empty(rows * cols, object)
    status[:] = "not_reached"
    figures = {name: np.full(rows * cols, np.nan) for name in ("objective", "gap", "error")}
    step, with_gaps, raised = max(1, BLOCK // max(1, cols * bands)), 0, None
    codes: list[str] = []
    for top in range(0, rows, step):
        block = _checks.array("y", cube[top : top + step]).reshape(-1, bands).T
        codes = codes or _rows.response_notes(block)
        filled, block = _rows.move_gaps(matrix, np.where(np.isinf(block), np.nan, block))
        gaps = np.isnan(block)
        is_empty = gaps.all(axis=0)
        with_gaps += int(np.count_nonzero(gaps.any(axis=0) & ~is_empty))
        status[top * cols + np.flatnonzero(is_empty)] = "no_data"
        results, raised = many(filled, block[:, ~is_empty])
        for pixel, result in zip(top * cols + np.flatnonzero(~is_empty), results, strict=False):
            x[pixel], status[pixel] = result["x"], result["status"]
            for name, values in figures.items():
                values[pixel] = result[name]
        if raised is not None:
            break
    notes += codes
    if with_gaps:
        notes.append(f"missing bands were left out of {with_gaps} of {rows * cols} pixels")
        warnings.warn(notes[-1], UserWarning, stacklevel=stacklevel + 1)
    maps = Maps(
        x=np.moveaxis(x.reshape(rows, cols, variables), 2, axis),
        status=status.reshape(rows, cols),
        notes=notes,
        **{name: values.reshape(rows, cols) for name, values in figures.items()},
    )
    return deliver(maps, raised)
