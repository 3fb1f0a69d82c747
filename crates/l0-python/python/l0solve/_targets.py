"""Several responses on one matrix, with sizes and constraints, as problems for `solve`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._checks import Floats


@dataclass
class Targets:
    """Responses that constraints tie together. Their x is that of each in turn."""

    indices: list[int]
    matrix: Floats
    responses: Floats
    limits: list[int]
    lhs: Floats
    rhs: Floats
    are_inequalities: NDArray[np.bool_]

    @property
    def most(self) -> int:
        """The most non-zeros that the limits allow."""
        return sum(self.limits)

    def problem(
        self, size: int | None, guess: Floats | None
    ) -> tuple[Floats, Floats, dict[str, Any]]:
        """The arguments of `solve`, for at most `size` non-zeros. None lifts the limits too."""
        count, (rows, columns) = len(self.indices), self.matrix.shape
        width = count * columns
        options: dict[str, Any] = {"max_nonzeros": width if size is None else size}
        fillers: list[int] = []
        if size is not None and count > 1 and min(self.limits) < size:
            # Groups have one limit for all, so included columns that fit nothing fill the places
            # that a response may not use.
            limits = [min(limit, size) for limit in self.limits]
            fillers = np.repeat(range(count), max(limits) - np.array(limits)).tolist()
            options = {
                "max_nonzeros": size + len(fillers),
                "groups": [*np.repeat(range(count), columns).tolist(), *fillers],
                "max_per_group": max(limits),
                "include": list(range(width, width + len(fillers))),
            }
        matrix = np.pad(np.kron(np.eye(count), self.matrix), (0, len(fillers)))
        matrix[count * rows :, width:] = np.eye(len(fillers))
        for name, own in (
            ("equalities", ~self.are_inequalities),
            ("inequalities", self.are_inequalities),
        ):
            if own.any():
                options[name] = np.pad(self.lhs[own], [(0, 0), (0, len(fillers))]), self.rhs[own]
        if guess is not None and np.count_nonzero(guess[self.indices]) == size:
            options["start"] = np.pad(guess[self.indices].ravel(), (0, len(fillers)))
        return matrix, np.pad(self.responses.T.ravel(), (0, len(fillers))), options

    def coefficients(self, x: Floats) -> Floats:
        """A row for each response."""
        count, columns = len(self.indices), self.matrix.shape[1]
        return x[: count * columns].reshape(count, columns)


def linked(
    matrix: Floats,
    responses: Floats,
    limits: Sequence[int],
    constraints: tuple[Floats, Floats, NDArray[np.bool_]],
) -> list[Targets]:
    """The smallest sets that no constraint crosses. C is by row, response and column."""
    lhs, rhs, are_inequalities = constraints
    touches = np.abs(lhs).max(axis=2, initial=0) != 0
    # A constraint on nothing may still be false.
    touches[:, 0] |= ~touches.any(axis=1)
    labels = np.arange(len(limits))
    for touched in touches:
        labels[np.isin(labels, labels[touched])] = labels[touched].min()
    sets = []
    for label in np.unique(labels):
        own = np.flatnonzero(labels == label).tolist()
        rows = touches[:, own].any(axis=1)
        weights = lhs[rows][:, own].reshape(-1, len(own) * matrix.shape[1])
        sizes = [limits[index] for index in own]
        sets.append(
            Targets(
                own, matrix, responses[:, own], sizes, weights, rhs[rows], are_inequalities[rows]
            )
        )
    return sets
