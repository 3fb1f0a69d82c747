import pickle
import threading

import numpy as np
import pandas as pd
import pytest

import l0solve


@pytest.fixture
def named(small):
    frame = pd.DataFrame(small[0], columns=[f"<b>{index}" for index in range(10)])
    return l0solve.solve(frame, small[1], max_nonzeros=3)


def test_the_text_the_table_and_the_frame_agree(named):
    assert named.to_frame().to_dict("list") == {
        "column": [1, 4, 8],
        "variable": ["<b>1", "<b>4", "<b>8"],
        "coefficient": named.coefficients.tolist(),
    }
    last = f"{named.coefficients[-1]:.6g}"
    assert str(named).splitlines()[-1].split() == ["8", "<b>8", last]
    assert f"<tr><td>8</td><td>&lt;b&gt;8</td><td>{last}</td></tr>" in named._repr_html_()


def test_an_open_or_infeasible_result_says_so(small, spikes):
    assert "gap" in str(l0solve.solve(*spikes(20), max_nonzeros=20, node_limit=1))
    text = str(l0solve.solve(*small, max_error=0, bound=None))
    assert ("least error" in text, "non-zeros" in text) == (True, False)


def test_a_long_table_is_cut_but_its_frame_is_not():
    found = l0solve.deconvolve(np.tile([0, 1, 2, 1, 0], 100), [0.5, 1, 0.5], penalty=0.1)
    assert "70 more" in str(found)
    assert found.to_frame()["position"].tolist() == list(range(2, 500, 5))


def test_each_result_writes_its_own_report(named, small, tmp_path):
    def page(result):
        result.report(tmp_path / "page.html", title="a & b")
        return (tmp_path / "page.html").read_text("utf-8")

    assert "&lt;b&gt;8" in page(named)
    assert "a &amp; b" in page(l0solve.deconvolve([0, 1, 2, 1, 0], [0.5, 1, 0.5], penalty=0.1))
    responses = small[0][:, :2] * [123.5, 456.5]
    first, second = map(page, l0solve.solve(small[0], responses, max_nonzeros=1))
    assert ("123.5" in first, "123.5" in second, "456.5" in second) == (True, False, True)
    with pytest.raises(FileNotFoundError):
        named.report(tmp_path / "no" / "page.html")


def test_a_pickled_result_prints_but_has_no_report(named, tmp_path):
    copy = pickle.loads(pickle.dumps(named))
    assert str(copy) == str(named)
    with pytest.raises(ValueError, match="pickled"):
        copy.report(tmp_path / "page.html")


def test_a_callback_sees_progress_and_may_stop_the_search(spikes):
    seen = []

    def watch(progress):
        seen.append((progress, threading.get_ident()))
        if len(seen) == 3:
            raise TimeoutError

    with pytest.raises(TimeoutError) as caught:
        l0solve.solve(*spikes(20), max_nonzeros=20, time_limit=60, progress=watch)
    result, (last, thread) = caught.value.result, seen[-1]
    assert (result.status, thread) == ("interrupted", threading.get_ident())
    assert last.lower_bound <= result.objective <= last.objective * (1 + 1e-9)


def test_the_progress_line_is_removed_at_the_end(spikes, capsys):
    l0solve.solve(*spikes(20), max_nonzeros=20, time_limit=2, threads=1, progress=True)
    *_, last, blank, end = capsys.readouterr().err.split("\r")
    assert "nodes, best" in last
    assert (blank, end) == (" " * len(last), "")


def test_the_maps_of_an_image_are_shown_like_any_result(tmp_path):
    library = pd.DataFrame(np.eye(4, 3), columns=["clay", "sand", "<b>ice"])
    cube = np.zeros((2, 3, 4))
    cube[0, :, 2], cube[1, :2, 0], cube[1, 2] = 5, 1, np.nan
    maps = l0solve.solve(library, cube, max_nonzeros=1)
    expected = {
        "column": [2, 0],
        "variable": ["<b>ice", "clay"],
        "pixels": [3, 2],
        "mean": [3, 0.4],
    }
    assert maps.to_frame().to_dict("list") == expected
    assert "no_data  1" in repr(maps)
    maps.report(tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "2 × 3 pixels" in page
    assert "&lt;b&gt;ice" in page
