"""What runs on a Dask worker."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from . import _native
from ._checks import Floats
from ._keywords import Checked

# Seconds between questions to the scheduler.
REFRESH = 0.5


@dataclass(eq=False)
class Job:
    """A problem that travels to each worker once. Its Gram matrix is formed there, and stays."""

    matrix: Floats
    response: Floats
    options: Checked
    version: str = _native.__version__

    def __post_init__(self) -> None:
        self.matrix, self.response = _aligned(self.matrix), _aligned(self.response)
        self.options = {name: _aligned(value) for name, value in self.options.items()}
        self.options |= {"progress": None, "threads": self.options["threads"] or 1}

    @cached_property
    def worker(self) -> _native.Worker:
        """The native searcher of this process."""
        return _native.Worker(self.matrix, self.response, self.options)

    def __reduce__(self) -> tuple[Any, ...]:
        return Job, (self.matrix, self.response, self.options, self.version)

    def __sizeof__(self) -> int:
        return 2 * self.matrix.nbytes


@dataclass
class Piece:
    """Some open nodes, to be searched for about `seconds`."""

    nodes: bytes
    node_limit: int | None
    time_limit: float | None
    seconds: float = 0.0


def share_problem(job: Job) -> Job:
    """The task that holds the problem. Unlike scattered data, it outlives every worker."""
    return job


def search_piece(piece: Piece, job: Job) -> bytes:
    """The task of one piece."""
    check_version("a worker", _native.__version__, job.version)
    limits = {"node_limit": piece.node_limit, "time_limit": piece.time_limit, "start": None}
    return job.worker.search(piece.nodes, job.options | limits, piece.seconds)


def solve_batch(responses: Floats, job: Job, stop: str) -> list[Any]:
    """The task of some responses. Once the event `stop` is set, it returns those that it began."""
    return _batch(partial(_native.solve_many, job.matrix, _aligned(responses)), job, stop)


def deconvolve_batch(signals: Floats, job: Job, stop: str) -> list[Any]:
    """The same for some traces."""
    return _batch(partial(_native.deconvolve_many, _aligned(signals)), job, stop)


def _batch(many: Callable[..., tuple[list[Any], object]], job: Job, stop: str) -> list[Any]:
    import distributed

    check_version("a worker", _native.__version__, job.version)
    asked = -math.inf

    def check() -> None:
        nonlocal asked
        if time.monotonic() - asked > REFRESH:
            asked = time.monotonic()
            if distributed.Event(stop).is_set():
                raise InterruptedError

    try:
        check()
    except InterruptedError:
        return []
    return many(job.options | {"check": check})[0]


def check_version(who: str, found: str | None, expected: str) -> None:
    """Another version may read a node differently, which would void the proof."""
    if found != expected:
        has = "lacks l0solve" if found is None else f"has l0solve {found}"
        raise RuntimeError(f"{who} {has}; the scheduler and every worker need l0solve {expected}")


def _aligned(value: Any) -> Any:
    """An array that Dask delivers may start at any byte of a message."""
    return np.require(value, requirements="A") if isinstance(value, np.ndarray) else value
