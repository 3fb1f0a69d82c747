import itertools

import numpy as np
import pandas as pd
import pytest

import l0solve


def least_on_the_simplex(form, linear, size):
    """By the stationary point of every support, which needs no inverse of the form."""

    def error(support):
        own, ones = form[np.ix_(support, support)], np.ones((1, len(support)))
        system = np.block([[own, ones.T], [ones, 0]])
        x = np.linalg.solve(system, np.append(linear[support], 1))[:-1]
        return x @ own @ x / 2 - linear[support] @ x if x.min() >= 0 else np.inf

    sizes = (itertools.combinations(range(len(form)), it) for it in range(1, size + 1))
    return min(error(list(support)) for support in itertools.chain(*sizes))


@pytest.mark.parametrize("days", [6, 40])
@pytest.mark.parametrize("seed", range(4))
def test_a_portfolio_is_the_best_even_with_fewer_days_than_assets(days, seed):
    returns = pd.DataFrame(np.random.default_rng(seed).normal(0.001, 0.02, (days, 12)))
    returns = returns.rename(columns="s{}".format)
    form, means = 50 * returns.cov(), returns.mean()
    shuffled = {"quadratic": form[::-1], "linear": means[::-1]}
    found = l0solve.solve(**shuffled, sum_to=1, nonnegative=True, max_nonzeros=3)
    expected = least_on_the_simplex(form.to_numpy(), means.to_numpy(), 3)
    assert (found.status, found.objective) == ("optimal", pytest.approx(expected, rel=1e-8))
    assert found.variables == [f"s{column}" for column in found.support]


def test_inequalities_and_least_magnitudes_hold():
    caps = [[1, 1, 0], [0, 0, 1]], [3, 9]
    found = l0solve.solve(
        np.eye(3), [3, 2, 0.6], penalty=0, inequalities=caps, min_magnitude=[0, 0, 1]
    )
    assert (found.x, found.binding.tolist()) == (pytest.approx([2, 1, 1]), [0])


@pytest.mark.parametrize("shared_support", [False, True])
def test_complex_fits_are_those_of_numpy(shared_support, tmp_path):
    random = np.random.default_rng(0)
    matrix, responses = (random.normal(size=(9, it, 2)) @ [1, 1j] for it in (7, 2))

    def fit(support, y):
        return np.linalg.lstsq(matrix[:, support], y, rcond=None)

    found = l0solve.solve(matrix, responses, max_nonzeros=2, shared_support=shared_support)
    for result, y in (
        [(found, responses)] if shared_support else zip(found, responses.T, strict=True)
    ):
        best = min(
            map(list, itertools.combinations(range(7), 2)), key=lambda it: fit(it, y)[1].sum()
        )
        assert (result.status, result.support.tolist()) == ("optimal", best)
        assert result.x[best] == pytest.approx(fit(best, y)[0])
        assert result.coefficients + 1j * result.imaginary == pytest.approx(result.x[best])
        result.report(tmp_path / "page.html")
        assert "j" in str(result)
