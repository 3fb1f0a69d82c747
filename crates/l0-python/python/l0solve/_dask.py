"""Searches on dask.distributed.

The native module deals out the open nodes and merges the answers. Dask decides where each task
runs, and runs it again if its worker dies.
"""

import math
import time
import uuid
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from . import _native
from ._checks import Floats
from ._keywords import Checked

try:
    import distributed
except ImportError as error:
    raise ImportError("client= needs Dask: pip install 'dask[distributed]'") from error

# A slice must dwarf a task's overhead, yet the last ones leave other workers idle. So slices
# grow with the time spent, up to a limit on how stale a worker's incumbent may be.
SHORTEST_SLICE = 0.05
LONGEST_SLICE = 2.0
SLICES_PER_SEARCH = 20
# Responses differ in difficulty, which several batches for each worker even out.
BATCHES_PER_THREAD = 8
# Seconds between questions to the scheduler.
REFRESH = 0.5


def slice_seconds(elapsed: float) -> float:
    """How long a piece runs, when the search has run for `elapsed`."""
    return min(max(elapsed / SLICES_PER_SEARCH, SHORTEST_SLICE), LONGEST_SLICE)


@dataclass(eq=False)
class Job:
    """A problem that travels to each worker once. Its Gram matrix is formed there, and stays."""

    matrix: Floats
    response: Floats
    options: Checked

    def __post_init__(self) -> None:
        self.matrix, self.response = _aligned(self.matrix), _aligned(self.response)
        self.options = {name: _aligned(value) for name, value in self.options.items()}
        self.options["progress"] = None

    @cached_property
    def worker(self) -> _native.Worker:
        """The native searcher of this process."""
        return _native.Worker(self.matrix, self.response, self.options)

    @property
    def task_options(self) -> Checked:
        """The options of a task, which by default has one thread."""
        return self.options | {"threads": self.options["threads"] or 1}

    def __reduce__(self) -> tuple[Any, ...]:
        return Job, (self.matrix, self.response, self.options)

    def __sizeof__(self) -> int:
        return 2 * self.matrix.nbytes


class Cluster:
    """Runs the pieces of one search as tasks. Leaving the context cancels those that remain."""

    def __init__(self, client: Any, job: Job) -> None:
        _check_client(client)
        self._client = client
        self._job = job
        self._shared: Any = None
        self._tickets: dict[Any, int] = {}
        self._answers = distributed.as_completed(
            loop=client.loop, with_results=True, raise_errors=False
        )
        self._started = time.monotonic()
        self._threads, self._counted = 1, -math.inf

    def __enter__(self) -> "Cluster":
        return self

    def __exit__(self, *exception: object) -> None:
        for future in [*self._tickets, self._shared]:
            if future is not None:
                future.release()
        self._answers.clear()

    def capacity(self) -> int:
        """One piece for each thread of the cluster, which may grow and shrink."""
        if time.monotonic() - self._counted > REFRESH:
            self._threads, self._counted = _threads(self._client), time.monotonic()
        return self._threads

    def submit(
        self, ticket: int, piece: bytes, node_limit: int | None, time_limit: float | None
    ) -> None:
        """Starts the task of one piece."""
        if self._shared is None:
            self._shared = _submit(self._client, share_problem, self._job)
        limits = {"node_limit": node_limit, "time_limit": time_limit, "start": None}
        seconds = slice_seconds(time.monotonic() - self._started)
        future = _submit(self._client, search_piece, self._shared, piece, limits, seconds)
        self._tickets[future] = ticket
        self._answers.add(future)

    def collect(self) -> list[tuple[int, bytes]]:
        """The answers that have come in, after a short wait for one."""
        deadline = time.monotonic() + 0.1
        while not self._answers.has_ready() and time.monotonic() < deadline:
            time.sleep(0.003)
        if self._client.status == "closed":
            raise RuntimeError("the Dask client was closed during the search")
        answers = []
        for future, answer in self._answers.next_batch(block=False):
            # A failed task keeps its ticket, so that it is released with the others.
            piece = answer if isinstance(answer, bytes) else future.result()
            answers.append((self._tickets.pop(future), piece))
        return answers


def share_problem(job: Job) -> Job:
    """The task that holds the problem. Unlike scattered data, it outlives every worker."""
    return job


def search_piece(job: Job, piece: bytes, limits: Checked, seconds: float) -> bytes:
    """The task of one piece."""
    return job.worker.search(piece, job.task_options | limits, seconds)


def solve_batch(job: Job, responses: Floats, stop: str) -> list[dict[str, Any]]:
    """The task of some responses. Dask cannot stop a running task, so it watches an event."""
    asked = time.monotonic()

    def check() -> None:
        nonlocal asked
        if time.monotonic() - asked > REFRESH:
            asked = time.monotonic()
            if distributed.Event(stop).is_set():
                raise InterruptedError

    return _native.solve_many(job.matrix, _aligned(responses), job.task_options, check)[0]


def solve_many(
    client: Any, matrix: Floats, responses: Floats, options: Checked
) -> tuple[list[dict[str, Any]], BaseException | None]:
    """As the native `solve_many`, with batches of columns as tasks."""
    _check_client(client)
    # With no columns this only checks the problem, before anything is sent.
    solved, raised = _native.solve_many(matrix, responses[:, :0], options, None)
    batches = min(responses.shape[1], BATCHES_PER_THREAD * _threads(client))
    if raised is not None or batches == 0:
        return solved, raised
    stop = f"l0solve-stop-{uuid.uuid4().hex}"
    futures: list[Any] = []
    finished = 0
    try:
        shared = _submit(client, share_problem, Job(matrix, np.zeros(len(matrix)), options))
        for batch in np.array_split(responses, batches, axis=1):
            futures.append(_submit(client, solve_batch, shared, batch, stop))
        for future in futures:
            solved += future.result()
            finished += 1
    except KeyboardInterrupt as interrupt:
        raised = interrupt
    finally:
        if finished < batches and client.status == "running":
            client.cancel(futures)
            distributed.Event(stop, client).set()
    return solved, raised


def _aligned(value: Any) -> Any:
    """An array that Dask delivers may start at any byte of a message."""
    return np.require(value, requirements="A") if isinstance(value, np.ndarray) else value


def _check_client(client: Any) -> None:
    if not isinstance(client, distributed.Client) or client.asynchronous:
        raise ValueError(f"client must be a synchronous dask.distributed.Client; got {client!r}")
    if client.status == "closed":
        raise ValueError("client is closed")


def _threads(client: Any) -> int:
    return max(int(sum(client.nthreads().values())), 1)


def _submit(client: Any, task: Any, *arguments: object) -> Any:
    with warnings.catch_warnings():
        # The data is in the graph on purpose, so that the scheduler can restore it.
        warnings.filterwarnings("ignore", message="Sending large graph")
        return client.submit(task, *arguments, pure=False)
