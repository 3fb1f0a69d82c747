"""One hard search on Dask with one worker and with two, and a simulation of many more.

Each row of output takes about as long as the search does on one core.
"""

import argparse
import heapq
import math
import statistics
from collections.abc import Callable, Sequence
from time import perf_counter, process_time
from typing import Any, NamedTuple, cast

from distributed import Client, LocalCluster
from problems import deconvolution

import l0solve
from l0solve import _dask, _native
from l0solve._keywords import checked
from l0solve._session import Session
from l0solve._solve import SolveOptions
from l0solve._tasks import Job, Piece


class Costs(NamedTuple):
    """Seconds. The caller pays `call` for each group of tasks that it starts and `task` for each
    task, one after another. An answer takes `trip` longer than its search, while others go on."""

    call: float
    task: float
    trip: float


class SimulatedSession:
    """Searches each piece here and now, and hands it back when a cluster would have.

    Each measured search time is replayed `stretch` times longer, so that a short search stands for
    a long one. The dealer's own time, between the calls, is charged as measured.
    """

    def __init__(self, job: Job, workers: int, costs: Costs, stretch: float) -> None:
        self.job, self.workers, self.costs, self.stretch = job, workers, costs, stretch
        self.now, self.left = 0.0, process_time()
        self.sizes: list[float] = []
        self.running: list[tuple[float, int, bytes]] = []

    def __len__(self) -> int:
        return len(self.running)

    def threads(self) -> int:
        return self.workers

    def start(
        self, task: Callable[..., bytes], tickets: Sequence[int], pieces: Sequence[Piece]
    ) -> None:
        self.now += process_time() - self.left + self.costs.call + self.costs.task * len(pieces)
        for ticket, piece in zip(tickets, pieces, strict=True):
            piece.seconds /= self.stretch
            started = process_time()
            answer = task(piece, self.job)
            self.sizes.append((process_time() - started) * self.stretch)
            due = self.now + self.sizes[-1] + self.costs.trip
            heapq.heappush(self.running, (due, ticket, answer))
        self.left = process_time()

    def answers(self) -> list[tuple[int, bytes]]:
        self.now = max(self.now + process_time() - self.left, self.running[0][0])
        answers = []
        while self.running and self.running[0][0] <= self.now:
            answers.append(heapq.heappop(self.running)[1:])
        self.left = process_time()
        return answers


def measure_costs(client: Client, job: Job) -> Costs:
    """From tasks that do nothing, with pieces of a usual size, started alone and by the hundred.

    The scheduler runs in this process, so the processor time is the caller's and its own.
    """

    def echo(piece: Piece, _job: Job) -> bytes:
        return piece.nodes

    def trial(session: Session, count: int) -> tuple[float, float]:
        wall, processor = perf_counter(), process_time()
        session.start(echo, range(count), [Piece(bytes(5000), None, None) for _ in range(count)])
        while len(session) > 0:
            session.answers()
        return perf_counter() - wall, process_time() - processor

    with Session(client, job) as session:
        alone = [trial(session, 1) for _ in range(50)]
        task = statistics.median(trial(session, 100)[1] for _ in range(5)) / 100
    trip, one = map(statistics.median, zip(*alone, strict=True))
    return Costs(call=max(one - task, 0.0), task=task, trip=trip)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nonzeros", type=int, default=11)
    parser.add_argument("--seed", type=int, default=3)
    parser.add_argument("--workers", type=int, nargs="*", default=[1, 2], help="real clusters")
    parser.add_argument("--simulate", type=int, default=100, metavar="WORKERS")
    parser.add_argument("--seconds", type=float, default=3600, help="of the simulated search")
    options = parser.parse_args()
    matrix, response = deconvolution(options.nonzeros, options.seed)
    # The paper's box, stated, so that the search is one tree of a known size.
    box = 1.1 * abs(matrix.T @ response).max()
    goal: dict[str, Any] = {"max_nonzeros": options.nonzeros, "bound": box, "threads": 1}
    job = Job(matrix, response[:, None], checked(SolveOptions, goal))

    alone = SimulatedSession(job, 1, Costs(0, 0, 0), stretch=1)
    objectives = [simulate(alone)]
    print(f"one tree on one thread: {alone.now:.1f} s of processor time")

    def local(workers: int) -> Any:
        addresses = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        return LocalCluster(n_workers=workers, threads_per_worker=1, **addresses)

    for workers in options.workers:
        with local(workers) as cluster, Client(cluster) as client:
            result = l0solve.solve(matrix, response, **goal, client=client)
        print(f"{workers} worker(s): {result.seconds:.1f} s, {result.nodes} nodes, {result.status}")
        objectives.append(result.objective)
    with local(2) as cluster, Client(cluster) as client:
        costs = measure_costs(client, job)
    print(", ".join(f"{name} {1e3 * cost:.1f} ms" for name, cost in costs._asdict().items()))

    serial = Costs(call=0, task=costs.trip, trip=costs.trip)
    for label, charged in ("as measured", costs), ("a whole trip a task", serial):
        many = SimulatedSession(job, options.simulate, charged, options.seconds / alone.now)
        objectives.append(simulate(many))
        print(
            f"SIMULATED, {many.workers} workers, {label}: {many.now:.1f} s, a speed-up of "
            f"{options.seconds / many.now:.1f}; {len(many.sizes)} pieces, median "
            f"{statistics.median(many.sizes):.2f} s, {sum(many.sizes):.0f} s in all"
        )
    if not math.isclose(min(objectives), max(objectives), rel_tol=1e-8):
        raise SystemExit(f"the optima differ: {objectives}")


def simulate(session: SimulatedSession) -> float:
    """The objective that the package's own dealer proves on `session`."""
    job, cluster = session.job, _dask.Cluster(cast(Session, session), lambda: session.now)
    session.left = process_time()
    (fields, *_), _ = _native.solve(job.matrix, job.response, job.options, cluster)
    if not fields["status"].startswith("optimal"):
        raise SystemExit(f"the search ended with {fields['status']}")
    return float(fields["objective"])


if __name__ == "__main__":
    main()
