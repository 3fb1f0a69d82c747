import itertools
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LogisticRegression, PoissonRegressor

import l0solve


@pytest.fixture
def sales():
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.normal(size=(200, 3)), columns=["a", "b", "c"])
    table["town"] = random.choice(["Lyon", "NA", "Nice"], 200)
    linear = table.a + table.a * table.b / 2 + (table.town == "Lyon")
    table["y"] = linear + 0.1 * random.normal(size=200)
    return table


def test_whole_factors_agree_with_enumeration(sales):
    found = l0solve.regress(sales, target="y", factors="whole", best=2)
    blocks = {name: sales[[name]].to_numpy() for name in "abc"}
    blocks["town"] = pd.get_dummies(sales.town).to_numpy()[:, 1:]

    def rss(terms):
        return np.linalg.lstsq(np.hstack([np.ones((200, 1)), *map(blocks.get, terms)]), sales.y)[1]

    assert (found.status, len(found.models)) == ("optimal", 7)
    for model in found.models:
        ranked = sorted(itertools.combinations(blocks, model.size), key=rss)
        assert model.terms == list(ranked[model.rank - 1])
        assert model.rss == pytest.approx(rss(model.terms)[0])


def test_products_predict_new_rows_after_pickling(sales):
    found = l0solve.regress(sales, "y", factors="whole", interactions=True, hierarchy=True)
    assert found.selected.terms == ["a", "b", "town", "a:b"]
    stored = pickle.loads(pickle.dumps(found))
    fitted = stored.predict(sales[["town", "b", "a"]])
    assert ((sales.y - fitted) ** 2).sum() == pytest.approx(found.selected.rss)
    assert stored.predict({"a": [0.0]}, stored.models[0]) == [found.models[0].intercept]
    with pytest.warns(UserWarning, match="1 of 2 rows"):
        gaps = found.predict({"a": [1, 1], "b": [2, 2], "town": ["Lyon", None]})
    assert gaps[0] == pytest.approx(3, abs=0.1)
    assert np.isnan(gaps[1])
    with pytest.raises(ValueError, match=r'row 1.*never saw the level "Metz"'):
        found.predict(sales.assign(town="Metz"))
    with pytest.raises(ValueError, match="no column 'b'"):
        found.predict(sales.drop(columns="b"))


@pytest.mark.parametrize("kind", ["object", "string", "category"])
def test_missing_values_of_every_type_drop_their_rows(sales, kind):
    holed = sales.astype({"town": kind, "c": "Float64"})
    holed.loc[0, "town"], holed.loc[1, "c"], holed.loc[2, "a"] = None, pd.NA, -999
    with pytest.warns(UserWarning, match="dropped 3 rows"):
        found = l0solve.regress(holed, "y", missing=-999)
    assert (found.rows, found.dropped_rows) == (197, 3)
    assert found.coefficients == pytest.approx(l0solve.regress(sales[3:], "y").coefficients)
    assert any('factors="whole"' in note for note in found.notes)


def test_a_categorical_column_of_numbers_gets_indicators(sales):
    sales["dose"] = pd.Categorical(np.arange(200) % 3)
    found = l0solve.regress(sales, "y", size=1, groups=[["dose", "a"]], include="a")
    assert (found.selected.terms, list(found.coefficients)) == (
        ["a+dose"],
        ["a", "dose=1", "dose=2"],
    )


def test_both_families_agree_with_an_independent_fit(sales):
    random, X = np.random.default_rng(1), sales[["a", "b", "c"]]
    exact = {"solver": "newton-cholesky", "tol": 1e-12}
    sold = np.where(random.logistic(size=200) < sales.y, "yes", "no")
    found = l0solve.regress(X.assign(sold=sold), "sold", family="binomial", size=3, ridge=0.5)
    other = LogisticRegression(C=2, **exact).fit(X, sold)
    assert found.classes == ["no", "yes"]
    assert found.selected.coefficients == pytest.approx(other.coef_[0], rel=1e-7)
    assert found.predict(X) == pytest.approx(other.predict_proba(X)[:, 1], rel=1e-7)

    days = random.uniform(1, 9, 200)
    table = X.assign(visits=random.poisson(days * np.exp(X.a / 2)), log_days=np.log(days))
    found = l0solve.regress(table, "visits", family="poisson", offset="log_days", size=3)
    other = PoissonRegressor(alpha=0, **exact).fit(X, table.visits / days, sample_weight=days)
    assert found.predict(table) == pytest.approx(days * other.predict(X), rel=1e-7)


def test_the_result_prints_tabulates_and_reports(sales, tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = l0solve.regress(
            sales.rename(columns={"a": "<a>"}), "y", select="cv", fold_by="town"
        )
    assert "selected by cv" in repr(found)
    assert list(found.to_frame()) == ["size", "rss", "r2", "cv", "terms"]
    found.report(tmp_path / "page.html")
    for page in (found._repr_html_(), (tmp_path / "page.html").read_text("utf-8")):
        assert "&lt;a&gt;" in page
        assert "<a>" not in page


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"target": "yy"}, 'did you mean "y"'),
        ({"target": "town", "family": "binomial"}, "has 3 values"),
        ({"family": "poisson"}, "is negative"),
        ({"family": "gamma"}, "family must be"),
        ({"hierarchy": True}, "needs interactions"),
        ({"fold_by": "town"}, "needs select"),
        ({"groups": ["a", "b"]}, "list of lists"),
        ({"nonnegative": True, "lower": -1}, "not both"),
    ],
)
def test_bad_options_name_their_cause(sales, options, cause):
    with pytest.raises(ValueError, match=cause):
        l0solve.regress(sales, **{"target": "y", **options})
