import os
import signal
import threading
import time

import numpy as np
import pytest
from distributed import Client, LocalCluster

import l0solve
from l0solve import _dask


@pytest.fixture(scope="module")
def shared_client():
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster) as it:
        yield it


@pytest.fixture
def client(shared_client, monkeypatch):
    """Slices start tiny, so that a short search is split many times."""
    monkeypatch.setattr(_dask, "SHORTEST_SLICE", 0.0005)
    shared_client.wait_for_workers(2, timeout=120)
    return shared_client


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_idle(client):
    running = client.run(lambda dask_worker: dask_worker.state.executing_count)
    return not any(running.values()) and not client.who_has()


@pytest.mark.parametrize("form", ["max_nonzeros", "penalty", "max_error"])
def test_a_split_search_finds_the_same_optimum(client, spikes, form):
    problem = spikes(7, columns=70)
    options = {form: {"max_nonzeros": 7, "penalty": 0.1, "max_error": 0.8}[form]}
    expected = l0solve.solve(*problem, **options)
    result = l0solve.solve(*problem, **options, client=client)
    assert (result.status, result.objective) == (expected.status, pytest.approx(expected.objective))
    wait_until(lambda: is_idle(client))


def test_the_optimum_survives_a_killed_worker(client, spikes, tmp_path, monkeypatch):
    problem, marker, search_piece = spikes(7, columns=70), tmp_path / "killed", _dask.search_piece
    submit, tasks = _dask._submit, []

    def die_once(*arguments):
        try:
            marker.touch(exist_ok=False)
        except FileExistsError:
            return search_piece(*arguments)
        os.kill(os.getpid(), signal.SIGKILL)

    def submit_one_fatal(client, task, *arguments):
        tasks.append(task)
        return submit(client, die_once if len(tasks) == 3 else task, *arguments)

    monkeypatch.setattr(_dask, "_submit", submit_one_fatal)
    result = l0solve.solve(*problem, max_nonzeros=7, client=client)
    expected = l0solve.solve(*problem, max_nonzeros=7)
    assert marker.exists()
    assert (result.status, result.objective) == (expected.status, pytest.approx(expected.objective))


def test_an_error_in_a_task_is_raised(client, small, monkeypatch):
    monkeypatch.setattr(_dask, "search_piece", lambda *arguments: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        l0solve.solve(*small, max_nonzeros=3, client=client)
    wait_until(lambda: is_idle(client))


def test_limits_hold_and_a_checkpoint_moves_between_cluster_and_machine(client, spikes, tmp_path):
    problem, options = spikes(7, columns=70), {"max_nonzeros": 7, "checkpoint": tmp_path / "file"}
    expected = l0solve.solve(*problem, max_nonzeros=7)
    l0solve.solve(*problem, **options, node_limit=20)
    cut = l0solve.solve(*problem, **options, node_limit=30, client=client)
    assert (cut.status, cut.nodes) == ("node_limit", 50)
    assert cut.lower_bound <= expected.objective
    assert l0solve.solve(*problem, **options).objective == pytest.approx(expected.objective)

    timed = l0solve.solve(*spikes(20), max_nonzeros=20, time_limit=0.5, client=client)
    assert timed.status == "time_limit"


def test_many_responses_come_back_in_order(client, small):
    matrix, responses = small[0], np.random.default_rng(2).normal(size=(25, 50))
    spread, local = (
        [result.x for result in l0solve.solve(matrix, responses, max_nonzeros=2, client=where)]
        for where in (client, None)
    )
    assert np.array(spread) == pytest.approx(np.array(local))


@pytest.mark.parametrize("is_many", [False, True])
def test_ctrl_c_frees_the_workers(client, spikes, is_many):
    matrix, response = spikes(20)
    responses = np.c_[response, response, response] if is_many else response
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1.5, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        l0solve.solve(matrix, responses, max_nonzeros=20, time_limit=120, client=client)
    signal.signal(signal.SIGINT, previous)
    wait_until(lambda: is_idle(client))


@pytest.mark.parametrize("shared_support", [False, True])
def test_constraints_travel_to_the_workers(client, shared_support):
    random = np.random.default_rng(2)
    matrix, responses = random.uniform(size=(30, 40)), random.uniform(size=(30, 2))
    options = {"max_nonzeros": 5, "nonnegative": True, "sum_to": 1, "min_magnitude": 0.1}
    options |= {"groups": np.arange(40) // 4, "max_per_group": 1, "shared_support": shared_support}
    response = responses if shared_support else responses[:, 0]
    split = l0solve.solve(matrix, response, client=client, **options)
    assert split.status == "optimal"
    assert split.objective == pytest.approx(l0solve.solve(matrix, response, **options).objective)
