"""An image as the response: its pixels are solved a block at a time."""

import time
import warnings
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _checks, _native, _rows
from ._checks import Floats
from ._display import Displayed
from ._keywords import Checked
from ._results import deliver

# The most values that are read at once, unless one row of pixels has more.
BLOCK = 1 << 19

Many = Callable[[Floats, Floats], tuple[list[dict[str, Any]], BaseException | None]]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Maps(Displayed):
    """The best x of each pixel of an image. A pixel with no solution has NaN.

    Its table has a row for each column of A that some pixel uses.

    Attributes
    ----------
    x
        The coefficients, along the axis that held the bands.
    status
        For each pixel, a status as in `Result`, "no_data", or "not_reached" after Ctrl-C.
    objective, gap, error
        For each pixel, as in `Result`.
    axis
        The axis that held the bands.
    variables
        The labels of A's columns, if it is a data frame.
    notes
        What was assumed or left out.
    """

    x: Floats
    status: NDArray[np.object_]
    objective: Floats
    gap: Floats
    error: Floats
    axis: int
    variables: list[object] | None
    notes: list[str]

    def _facts(self) -> Mapping[str, object]:
        endings = Counter(self.status.flat).most_common()
        return {"pixels": "{:,} by {:,}".format(*self.status.shape)} | {
            str(status): f"{count:,}" for status, count in endings
        }

    def _columns(self) -> Mapping[str, Any]:
        x = np.moveaxis(self.x, self.axis, 2)[np.isfinite(self.objective)]
        pixels = np.count_nonzero(x, axis=0)
        used = np.argsort(-pixels, kind="stable")[: np.count_nonzero(pixels)]
        names = {} if self.variables is None else {"variable": [self.variables[i] for i in used]}
        means = x.sum(axis=0)[used] / len(x)
        return {"column": used, **names, "pixels": pixels[used], "mean": means}

    def _names(self) -> Sequence[object] | None:
        return self.variables


def solve(
    matrix: Floats, cube: Any, many: Many, settings: Checked, labels: Any, notes: list[str]
) -> Maps:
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
    scene = _native.Scene(
        np.nan_to_num(matrix), settings, (rows, cols), settings.get("classes", [])
    )
    started = time.monotonic()
    for top in range(0, rows, step):
        block = _checks.array("y", cube[top : top + step]).reshape(-1, bands).T
        codes = codes or _rows.response_notes(block)
        filled, block = _rows.move_gaps(matrix, np.where(np.isinf(block), np.nan, block))
        gaps = np.isnan(block)
        is_empty = gaps.all(axis=0)
        with_gaps += int(np.count_nonzero(gaps.any(axis=0) & ~is_empty))
        status[top * cols + np.flatnonzero(is_empty)] = "no_data"
        results, raised = many(filled, block[:, ~is_empty])
        pixels = (top * cols + np.flatnonzero(~is_empty)).tolist()
        for pixel, result, spectrum in zip(pixels, results, block.T[~is_empty], strict=False):
            scene.add(divmod(pixel, cols), result, spectrum)
            x[pixel], status[pixel] = result["x"], result["status"]
            for name, values in figures.items():
                values[pixel] = result[name]
        if raised is not None:
            break
    notes += codes
    if with_gaps:
        notes.append(f"missing bands were left out of {with_gaps} of {rows * cols} pixels")
        warnings.warn(notes[-1], UserWarning, stacklevel=4)
    if (doubt := scene.warning()) is not None:
        notes.append(doubt)
        warnings.warn(doubt, UserWarning, stacklevel=4)
    no_data, not_reached = (int(np.sum(status == it)) for it in ("no_data", "not_reached"))
    maps = Maps(
        x=np.moveaxis(x.reshape(rows, cols, variables), 2, axis),
        status=status.reshape(rows, cols),
        axis=axis,
        variables=None if labels is None else list(labels),
        notes=notes,
        _page=scene.page(no_data, not_reached, timedelta(seconds=time.monotonic() - started)),
        **{name: values.reshape(rows, cols) for name, values in figures.items()},
    )
    return deliver(maps, raised)
