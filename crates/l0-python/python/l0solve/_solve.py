"""Matrix problems."""

import os
import warnings
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _native
from ._checks import Floats
from ._keywords import Option, checked, takes
from ._options import Search, Terms
from ._results import Result, deliver

if TYPE_CHECKING:
    from distributed import Client
    from typing_extensions import Unpack


class SolveOptions(Terms, Search, total=False):
    """The options of `solve`. `solve.rs` reads them."""

    start: Annotated[ArrayLike | None, Option(_checks.vector)]
    checkpoint: Annotated[str | os.PathLike[str] | None, Option(_checks.path)]
    checkpoint_interval: Annotated[float | None, Option(_checks.number)]


@takes(SolveOptions)
def solve(
    A: ArrayLike, y: ArrayLike, *, client: "Client | None" = None, **options: "Unpack[SolveOptions]"
) -> Result | Any:
    """Finds the best sparse x for y ≈ Ax, and proves it.

    Give exactly one of `max_nonzeros`, `penalty` and `max_error`.

    Parameters
    ----------
    A
        The matrix, of shape (m, n), in any layout and real type.
    y
        The response, of shape (m,); or several, as the columns of shape (m, k).
    max_nonzeros
        Minimise ½‖y - Ax‖² with at most this many non-zeros.
    penalty
        Minimise ½‖y - Ax‖² plus this price for each non-zero.
    max_error
        Minimise the number of non-zeros with ½‖y - Ax‖² at most this.
    bound
        Keep every |x_i| at most this. "auto" chooses a box, and widens it whenever a coefficient
        touches it. "none", or None, is no box.
    lower, upper
        Replace one side of the box by a number, or by one for each variable. Zero must be allowed.
    nonnegative
        Keep x ≥ 0.
    ridge
        Add ½·ridge·‖x‖² to the misfit.
    time_limit, node_limit, gap
        Stop after these seconds or nodes, or within this relative gap, with the best x so far and
        a true lower bound. They apply to each response.
    threads
        Default: all cores. With `client`, the threads of each task, by default one.
    algorithm
        "paper" is the published method with nothing added.
    progress
        True keeps a line of progress on standard error, after the first second. A function is
        called with a `Progress` some ten times a second, and may raise to stop the search.
    start
        An x to start from.
    checkpoint
        A file that the search is saved to, and resumed from if it exists.
    checkpoint_interval
        The seconds between saves. Default: 30.
    client
        A `dask.distributed.Client`, whose workers then share the search or the responses.

    Returns
    -------
    A `Result`; or, if y has two dimensions, a list with one for each column.

    Raises
    ------
    ValueError
        For bad input. Its message counts rows and columns from 1.
    KeyboardInterrupt
        On Ctrl-C. Its `result` attribute holds what was found until then.

    Examples
    --------
    >>> solve([[1, 0, 1], [0, 1, 1], [0, 0, 1]], [2, 3, 0], max_nonzeros=2).x.round(6)
    array([2., 3., 0.])
    """
    matrix, response = _checks.array("A", A), _checks.array("y", y)
    if matrix.ndim != 2:
        raise ValueError(f"A must have two dimensions; its shape is {matrix.shape}")
    if response.ndim not in (1, 2):
        raise ValueError(f"y must have one or two dimensions; its shape is {response.shape}")
    settings = checked(SolveOptions, options)
    if settings["checkpoint"] is None and settings["checkpoint_interval"] is not None:
        raise ValueError("checkpoint_interval needs a checkpoint")
    if client is not None:
        from . import _dask

    if response.ndim == 2:
        if settings["checkpoint"] is not None:
            raise ValueError("checkpoint takes one response, so y must have one dimension")
        _check_responses(response, rows=len(matrix))
        if client is None:
            many, raised = _native.solve_many(matrix, response, settings, None)
        else:
            many, raised = _dask.solve_many(client, matrix, response, settings)
        return deliver([_result(fields, A) for fields in many], raised)

    if client is None:
        (fields, unsaved), raised = _native.solve(matrix, response, settings, None)
    else:
        with _dask.Cluster(client, _dask.Job(matrix, response, settings)) as cluster:
            (fields, unsaved), raised = _native.solve(matrix, response, settings, cluster)
    if unsaved is not None:
        warnings.warn(unsaved, RuntimeWarning, stacklevel=2)
    return deliver(_result(fields, A), raised)


def _check_responses(responses: Floats, rows: int) -> None:
    """Finds a bad column before any time is spent on those ahead of it."""
    if len(responses) != rows:
        shape = responses.shape
        raise ValueError(f"y has shape {shape}, but A has {rows} rows; each response is a column")
    for row, column in np.argwhere(~np.isfinite(responses))[:1]:
        raise ValueError(f"y holds {responses[row, column]} at row {row + 1}, column {column + 1}")


def _result(fields: dict[str, Any], matrix: object) -> Result:
    labels = getattr(matrix, "columns", None)
    variables = None if labels is None else [labels[i] for i in fields["support"].tolist()]
    return Result(**fields, variables=variables)
