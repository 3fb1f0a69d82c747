"""One call's tasks on a Dask client."""

import math
import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from . import _tasks

try:
    import distributed
    from dask.base import annotate, get_annotations
except ImportError as error:
    raise ImportError("client= needs Dask: pip install 'dask[distributed]'") from error


class Session:
    """Starts tasks and takes their answers, both in bulk, and never waits for a single task.

    Leaving the context cancels the tasks that remain.
    """

    def __init__(self, client: Any, job: _tasks.Job) -> None:
        if not isinstance(client, distributed.Client) or client.asynchronous:
            raise ValueError(
                f"client must be a synchronous dask.distributed.Client; got {client!r}"
            )
        if client.status == "closed":
            raise ValueError("client is closed")
        _check_versions(client, job.version)
        self._client, self._job = client, job
        # They belong to this thread, and tasks may be started from another.
        self._annotations = get_annotations()
        self._shared: Any = None
        self._tickets: dict[Any, int] = {}
        self._answers = distributed.as_completed(
            loop=client.loop, with_results=True, raise_errors=False
        )
        self._threads, self._counted = 1, -math.inf

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *exception: object) -> None:
        for future in [*self._tickets, self._shared]:
            if future is not None:
                future.release()
        self._answers.clear()

    def __len__(self) -> int:
        """The number of tasks not answered yet."""
        return len(self._tickets)

    def threads(self) -> int:
        """The number of threads in the cluster, which may grow and shrink."""
        if time.monotonic() - self._counted > _tasks.REFRESH:
            self._threads = max(int(sum(self._client.nthreads().values())), 1)
            self._counted = time.monotonic()
        return self._threads

    def start(
        self, task: Callable[..., Any], tickets: Sequence[int], inputs: Sequence[Any], **shared: Any
    ) -> None:
        """Starts `task(input, job, **shared)` for each input."""
        with warnings.catch_warnings(), annotate(**self._annotations):
            # The data is in the graph on purpose, so that the scheduler can restore it.
            warnings.filterwarnings("ignore", message="Sending large graph")
            if self._shared is None:
                self._shared = self._client.submit(_tasks.share_problem, self._job, pure=False)
            jobs = [self._shared] * len(inputs)
            futures = self._client.map(task, inputs, jobs, pure=False, **shared)
        self._tickets.update(zip(futures, tickets, strict=True))
        self._answers.update(futures)

    def answers(self) -> list[tuple[int, Any]]:
        """The tickets and answers that have come in, after a short wait for one."""
        deadline = time.monotonic() + 0.1
        while not self._answers.has_ready() and time.monotonic() < deadline:
            time.sleep(0.003)
        if self._client.status == "closed":
            raise RuntimeError("the Dask client was closed during the search")
        answers = self._answers.next_batch(block=False)
        for _, answer in answers:
            # Dask gives a failure as (type, exception, traceback), and a cancellation as itself.
            if isinstance(answer, tuple):
                raise answer[1].with_traceback(answer[2])
            if isinstance(answer, BaseException):
                raise answer
        return [(self._tickets.pop(future), answer) for future, answer in answers]

    def event(self, name: str) -> Any:
        """A flag that tasks can see."""
        return distributed.Event(name, self._client)


def _check_versions(client: Any, expected: str) -> None:
    # A local function is sent whole, so it runs where this package is missing.
    def installed() -> str | None:
        try:
            return str(__import__("l0solve").__version__)
        except ImportError:
            return None

    _tasks.check_version("the scheduler", client.run_on_scheduler(installed), expected)
    # A worker that is leaving gives no answer, and one that joins later is checked by its tasks.
    for address, version in client.run(installed, on_error="ignore").items():
        _tasks.check_version(f"the worker {address}", version, expected)
