import os
import signal
import threading
import time

import dask
import numpy as np
import pytest
from distributed import Client, LocalCluster

import l0solve
from l0solve import _dask, _native, _session, _tasks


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
    problem, marker, search_piece = spikes(7, columns=70), tmp_path / "killed", _tasks.search_piece
    start, rounds = _session.Session.start, []

    def die_once(*arguments):
        try:
            marker.touch(exist_ok=False)
        except FileExistsError:
            return search_piece(*arguments)
        os.kill(os.getpid(), signal.SIGKILL)

    def start_one_fatal(session, task, *arguments):
        rounds.append(task)
        start(session, die_once if len(rounds) == 2 else task, *arguments)

    monkeypatch.setattr(_session.Session, "start", start_one_fatal)
    result = l0solve.solve(*problem, max_nonzeros=7, client=client)
    expected = l0solve.solve(*problem, max_nonzeros=7)
    assert marker.exists()
    assert (result.status, result.objective) == (expected.status, pytest.approx(expected.objective))


@pytest.mark.parametrize("error", [ZeroDivisionError, GeneratorExit])
def test_an_error_in_a_task_is_raised(client, small, monkeypatch, error):
    """A Rust panic is no `Exception`, like `GeneratorExit`."""

    def fail(*arguments):
        raise error

    monkeypatch.setattr(_tasks, "search_piece", fail)
    with pytest.raises(error):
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


def test_ctrl_c_keeps_the_work_on_several_responses(client, spikes):
    matrix, hard = spikes(20)
    # Batches of two: the first worker to meet a hard column leaves the one behind it unbegun.
    responses = np.column_stack([matrix[:, 0], matrix[:, 1]] + [hard, 2 * hard] * 15)
    caller = threading.get_ident()

    def interrupt():
        wait_until(lambda: client.call_stack())
        time.sleep(1.5)
        signal.pthread_kill(caller, signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        l0solve.solve(matrix, responses, max_nonzeros=20, time_limit=120, client=client)
    signal.signal(signal.SIGINT, previous)
    results = caught.value.result
    assert any(it.status == "interrupted" and it.nodes > 0 for it in results)
    for result, response in zip(results, responses.T, strict=False):
        misfit = np.sum((response - matrix @ result.x) ** 2) / 2
        assert result.error == pytest.approx(misfit, abs=1e-9)


@pytest.mark.parametrize("columns", [0, [0, 1]])
def test_annotations_reach_the_tasks(client, small, columns):
    chosen = min(client.nthreads())
    responses = np.c_[small[1], -small[1]][:, columns]

    def executed():
        return client.run(lambda dask_worker: dask_worker.state.executed_count)

    before = executed()
    for address in (chosen, max(client.nthreads())):
        with dask.annotate(workers=[address]):
            l0solve.solve(small[0], responses, max_nonzeros=3, client=client)
        before, earlier = executed(), before
        assert [it for it in before if before[it] > earlier[it]] == [address]


def test_a_worker_of_another_version_is_refused(client, small, monkeypatch):
    def pretend(version):
        __import__("l0solve").__version__ = __import__("l0solve")._native.__version__ = version

    client.run(pretend, "0.9.0")
    try:
        with pytest.raises(RuntimeError, match="the worker tcp.* has l0solve 0.9.0"):
            l0solve.solve(*small, max_nonzeros=3, client=client)
        # As if it had joined during the search.
        monkeypatch.setattr(_session, "_check_versions", lambda *arguments: None)
        for response in (small[1], small[1][:, None]):
            with pytest.raises(RuntimeError, match="a worker has l0solve 0.9.0"):
                l0solve.solve(small[0], response, max_nonzeros=3, client=client)
    finally:
        client.run(pretend, _native.__version__)


def test_a_split_search_shows_progress(client, spikes):
    seen = []
    options = {"max_nonzeros": 20, "time_limit": 2, "progress": seen.append}
    result = l0solve.solve(*spikes(20), **options, client=client)
    assert 0 <= seen[-1].lower_bound <= result.objective <= seen[-1].objective * (1 + 1e-9)


def test_a_hundred_threads_are_dealt_to_in_bulk(client, spikes, monkeypatch):
    problem, start, rounds = spikes(7, columns=70), _session.Session.start, []

    def record(session, task, tickets, pieces):
        rounds.append((len(session) + len(pieces), len(pieces), pieces[0].seconds))
        for piece in pieces:
            piece.seconds = 0.0005
        start(session, task, tickets, pieces)

    monkeypatch.setattr(_session.Session, "threads", lambda session: 100)
    monkeypatch.setattr(_session.Session, "start", record)
    result = l0solve.solve(*problem, max_nonzeros=7, client=client)
    assert result.objective == pytest.approx(l0solve.solve(*problem, max_nonzeros=7).objective)
    assert max(together for _, together, _ in rounds) > 2
    # However many pieces are out, fewer than 100 answers a second are due.
    assert all(out / seconds < 100 for out, _, seconds in rounds if out > 10)


def test_traces_are_shared_out_and_give_what_they_do_at_home(client):
    random = np.random.default_rng(0)
    spikes = random.random((7, 600)) < 0.03
    clean = [np.convolve(x, np.exp(-np.arange(600) / 9))[:600] for x in spikes]
    signals = clean + 0.05 * random.normal(size=spikes.shape)
    signals[3] = np.nan
    options = {"preset": "calcium", "share_kernel": True}
    with pytest.warns(RuntimeWarning, match="trace 3"):
        home, away = (l0solve.deconvolve(signals, client=it, **options) for it in (None, client))
    assert away[3] is None
    assert len(away[6].support) > 5
    assert [it and it.x.tolist() for it in away] == [it and it.x.tolist() for it in home]
