import numpy as np
import pandas as pd
import pytest

import l0solve

OPTIONS = {"max_nonzeros": 2, "bound": "none"}


def objective_without(matrix, response, rows):
    less = np.delete(matrix, rows, axis=0), np.delete(response, rows)
    return pytest.approx(l0solve.solve(*less, **OPTIONS).objective)


def test_a_row_that_either_lacks_is_left_out_with_a_warning(small):
    matrix, response = (np.array(values) for values in small)
    expected = objective_without(matrix, response, [2, 5])
    matrix[2, 3] = response[5] = np.nan
    with pytest.warns(UserWarning, match=r"left out 2 of \d+ rows .*\(3, 6\)") as caught:
        result = l0solve.solve(matrix, response, **OPTIONS)
    assert result.objective == expected
    assert [(str(it.message), it.filename) for it in caught] == [(*result.notes, __file__)]
    assert np.isnan(response).sum() == np.isnan(matrix).sum() == 1


def test_each_response_loses_only_its_own_rows(small, tmp_path):
    matrix, response = small
    responses = np.column_stack([response] * 3)
    responses[[1, 4], 1] = responses[0, 2] = np.nan
    with pytest.warns(UserWarning, match="2 of the 3 responses"):
        results = l0solve.solve(matrix, responses, **OPTIONS)
    for result, rows in zip(results, [[], [1, 4], [0]], strict=True):
        assert result.objective == objective_without(matrix, response, rows)
        assert len(result.notes) == bool(rows)
    results[1].report(tmp_path / "page.html")
    assert f"{len(matrix) - 2} rows" in (tmp_path / "page.html").read_text("utf-8")
    responses[:, 2] = np.nan
    with pytest.raises(ValueError, match="column 3 of y"):
        l0solve.solve(matrix, responses, **OPTIONS)


@pytest.mark.filterwarnings("error")
def test_the_same_labels_in_another_order_give_a_warning(small):
    frame, series = pd.DataFrame(small[0]), pd.Series(small[1])
    by_position = l0solve.solve(frame.to_numpy(), series.to_numpy()[::-1], **OPTIONS)
    with pytest.warns(UserWarning, match="another order"):
        assert l0solve.solve(frame, series[::-1], **OPTIONS).objective == by_position.objective
    with pytest.warns(UserWarning, match="another order"):
        l0solve.BestSubsetRegressor(max_size=1).fit(frame, series[::-1])
    assert l0solve.solve(frame, series, **OPTIONS).notes == []
    assert l0solve.solve(frame, series.rename(str), **OPTIONS).notes == []


def test_a_code_and_an_axis_are_noted(small):
    frame, response = pd.DataFrame(small[0]), np.array(small[1])
    frame["wavelength"] = np.geomspace(400, 2500, len(frame))
    response[3] = -32768
    axis, code = l0solve.solve(frame, response, **OPTIONS).notes
    assert '"wavelength" looks like an axis' in axis
    assert "-32768 in y" in code


@pytest.mark.parametrize("axis", [0, 1, 2])
def test_an_image_gives_maps_with_its_own_axes(small, axis, monkeypatch):
    monkeypatch.setattr("l0solve._image.BLOCK", 1)
    matrix = small[0]
    x = np.zeros((3, 2, matrix.shape[1]))
    x[..., 1], x[..., 4] = np.arange(1, 7).reshape(3, 2), -1
    cube = (x @ matrix.T).astype("float32")
    cube[1] = x[1] = cube[2, 1, 5] = np.nan
    with pytest.warns(UserWarning, match="1 of 6 pixels"):
        maps = l0solve.solve(matrix, np.moveaxis(cube, 2, axis), **OPTIONS)
    np.testing.assert_allclose(np.moveaxis(maps.x, axis, 2), x, atol=1e-5)
    assert maps.status[:, 0].tolist() == ["optimal", "no_data", "optimal"]


def test_align_pairs_rows_and_columns_by_label(small):
    frame = pd.DataFrame(small[0], columns=list("abcdefghij")).rename("g{}".format)
    series = pd.Series(small[1], frame.index)
    upper, weights = pd.Series(np.arange(10) / 4, frame.columns), series.abs()
    expected = l0solve.solve(frame, series, upper=upper, weights=weights, **OPTIONS)
    longer = pd.concat([series[::-1], pd.Series([1.0, 2.0], ["spare", "spare"])])
    shuffled = {"upper": upper[::-1], "weights": weights[::-1], "align": True, **OPTIONS}
    assert l0solve.solve(frame, longer, **shuffled).x == pytest.approx(expected.x)
    with pytest.warns(UserWarning, match="align=True"):
        l0solve.solve(frame, series[::-1], **OPTIONS)
    with pytest.raises(ValueError, match="y lacks the label 'g0'"):
        l0solve.solve(frame, series[1:], **shuffled)
    with pytest.raises(ValueError, match="y repeats the label 'g0'"):
        l0solve.solve(frame, pd.concat([series, series[:1]]), **shuffled)


def test_the_na_of_pandas_is_a_missing_value(small):
    frame = pd.DataFrame(small[0], dtype="Float64")
    frame.iloc[0, 0] = pd.NA
    with pytest.warns(UserWarning, match="left out 1 of"):
        found = l0solve.solve(frame, small[1], **OPTIONS)
    assert found.x == pytest.approx(l0solve.solve(small[0][1:], small[1][1:], **OPTIONS).x)


def test_an_image_in_other_units_gets_a_warning(small):
    cube = np.abs(small[0]).T.reshape(2, 5, -1)
    with pytest.warns(UserWarning, match="times larger than any column"):
        l0solve.solve(np.abs(small[0]), 1e4 * cube, sum_to=1, nonnegative=True, max_nonzeros=1)
