"""Matrix problems."""

import os
import warnings
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _constraints, _image, _native, _rows
from ._align import Aligner
from ._checks import Floats
from ._constraints import Constraints
from ._keywords import Option, checked, takes
from ._options import Search, Terms
from ._results import Result, deliver

if TYPE_CHECKING:
    from distributed import Client
    from typing_extensions import Unpack


class SolveOptions(Terms, Constraints, Search, total=False):
    """The options of `solve`."""

    start: Annotated[ArrayLike | None, Option(None, _checks.vector)]
    checkpoint: Annotated[str | os.PathLike[str] | None, Option(None, _checks.path)]
    checkpoint_interval: float | None
    align: Annotated[bool, Option(False)]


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
        The response, of shape (m,); or several, as the columns of shape (m, k); or an image,
        with m bands along one of three axes. A row that is NaN in A or in a response is left out
        for that response, with a warning.
    max_nonzeros
        Minimise ½‖y - Ax‖² with at most this many non-zeros.
    penalty
        Minimise ½‖y - Ax‖² plus this price for each non-zero.
    max_error
        Minimise the number of non-zeros with ½‖y - Ax‖² at most this.
    bound
        Keep every |x_i| at most this. "auto" looks for solutions with no box, and proves them
        in one only where that is much cheaper. "none", or None, is no box.
    lower, upper
        Replace one side of the box by a number, or by one for each variable. Zero must be allowed.
    nonnegative
        Keep x ≥ 0.
    ridge
        Add ½·ridge·‖x‖² to the misfit.
    groups
        One label for each column, or a mapping from A's column labels. The sparsity then counts
        groups in use.
    max_per_group
        With `groups`: the sparsity counts columns, and a group holds at most this many.
    sum_to
        Keep the sum of x at this.
    equalities
        A pair (C, d): keep Cx = d.
    min_magnitude
        Keep |x_i| at least this for every non-zero.
    shared_support
        The columns of y all use the same columns of A, and their errors add up. There is then one
        `Result`, whose `x` and `coefficients` have a column for each response.
    weights
        One for each row, which multiplies its squared error.
    include, exclude
        Columns, by label or index, that are always in use and count in the sparsity, or never are.
    align
        Pair pandas objects with A by their labels, and not by position: the rows of y and
        `weights`, of which A's are used, and whatever has an entry for each column.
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
    A `Result`; or, if y has two dimensions, a list with one for each column; or, for an image,
    `Maps`.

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
    aligner = Aligner(_checks.flag("align", options.get("align", False)), stacklevel=4)
    y, given = _aligned(aligner, A, y, dict(options))
    matrix = _checks.array("A", A)
    # An image may be mapped from a file, and is converted only a block at a time.
    response = y if isinstance(y, np.ndarray) and y.ndim == 3 else _checks.array("y", y)
    if matrix.ndim != 2:
        raise ValueError(f"A must have two dimensions; its shape is {matrix.shape}")
    if response.ndim not in (1, 2, 3):
        raise ValueError(f"y must have one, two or three dimensions; its shape is {response.shape}")
    settings = checked(SolveOptions, given)
    _constraints.resolve(settings, A, matrix.shape[1])
    is_shared, excluded = settings["shared_support"], settings["exclude"] or []
    if is_shared and response.ndim != 2:
        raise ValueError("shared_support takes responses as columns, so y must have two dimensions")
    if excluded:
        matrix = matrix.copy()
        matrix[:, excluded] = 0.0
    if client is not None:
        from . import _dask

    def many(matrix: Floats, responses: Floats) -> tuple[list[Any], BaseException | None]:
        if client is None:
            return _native.solve_many(matrix, responses, settings)
        return _dask.solve_many(client, matrix, responses, settings)

    if response.ndim > 1 and not is_shared and settings["checkpoint"] is not None:
        raise ValueError("checkpoint takes one response, so y must have one dimension")
    notes = aligner.notes + _rows.matrix_notes(matrix, A)
    if response.ndim == 3:
        return _image.solve(matrix, response, many, settings, getattr(A, "columns", None), notes)
    _rows.check(response, rows=len(matrix))
    notes += _rows.response_notes(response)
    matrix, response = _rows.move_gaps(matrix, response)
    _rows.warn_of_gaps(response, stacklevel=2)
    if response.ndim == 2 and not is_shared:
        found, raised = many(matrix, response)
        each = zip(found, map(_rows.gap_notes, response.T), strict=False)
        return deliver([_result(fields, A, notes + own) for fields, own in each], raised)

    columns = _rows.as_columns(response)
    if client is None:
        (fields, poor, unsaved), raised = _native.solve(matrix, columns, settings, None)
    else:
        (fields, poor, unsaved), raised = _dask.solve(client, matrix, columns, settings)
    notes += [poor] if poor else []
    if unsaved is not None:
        warnings.warn(unsaved, RuntimeWarning, stacklevel=2)
    if is_shared:
        x = fields["x"].reshape(-1, matrix.shape[1]).T
        support = np.unique(fields["support"] % matrix.shape[1])
        fields |= {"x": x, "support": support, "coefficients": x[support]}
    return deliver(_result(fields, A, notes + _rows.gap_notes(response.T.reshape(-1))), raised)


def _aligned(aligner: Aligner, A: Any, y: Any, options: dict[str, Any]) -> tuple[Any, Any]:
    rows, columns = (getattr(A, axis, None) for axis in ("index", "columns"))
    for name, given in options.items():
        if name in ("weights", "lower", "upper", "min_magnitude", "start", "linear"):
            options[name] = aligner.pair(given, rows if name == "weights" else columns, ("A", name))
        elif name.endswith("equalities") and isinstance(given, (tuple, list)) and len(given) == 2:
            axis = "columns" if hasattr(given[0], "columns") else "index"
            left = aligner.pair(given[0], columns, ("A", f"C of {name}"), axis)
            labels = left.index if axis == "columns" else None
            options[name] = left, aligner.pair(given[1], labels, ("C", f"d of {name}"))
    return aligner.pair(y, rows, ("A", "y")), options


def _result(fields: dict[str, Any], matrix: object, notes: list[str]) -> Result:
    labels = getattr(matrix, "columns", None)
    variables = None if labels is None else [labels[i] for i in fields["support"].tolist()]
    return Result(**fields, variables=variables, notes=notes)
