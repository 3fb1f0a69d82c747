"""Showing how far a search has come."""

import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ._display import percent


class Progress(NamedTuple):
    """The state of a running search. `objective` is the best so far, and infinite with none."""

    seconds: float
    nodes: int
    objective: float
    lower_bound: float
    gap: float


class Watcher:
    """What the native module reports to. With no callback it keeps a line on standard error."""

    def __init__(self, callback: Callable[[Progress], object] | None) -> None:
        self._callback = callback
        self._due = 1.0
        self._width = 0

    def show(self, *state: Any) -> None:
        """Takes the fields of a `Progress`."""
        progress = Progress(*state)
        if self._callback is not None:
            self._callback(progress)
        elif progress.seconds >= self._due:
            self._due = progress.seconds // 1 + 1
            line = (
                f"{progress.seconds:.0f} s, {progress.nodes:,} nodes, "
                f"best {progress.objective:.6g}, gap {percent(progress.gap)}"
            )
            self._width = max(self._width, len(line))
            print(f"\r{line:<{self._width}}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        """Removes the line."""
        if self._width:
            print(f"\r{'':<{self._width}}\r", end="", file=sys.stderr, flush=True)


def watcher(name: str, value: Any) -> Watcher | None:
    """The check of the `progress` option."""
    if callable(value):
        return Watcher(value)
    if not isinstance(value, (bool, np.bool_)):
        raise ValueError(f"{name} must be True, False or a function; got {value!r}")
    return Watcher(None) if value else None
