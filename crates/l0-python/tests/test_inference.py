import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import l0solve


@pytest.fixture
def table():
    random = np.random.default_rng(0)
    table = pd.DataFrame({"a": random.normal(size=300), "noise": random.normal(size=300)})
    table["y"] = 1 + 2 * table.a + random.normal(size=300)
    return table


def test_the_estimates_are_those_of_a_simple_regression(table):
    found, line = (
        l0solve.regress(table, "y", selected_only=True),
        stats.linregress(table.a, table.y),
    )
    assert (found.selection.status, found.selection.score) == ("optimal", found.selected.bic)
    frame = found.estimates.to_frame().set_index("variable")
    assert list(frame.index) == ["(intercept)", "a"]
    assert "ratio" not in frame
    assert frame.standard_error.tolist() == pytest.approx([line.intercept_stderr, line.stderr])
    assert found.estimates[1].upper == pytest.approx(
        stats.t.ppf(0.975, 298, line.slope, line.stderr)
    )
    assert "ignore the selection" in str(pickle.loads(pickle.dumps(found)).estimates)


def test_each_new_family_finds_its_term_and_predicts(table):
    random, risk = np.random.default_rng(1), np.exp(table.a)
    outcomes = [
        ({"y": random.exponential(1 / risk), "e": random.random(300) < 0.8}, "cox", {"event": "e"}),
        ({"y": random.poisson(risk * random.gamma(2, 2, 300))}, "negative-binomial", {}),
        ({"y": random.binomial(9, risk / (1 + risk)), "n": 9}, "binomial", {"trials": "n"}),
    ]
    for columns, family, options in outcomes:
        found = l0solve.regress(table.assign(**columns), "y", family=family, **options)
        slope = found.estimates[-1]
        assert (found.selected.terms, slope.ratio) == (["a"], pytest.approx(np.e, rel=0.2))
        low, high = found.predict({"a": [-9.0, -8.0]})
        assert high / low == pytest.approx(slope.ratio, rel=1e-2)
        assert (found.dispersion is None) == (family != "negative-binomial")


def test_the_bootstrap_ranks_the_terms(table):
    stability = l0solve.regress(table, "y", bootstrap=40).stability
    assert (stability.resamples, list(stability.terms), stability.terms["a"]) == (
        40,
        ["a", "noise"],
        1,
    )
    assert stability.selected == pytest.approx(1 - stability.terms["noise"])


def test_imputed_rows_are_kept_and_new_ones_get_the_fitted_median(table):
    table.loc[:59, "a"] = np.nan
    with pytest.warns(UserWarning, match="impute=True"):
        assert l0solve.regress(table, "y").rows == 240
    found = l0solve.regress(table, "y", impute=True, size=1)
    missing, median = found.predict({"a": [np.nan, table.a.median()]})
    assert (found.rows, missing) == (300, median)


def test_a_category_whose_order_is_not_the_baseline_is_warned_of(table):
    table["dose"] = pd.Categorical(np.where(table.a > 0, "low", "high"), ["none", "low", "high"])
    with pytest.warns(UserWarning, match="reference={'dose': 'low'}"):
        l0solve.regress(table, "y")
    found = l0solve.regress(table, "y", reference={"dose": "low"}, size=3)
    assert "dose=high" in found.selected.terms


def test_versions_stay_apart_and_an_unseen_level_matters_only_if_it_is_used(table):
    table["version"] = pd.Categorical(["1.1", "1.10", "1.2"] * 100)
    found = l0solve.regress(table, "y")
    assert {"version=1.10", "version=1.2"} <= set(found.models[-1].terms)
    new = {"a": [0.0, 0.0], "noise": [0.0, 0.0], "version": ["1.10", "3.0"]}
    assert found.predict(new) == pytest.approx(found.selected.intercept)
    with pytest.raises(ValueError, match='never saw the level "3"'):
        found.predict(new, found.models[-1])
