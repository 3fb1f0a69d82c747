"""A problem as the peers receive it, and what they answer."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import lsq_linear

Floats = NDArray[np.float64]
Status = Literal["optimal", "infeasible", "time_limit", "unproven", "not_run", "failed"]

# Every peer stops at this relative gap, El0ps's default. l0solve's own is ten times tighter.
GAP = 1e-8


@dataclass(frozen=True)
class Problem:
    """Sparse least squares with lower <= x <= upper. `value` is K, mu or epsilon."""

    matrix: Floats
    response: Floats
    formulation: Literal["cardinality", "penalty", "error"]
    value: float
    lower: float
    upper: float
    ridge: float
    time_limit: float

    @property
    def cols(self) -> int:
        return int(self.matrix.shape[1])

    @property
    def price(self) -> float:
        """What each non-zero adds to the objective."""
        return {"cardinality": 0.0, "penalty": self.value, "error": 1.0}[self.formulation]

    def expanded(self) -> tuple[Floats, Floats, float]:
        """G, q and c such that the misfit is x'Gx/2 - q'x + c."""
        gram = self.matrix.T @ self.matrix + self.ridge * np.eye(self.cols)
        return gram, self.matrix.T @ self.response, 0.5 * float(self.response @ self.response)

    def objective(self, support: list[int]) -> float | None:
        """The objective of the best x on `support`, or None if that is not feasible.

        Refitting takes the peers' differing tolerances out of the comparison.
        """
        size = len(support)
        residual = np.concatenate([self.response, np.zeros(size)])
        if support:
            columns = np.vstack([self.matrix[:, support], np.sqrt(self.ridge) * np.eye(size)])
            fit = lsq_linear(columns, residual, (self.lower, self.upper), "bvls", tol=1e-14)
            residual = residual - columns @ fit.x
        misfit = 0.5 * float(residual @ residual)
        if self.formulation == "error":
            return size if misfit <= self.value * (1 + 1e-9) else None
        if self.formulation == "cardinality" and size > self.value:
            return None
        return misfit + self.price * size


@dataclass(frozen=True)
class Answer:
    """`seconds` covers the solver's own run: not imports, compilation or building the model."""

    status: Status
    seconds: float = 0.0
    nodes: int = 0
    support: list[int] | None = None
    note: str = ""


def chosen(binaries: list[float]) -> list[int]:
    """The indices of the binaries that are 1."""
    return [index for index, value in enumerate(binaries) if value > 0.5]
