import numpy as np
import pandas as pd
import pytest
from scipy.linalg import convolution_matrix

import l0solve

KERNEL = [0.3, 1.0, -0.6, 0.2]


def trace(mode):
    x = np.zeros(80)
    x[[10, 33, 36, 70]] = [2, -3, 2.5, 4]
    signal = np.convolve(x, KERNEL, mode)
    return signal + 0.02 * np.random.default_rng(0).normal(size=len(signal))


@pytest.mark.parametrize("mode", ["same", "full", "valid"])
def test_the_spikes_are_where_numpy_put_them(mode):
    signal = trace(mode)
    result = l0solve.deconvolve(signal, KERNEL, mode=mode)
    assert result.status.startswith("optimal")
    assert (result.support.tolist(), result.in_doubt) == ([10, 33, 36, 70], [])
    assert result.noise == pytest.approx(0.02, rel=0.3)
    residual = signal - np.convolve(result.x, KERNEL, mode)
    misfit = (residual @ residual + result.ridge * result.x @ result.x) / 2
    assert result.objective == pytest.approx(misfit + 4 * result.penalty)


@pytest.mark.parametrize(
    "options",
    [{"max_nonzeros": 3}, {"penalty": 0.5, "nonnegative": True}, {"max_error": 1, "bound": 5}],
)
def test_it_agrees_with_the_matrix_problem(options):
    signal, matrix = trace("full"), convolution_matrix(KERNEL, 80)
    result = l0solve.deconvolve(signal[:, None], KERNEL, mode="full", **options)
    assert result.objective == pytest.approx(l0solve.solve(matrix, signal, **options).objective)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"mode": "circular"}, "same, full, valid or causal"),
        ({"signal": np.ones((9, 9, 9))}, "one or two dimensions"),
        ({"signal": [1, 2, np.inf, 4, 5]}, "sample 3"),
        ({"kernel": [0, 0]}, "zero everywhere"),
        ({"kernel": None}, "give one, or a shape"),
        ({"shape": "ricker"}, "not both"),
        ({"kernel": None, "shape": "decay", "mode": "full"}, "needs causal"),
        ({"mask_clipped": (1, 2, 3)}, "a pair"),
        ({"noise": 1, "penalty": 1}, "either"),
    ],
)
def test_bad_input_raises_value_error_with_the_cause(change, cause):
    with pytest.raises(ValueError, match=cause):
        l0solve.deconvolve(**{"signal": trace("same"), "kernel": KERNEL, **change})


PLACES = np.arange(30, 1450, 47)


def cells(count):
    x = np.zeros(1500)
    x[PLACES] = 1
    clean = np.convolve(x, np.exp(-np.arange(1500) / 12))[:1500]
    return 0.5 + clean + 0.05 * np.random.default_rng(1).normal(size=(count, 1500))


def test_the_preset_reports_what_it_estimated():
    signal = cells(1)[0]
    found = l0solve.deconvolve(signal, preset="calcium", sample_rate=10)
    assert (found.status, found.notes) == ("optimal", [])
    assert found.times == pytest.approx(PLACES / 10)
    assert float(found.shape.removeprefix("decay:")) == pytest.approx(12, rel=0.05)
    assert found.fitted == pytest.approx(np.convolve(found.x, found.kernel)[:1500] + found.baseline)
    assert found.error == pytest.approx(np.sum((signal - found.fitted) ** 2) / 2)


def test_notes_name_the_keyword_that_helps_and_gaps_give_a_warning():
    signal = np.ma.masked_array(cells(1)[0], np.arange(1500) == 700)
    with pytest.warns(RuntimeWarning, match="1 missing sample"):
        found = l0solve.deconvolve(signal, shape="decay:12")
    assert 'baseline="constant"' in found.notes[1]


def test_a_bad_trace_among_several_is_reported_and_the_others_are_kept():
    signals = cells(4)
    signals[2] = np.nan
    with pytest.warns(RuntimeWarning, match="trace 2.*every sample is missing"):
        found = l0solve.deconvolve(signals, preset="calcium", share_kernel=True)
    assert found.pop(2) is None
    assert [each.support.tolist() for each in found] == 3 * [PLACES.tolist()]
    assert len({each.shape for each in found}) == 1
    assert "4 rows" in found[0].notes[0]


def test_peaks_come_as_events_in_the_units_of_a_frames_axis():
    at, planted = np.arange(600), [(150.4, 5), (400.7, 2)]
    peaks = sum(size * np.exp(-0.5 * ((at - place) / 7) ** 2) for place, size in planted)
    noise = 0.01 * np.random.default_rng(0).normal(size=600)
    frame = pd.DataFrame({"signal": 1 + peaks + noise, "time": 5 + at / 10})
    found = l0solve.deconvolve(frame, preset="peaks")
    assert [it.time for it in found.events] == pytest.approx([20.04, 45.07], abs=0.02)
    assert found.to_frame()["height"].tolist() == pytest.approx([5, 2], abs=0.02)
    assert np.std(found.event_fit - frame["signal"]) < 0.011
    assert "local optimum" in repr(found)
    rigid = l0solve.deconvolve(peaks + noise, shape="gaussian:7", vary=["width"], breaks=[300])
    assert [it.tail for it in rigid.events] == [None, None]
