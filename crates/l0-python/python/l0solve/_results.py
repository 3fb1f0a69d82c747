"""What `solve` returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._display import Displayed, percent

Status: TypeAlias = Literal[
    "optimal",
    "optimal_within_bound",
    "infeasible",
    "time_limit",
    "node_limit",
    "gap_limit",
    "interrupted",
    "precision_limit",
    "separated",
    "unproven",
]
T = TypeVar("T")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Result(Displayed):
    """The best x found, and what is proven about it.

    `max_error` and constraints can end with no x. Then `objective` is infinite and `x` is all NaN.

    Attributes
    ----------
    status
        "optimal" is proven for the problem as stated, and "optimal_within_bound" inside a box
        that the solver chose. "infeasible" is proven too. Any other names what ended the proof.
    objective
        What was minimised. With `max_error`, the number of non-zeros.
    lower_bound
        No x has a lower objective.
    gap
        objective - lower_bound, over the larger of their sizes.
    error
        ½‖y - Ax‖² or ½xᵀQx - cᵀx, without the ridge.
    support
        The indices of the non-zeros, ascending.
    coefficients
        The non-zeros, lined up with `support`. If x is complex, their real parts.
    imaginary
        If x is complex, the imaginary parts of the non-zeros.
    binding
        If there are inequalities, the indices of those that x meets with no room to spare.
    variables
        The labels of the columns in `support`, if A is a data frame.
    x
        The coefficients with their zeros, complex if A or y is.
    bound
        The size of the box, or None if there is none. A chosen box is on unit-norm columns.
    least_error
        If `max_error` cannot be met within the bounds alone, the least error that any x reaches.
    nodes
        The number of nodes evaluated.
    seconds
        The time that the solver took.
    notes
        What was left out, or looks like no data.
    """

    status: Status
    objective: float
    lower_bound: float
    gap: float
    error: float
    support: NDArray[np.intp]
    coefficients: NDArray[np.float64]
    variables: list[object] | None = None
    x: NDArray[Any]
    imaginary: NDArray[np.float64] | None = None
    binding: NDArray[np.intp] | None = None
    bound: float | None
    least_error: float | None
    nodes: int
    seconds: float
    notes: list[str] = field(default_factory=list)

    def _facts(self) -> Mapping[str, object]:
        is_open = not self.status.startswith("optimal") and self.status != "infeasible"
        is_found = np.isfinite(self.objective)
        return {
            "status": self.status,
            "objective": self.objective if is_found else None,
            "lower bound": self.lower_bound if is_open else None,
            "gap": percent(self.gap) if is_open else None,
            "least error": self.least_error,
            "box": self.bound if self.status == "optimal_within_bound" else None,
            "non-zeros": f"{len(self.support):,} of {len(self.x):,}" if is_found else None,
            "binding": None if self.binding is None else self.binding.tolist() or "none",
            "nodes": f"{self.nodes:,}",
            "seconds": f"{self.seconds:.3g}",
        }

    def _columns(self) -> Mapping[str, Any]:
        names = {} if self.variables is None else {"variable": self.variables}
        values = self.x[self.support]
        if values.ndim == 1:
            return {"column": self.support, **names, "coefficient": values}
        each = {f"response {index}": it for index, it in enumerate(values.T)}
        return {"column": self.support, **names, **each}

    def _names(self) -> Sequence[object] | None:
        if self.variables is None:
            return None
        named = dict(zip(self.support.tolist(), self.variables, strict=True))
        return [named.get(column, f"column {column}") for column in range(len(self.x))]


def deliver(result: T, raised: BaseException | None) -> T:
    """Returns `result`, unless an exception cut its search short: that is raised, and holds it."""
    if raised is None:
        return result
    vars(raised)["result"] = result
    raise raised
