"""Matrix problems."""

import os
from typing import TYPE_CHECKING, Annotated, Any

from numpy.typing import ArrayLike

from . import _checks, _posing
from ._align import Aligner
from ._constraints import Constraints
from ._keywords import Option, checked, takes
from ._options import Search, Terms
from ._results import Result

if TYPE_CHECKING:
    from distributed import Client
    from typing_extensions import Unpack


class SolveOptions(Terms, Constraints, Search, total=False):
    """The options of `solve`."""

    start: Annotated[ArrayLike | None, Option(None, _checks.vector)]
    checkpoint: Annotated[str | os.PathLike[str] | None, Option(None, _checks.path)]
    checkpoint_interval: float | None
    align: bool | None
    quadratic: ArrayLike | None
    linear: Annotated[ArrayLike | None, Option(None, _checks.vector)]


@takes(SolveOptions)
def solve(
    A: ArrayLike | None = None,
    y: ArrayLike | None = None,
    *,
    client: "Client | None" = None,
    **options: "Unpack[SolveOptions]",
) -> Result | Any:
    """Finds the best sparse x for y ≈ Ax, and proves it.

    Give exactly one of `max_nonzeros`, `penalty` and `max_error`.

    Parameters
    ----------
    A
        The matrix, of shape (m, n), in any layout and type, real or complex.
    y
        The response, of shape (m,); or several, as the columns of shape (m, k); or an image,
        with m bands along one of three axes. A row that is NaN in A or in a response is left out
        for that response, with a warning.
    quadratic, linear
        In place of A and y: the error is ½xᵀQx - cᵀx, with c = 0 by default. Q is symmetric and
        positive semidefinite.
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
    inequalities
        A pair (C, d): keep Cx ≤ d.
    min_magnitude
        Keep |x_i| at least this for every non-zero: a number, or one for each column.
    shared_support
        The columns of y all use the same columns of A, and their errors add up. There is then one
        `Result`, whose `x` and `coefficients` have a column for each response.
    weights
        One for each row, which multiplies its squared error.
    include, exclude
        Columns, by label or index, that are always in use and count in the sparsity, or never are.
    align
        Pair pandas objects with A by their labels, and not by position: the rows of y and
        `weights`, of which A's are used, and whatever has an entry for each column. By default
        only `quadratic` does so.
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
    given: dict[str, Any] = dict(options)
    form = given.get("quadratic")
    if [A is None, y is None] != [form is not None] * 2 or (
        form is None and given.get("linear") is not None
    ):
        raise ValueError("give either A and y, or quadratic and perhaps linear")
    align = given.get("align")
    aligner = Aligner(
        form is not None if align is None else _checks.flag("align", align), stacklevel=4
    )
    if form is not None:
        form = aligner.pair(
            form, getattr(form, "columns", None), ("the header of quadratic", "its index")
        )
    y = _align(aligner, ("A", A) if form is None else ("quadratic", form), y, given)
    settings = checked(SolveOptions, given)
    if form is not None:
        return _posing.of_form(form, settings, client, aligner.notes)
    return _posing.of_rows(A, y, settings, client, aligner.notes)


def _align(aligner: Aligner, matrix: tuple[str, Any], y: Any, options: dict[str, Any]) -> Any:
    """Pairs the `options` with the matrix, which comes with its name, and returns y paired too."""
    owner, (rows, columns) = (
        matrix[0],
        (getattr(matrix[1], axis, None) for axis in ("index", "columns")),
    )
    for name, given in options.items():
        if name in ("weights", "lower", "upper", "min_magnitude", "start", "linear"):
            options[name] = aligner.pair(
                given, rows if name == "weights" else columns, (owner, name)
            )
        elif name.endswith("equalities") and isinstance(given, (tuple, list)) and len(given) == 2:
            axis = "columns" if hasattr(given[0], "columns") else "index"
            left = aligner.pair(given[0], columns, (owner, f"C of {name}"), axis)
            labels = left.index if axis == "columns" else None
            options[name] = left, aligner.pair(given[1], labels, ("C", f"d of {name}"))
    return aligner.pair(y, rows, (owner, "y"))
