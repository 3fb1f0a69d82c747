"""Searches on dask.distributed.

The native module deals out the open nodes and merges the answers. Dask decides where each task
runs, and runs it again if its worker dies.
"""

import contextlib
import time
import uuid
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _native, _tasks
from ._checks import Floats
from ._keywords import Checked
from ._session import Session
from ._tasks import Job, Piece

SHORTEST_SLICE = 0.05
LONGEST_SLICE = 2.0
SLICES_PER_SEARCH = 20
# Several times what one task costs the caller and the scheduler.
SLICE_PER_PIECE = 0.015
# Responses differ in difficulty, which several batches for each worker even out.
BATCHES_PER_THREAD = 8
# Seconds to wait, after Ctrl-C, for the work in progress.
GRACE = 10.0


def slice_seconds(elapsed: float, pieces: int, threads: int) -> float:
    """How long a piece runs, when the search has run for `elapsed` and so many pieces are out.

    Slices grow with the number of pieces, so that answers never come faster than one process can
    deal them out again. While a thread is idle they are no longer than that, since only an answer
    brings it work. Otherwise they grow with the time spent, as far as a stale incumbent allows.
    """
    least = SHORTEST_SLICE + SLICE_PER_PIECE * max(pieces - 2, 0)
    if pieces < threads:
        return least
    return max(min(elapsed / SLICES_PER_SEARCH, LONGEST_SLICE), least)


class Cluster:
    """Runs the pieces of one search. All that are dealt at one time start together."""

    def __init__(self, session: Session, clock: Callable[[], float] = time.monotonic) -> None:
        self._session, self._clock, self._started = session, clock, clock()
        self._dealt: dict[int, Piece] = {}

    def capacity(self) -> int:
        """One piece for each thread."""
        return self._session.threads()

    def submit(
        self, ticket: int, piece: bytes, node_limit: int | None, time_limit: float | None
    ) -> None:
        """Takes a piece, which starts with the next `collect`."""
        self._dealt[ticket] = Piece(piece, node_limit, time_limit)

    def collect(self) -> list[tuple[int, bytes]]:
        """The answers that have come in, after a short wait for one."""
        dealt, self._dealt = self._dealt, {}
        if dealt:
            out = len(self._session) + len(dealt)
            seconds = slice_seconds(self._clock() - self._started, out, self.capacity())
            for piece in dealt.values():
                piece.seconds = seconds
            self._session.start(_tasks.search_piece, list(dealt), list(dealt.values()))
        return self._session.answers()


def solve(client: Any, matrix: Floats, response: Floats, options: Checked) -> Any:
    """As the native `solve`, with the tree searched by the cluster."""
    with Session(client, Job(matrix, response, options)) as session:
        return _native.solve(matrix, response, options, Cluster(session))


def solve_many(
    client: Any, matrix: Floats, responses: Floats, options: Checked
) -> tuple[list[dict[str, Any]], BaseException | None]:
    """As the native `solve_many`, with batches of columns as tasks."""
    with Session(client, Job(matrix, np.zeros(len(matrix)), options)) as session:
        # With no columns this only checks the problem, before anything is sent.
        solved, raised = _native.solve_many(matrix, responses[:, :0], options)
        count = min(responses.shape[1], BATCHES_PER_THREAD * session.threads())
        if raised is not None or count == 0:
            return solved, raised
        batches = np.array_split(responses, count, axis=1)
        answers, raised = _run_batches(session, _tasks.solve_batch, batches)

    # Results go by position, so columns that were not begun, but lie before one that was, get
    # what the solver has after no time at all.
    last = max((ticket for ticket, answer in answers.items() if answer), default=-1)
    for ticket, batch in enumerate(batches[: last + 1]):
        solved += (answer := answers.get(ticket, []))
        if ticket < last and len(answer) < batch.shape[1]:
            no_time = options | {"time_limit": 0.0, "progress": None}
            for fields in _native.solve_many(matrix, batch[:, len(answer) :], no_time)[0]:
                is_cut = fields["status"] == "time_limit"
                solved.append(fields | {"status": "interrupted"} if is_cut else fields)
    return solved, raised


def deconvolve_many(
    client: Any, signals: Floats, options: Checked
) -> tuple[list[Any], BaseException | None]:
    """As the native `deconvolve_many`, with None for a trace that was not reached."""
    with Session(client, Job(np.empty((0, 0)), np.empty(0), options)) as session:
        # With no columns this only checks the options, before anything is sent.
        _native.deconvolve_many(signals[:, :0], options)
        count = min(signals.shape[1], BATCHES_PER_THREAD * session.threads())
        batches = np.array_split(signals, count, axis=1) if count else []
        answers, raised = _run_batches(session, _tasks.deconvolve_batch, batches)
    found: list[Any] = []
    for ticket, batch in enumerate(batches):
        answer = answers.get(ticket, [])
        found += answer + [None] * (batch.shape[1] - len(answer))
    return found, raised


def _run_batches(
    session: Session, task: Any, batches: list[Floats]
) -> tuple[dict[int, list[dict[str, Any]]], KeyboardInterrupt | None]:
    answers: dict[int, list[dict[str, Any]]] = {}
    # Dask cannot stop a running task, so the tasks watch an event.
    stop = session.event(f"l0solve-stop-{uuid.uuid4().hex}")
    try:
        session.start(task, range(len(batches)), batches, stop=stop.name)
        while len(session) > 0:
            answers.update(session.answers())
    except KeyboardInterrupt as interrupt:
        stop.set()
        deadline = time.monotonic() + GRACE
        with contextlib.suppress(KeyboardInterrupt):
            while len(session) > 0 and time.monotonic() < deadline:
                answers.update(session.answers())
        return answers, interrupt
    except BaseException:
        # The client may be gone, which is then the error to raise.
        with contextlib.suppress(Exception):
            stop.set()
        raise
    return answers, None
