"""Sharing one total number of non-zeros among problems that are otherwise independent."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ._results import Result


@dataclass
class Part:
    """A problem that `solve` solves for a given size, up to `most`, or for None with no limit."""

    solve: Callable[[int | None], Result]
    most: int
    solved: list[Result] = field(default_factory=list)

    @cached_property
    def floor(self) -> float:
        """What no size gets below."""
        return self.solve(None).lower_bound

    def costs(self, of: Callable[[Result], float]) -> list[float]:
        """By size. The floor stands for all the sizes that are not solved yet."""
        unsolved = [self.floor] if len(self.solved) <= self.most else []
        return [of(result) for result in self.solved] + unsolved


def allocate(parts: Sequence[Part], total: int) -> tuple[list[Result] | None, float]:
    """A result for each part, of least objective in sum, and a lower bound on that sum.

    Sizes past those that matter only fit noise, and cost the most to prove. So a part's next size
    is solved only when the best allocation would take it, on the hope that it reaches the floor.
    There are no results if no allocation has a solution.
    """
    if sum(part.most for part in parts) <= total:
        alone = [part.solve(part.most) for part in parts]
        is_found = all(math.isfinite(result.objective) for result in alone)
        return alone if is_found else None, sum(result.lower_bound for result in alone)
    while True:
        cost, sizes = _cheapest([part.costs(_objective) for part in parts], total)
        chosen = list(zip(parts, sizes, strict=True)) if math.isfinite(cost) else []
        hoped = [part for part, size in chosen if size == len(part.solved)]
        if not hoped:
            bound = _cheapest([part.costs(lambda it: it.lower_bound) for part in parts], total)[0]
            return [part.solved[size] for part, size in chosen] or None, bound
        for part in hoped:
            part.solved.append(part.solve(len(part.solved)))


def _objective(result: Result) -> float:
    return result.objective


def _cheapest(tables: Sequence[Sequence[float]], total: int) -> tuple[float, list[int]]:
    """The least sum of one entry from each table, and their indices, of sum `total` at most."""
    best: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}
    for table in tables:
        earlier, best = best, {}
        for used, (cost, sizes) in earlier.items():
            for size, added in enumerate(table[: total - used + 1]):
                option = (cost + added, [*sizes, size])
                best[used + size] = min(option, best.get(used + size, option))
    return min(best.values())
