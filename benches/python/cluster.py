"""One hard search on Dask with one worker and with two, and an estimate for many more.

Takes about three times as long as the search does on one core.
"""

import argparse
import heapq
import math
import statistics
from time import perf_counter, process_time

from distributed import Client, LocalCluster
from problems import deconvolution

import l0solve
from l0solve import _dask, _native
from l0solve._keywords import checked
from l0solve._solve import SolveOptions


class SimulatedCluster:
    """Searches each piece here and now, and hands it back when a cluster would have.

    A piece takes its measured processor time plus `latency`, and the client spends `latency` on
    each as well, one after another. A piece knows only the incumbent of when it was dealt.
    """

    def __init__(self, job: _dask.Job, workers: int, latency: float) -> None:
        self.job, self.workers, self.latency = job, workers, latency
        self.now = 0.0
        self.sizes: list[float] = []
        self.running: list[tuple[float, int, bytes]] = []

    def capacity(self) -> int:
        return self.workers

    def submit(self, ticket: int, piece: bytes, _nodes: int | None, _time: float | None) -> None:
        started = process_time()
        answer = self.job.worker.search(piece, self.job.options, _dask.slice_seconds(self.now))
        self.sizes.append(process_time() - started)
        self.now += self.latency
        heapq.heappush(self.running, (self.now + self.sizes[-1], ticket, answer))

    def collect(self) -> list[tuple[int, bytes]]:
        self.now = max(self.now, self.running[0][0])
        answers = []
        while self.running and self.running[0][0] <= self.now:
            answers.append(heapq.heappop(self.running)[1:])
        return answers


def round_trip(client: Client) -> float:
    """The median seconds from submitting an empty task to having its result."""
    times = []
    for _ in range(100):
        started = perf_counter()
        client.submit(int, pure=False).result()
        times.append(perf_counter() - started)
    return statistics.median(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nonzeros", type=int, default=12)
    parser.add_argument("--seed", type=int, default=3)
    parser.add_argument("--estimate", type=int, default=100, metavar="WORKERS")
    options = parser.parse_args()
    size = options.nonzeros
    matrix, response = deconvolution(size, options.seed)

    results, local = [], {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    for workers in 1, 2:
        cluster = LocalCluster(n_workers=workers, threads_per_worker=1, **local)
        with cluster, Client(cluster) as client:
            latency = round_trip(client)
            result = l0solve.solve(matrix, response, max_nonzeros=size, client=client)
        print(f"{workers} worker(s): {result.seconds:.1f} s, {result.nodes} nodes, {result.status}")
        results.append(result)
    one, two = results
    print(f"speed-up of two: {one.seconds / two.seconds:.2f}; task trip: {1e3 * latency:.1f} ms")

    terms = checked(SolveOptions, {"max_nonzeros": size, "threads": 1})
    model = SimulatedCluster(_dask.Job(matrix, response, terms), options.estimate, latency)
    (fields, _), _ = _native.solve(matrix, response, terms, model)
    print(
        f"{len(model.sizes)} pieces: median {1e3 * statistics.median(model.sizes):.1f} ms, "
        f"longest {1e3 * max(model.sizes):.0f} ms, {sum(model.sizes):.1f} s in all"
    )
    speedup = one.seconds / model.now
    print(f"ESTIMATE for {model.workers} workers: {model.now:.1f} s, a speed-up of {speedup:.1f}")
    for objective in two.objective, fields["objective"]:
        if not math.isclose(objective, one.objective, rel_tol=1e-8):
            raise SystemExit(f"the optima differ: {objective} and {one.objective}")


if __name__ == "__main__":
    main()
