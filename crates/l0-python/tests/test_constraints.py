import itertools

import numpy as np
import pandas as pd
import pytest

import l0solve

random = np.random.default_rng(3)
A = random.uniform(size=(15, 6))
Y = A @ random.uniform(size=(6, 3)) / 3 + 0.01 * random.normal(size=(15, 3))
y = Y[:, 0]


def least(supports, matrix=A, response=y):
    def error(support):
        columns = matrix[:, list(support)]
        return np.sum((response - columns @ np.linalg.lstsq(columns, response)[0]) ** 2) / 2

    return min(map(error, supports))


def pairs(columns=range(6)):
    return itertools.combinations(columns, 2)


@pytest.mark.parametrize(
    ("options", "supports"),
    [
        ({"groups": list("aabbcc")}, [[0, 1, 2, 3], [0, 1, 4, 5], [2, 3, 4, 5]]),
        (
            {"groups": list("aaabbb"), "max_per_group": 1},
            list(itertools.product([0, 1, 2], [3, 4, 5])),
        ),
        ({"include": [4], "exclude": 0}, [[4, other] for other in (1, 2, 3, 5)]),
    ],
)
def test_groups_and_fixed_columns_agree_with_enumeration(options, supports):
    result = l0solve.solve(A, y, max_nonzeros=2, **options)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(least(supports))


def test_a_sum_is_an_equality_and_holds_for_each_response():
    options = {"max_nonzeros": 3, "nonnegative": True, "min_magnitude": 0.25}
    for result, response in zip(l0solve.solve(A, Y, sum_to=1, **options), Y.T, strict=True):
        same = l0solve.solve(A, response, equalities=(np.full(6, 2.0), 2.0), **options)
        assert result.objective == pytest.approx(same.objective)
        assert result.x.sum() == pytest.approx(1, abs=1e-12)
        assert result.coefficients.min() >= 0.25


def test_weights_hold_beside_missing_rows():
    weights, gappy = np.arange(1.0, 16.0), np.where(np.arange(15) == 4, np.nan, y)
    roots = np.sqrt(np.where(np.isnan(gappy), 0, weights))
    with pytest.warns(UserWarning, match="left out"):
        one = l0solve.solve(A, gappy, max_nonzeros=2, weights=weights)
    with pytest.warns(UserWarning, match="left out"):
        many = l0solve.solve(A, np.column_stack([gappy, gappy]), max_nonzeros=2, weights=weights)
    expected = least(pairs(), roots[:, None] * A, roots * y)
    assert [it.objective for it in [one, *many]] == pytest.approx([expected] * 3)


def test_a_shared_support_gives_one_result():
    result = l0solve.solve(
        pd.DataFrame(A, columns=list("uvwxyz")), Y, max_nonzeros=2, shared_support=True
    )
    assert result.objective == pytest.approx(least(pairs(), response=Y))
    assert result.objective == pytest.approx(np.sum((Y - A @ result.x) ** 2) / 2)
    assert result.coefficients == pytest.approx(result.x[result.support])
    assert result.variables[0] in repr(result)


def test_columns_go_by_their_labels_and_an_excluded_one_loses_no_rows():
    frame = pd.DataFrame(A, columns=list("uvwxyz"))
    frame.loc[3, "u"] = np.nan
    groups = pd.Series({"z": 2, "u": 0, "y": 2, "v": 0, "w": 1, "x": 1})
    result = l0solve.solve(frame, y, max_nonzeros=1, groups=groups, exclude="u")
    assert result.objective == pytest.approx(least([[1], [2, 3], [4, 5]]))


def test_constraints_that_nothing_meets_are_infeasible():
    result = l0solve.solve(A, y, max_nonzeros=2, sum_to=1, bound=0.4)
    assert result.status == "infeasible"
    assert np.isnan(result.x).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": [1, 2]}, "has 2 values"),
        ({"groups": [1, 1, 2, 2, 3, float("nan")]}, "holds nan"),
        ({"max_per_group": 1}, "needs groups"),
        ({"equalities": (np.ones((2, 6)), [1.0])}, "d has 1 values"),
        ({"include": ["age"]}, "no label or index"),
        ({"sum_to": 1, "algorithm": "paper"}, "paper's method takes no"),
    ],
)
def test_bad_constraints_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        l0solve.solve(A, y, max_nonzeros=2, **options)
