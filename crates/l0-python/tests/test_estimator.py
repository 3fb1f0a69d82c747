import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import ConvergenceWarning
from sklearn.feature_selection import SelectFromModel
from sklearn.linear_model import LinearRegression, LogisticRegression, Ridge
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from l0solve import BestSubsetClassifier, BestSubsetRegressor


@parametrize_with_checks(
    [
        BestSubsetRegressor(),
        BestSubsetRegressor(max_nonzeros=2),
        BestSubsetRegressor(max_nonzeros=3, positive=True, fit_intercept=False),
        BestSubsetRegressor(family="poisson"),
        BestSubsetClassifier(),
        BestSubsetClassifier(max_nonzeros=2, ridge=1.0),
    ]
)
@pytest.mark.filterwarnings("ignore:The features .* predict some samples without error")
def test_scikit_learns_checks(estimator, check):
    check(estimator)


@pytest.fixture
def frame(small):
    return pd.DataFrame(small[0], columns=list("abcdefghij")), small[1] + 7


@pytest.mark.parametrize("size", [0, 1, 3, 6])
@pytest.mark.parametrize("positive", [False, True])
@pytest.mark.parametrize("fit_intercept", [False, True])
def test_a_weighted_fit_agrees_with_enumeration(
    small, enumerate_errors, size, positive, fit_intercept
):
    X, y, weights = small[0][:, :7], small[1] + 3, np.linspace(0, 2, 25)
    model = BestSubsetRegressor(size, positive=positive, fit_intercept=fit_intercept)
    rss = weights @ (y - model.fit(X, y, sample_weight=weights).predict(X)) ** 2
    table = np.c_[X, y]
    table = (table - fit_intercept * np.average(table, 0, weights)) * np.sqrt(weights)[:, None]
    errors = enumerate_errors(table[:, :-1], table[:, -1], size, 0 if positive else -np.inf)
    assert (model.status_, rss) == ("optimal", pytest.approx(2 * errors[size]))
    assert np.count_nonzero(model.coef_) <= size


def test_all_features_give_least_squares_and_ridge(small):
    for ridge, reference in [(0, LinearRegression()), (2.5, Ridge(alpha=2.5))]:
        model = BestSubsetRegressor(max_nonzeros=50, ridge=ridge).fit(*small)
        assert model.coef_ == pytest.approx(reference.fit(*small).coef_)
        assert model.intercept_ == pytest.approx(reference.intercept_)


@pytest.mark.parametrize("criterion", ["bic", "aic", "cp", "adjr2", "cv"])
def test_the_criterion_chooses_its_best_score(small, criterion):
    model = BestSubsetRegressor(criterion=criterion, max_size=6).fit(*small)
    assert [found.size for found in model.models_] == [1, 2, 3, 4, 5, 6]
    best = max if criterion == "adjr2" else min
    assert model.model_ is best(model.models_, key=lambda found: getattr(found, criterion))
    assert model.support_[[1, 4, 8]].all()


def test_weights_that_sum_to_one_choose_as_no_weights_do(small):
    weighted = BestSubsetRegressor().fit(*small, sample_weight=np.full(25, 1 / 25))
    assert weighted.coef_ == pytest.approx(BestSubsetRegressor().fit(*small).coef_)


def test_column_names_are_kept_and_pickled(frame):
    model = pickle.loads(pickle.dumps(BestSubsetRegressor(3).fit(*frame)))
    assert model.selected_features_.tolist() == ["b", "e", "i"]
    with pytest.raises(ValueError, match="feature names"):
        model.predict(frame[0].iloc[:, ::-1])


def test_features_are_included_and_excluded_by_name_or_index(frame):
    model = BestSubsetRegressor(3, include=["a"], exclude=[1]).fit(*frame)
    assert model.support_[:2].tolist() == [True, False]
    assert model.support_.sum() == 3


def test_a_grid_search_over_a_pipeline_finds_the_planted_size(frame):
    pipeline = make_pipeline(StandardScaler(), BestSubsetRegressor())
    grid = GridSearchCV(pipeline, {"bestsubsetregressor__max_nonzeros": [1, 2, 3, 10]})
    assert grid.fit(*frame).best_estimator_[-1].max_nonzeros == 3


def test_select_from_model_keeps_a_small_coefficient(frame):
    X, y = frame
    selector = SelectFromModel(BestSubsetRegressor(3)).fit(X.assign(i=100 * X["i"]), y)
    assert selector.get_feature_names_out().tolist() == ["b", "e", "i"]


def test_the_classifier_is_logistic_regression_on_its_features(frame):
    X, y = frame[0], np.where(frame[1] > frame[1].mean(), "high", "low")
    model = BestSubsetClassifier(3, ridge=2.0).fit(X, y)
    kept = X[model.selected_features_]
    other = LogisticRegression(C=0.5, solver="newton-cholesky", tol=1e-12).fit(kept, y)
    assert model.predict_proba(X) == pytest.approx(other.predict_proba(kept))
    assert SelectFromModel(model).fit(X, y).get_support().sum() == 3
    with pytest.warns(ConvergenceWarning, match=r"\['c'\] predict"):
        assert BestSubsetClassifier().fit(X, X["c"] > 0).status_ == "separated"


def test_counts_in_proportion_to_their_exposure_need_no_feature(small):
    days = np.arange(1.0, 26.0)
    model = BestSubsetRegressor(family="poisson").fit(small[0], 3 * days, offset=np.log(days))
    assert not model.support_.any()
    assert model.predict(small[0], offset=np.log(2)) == pytest.approx(6)


def test_a_limit_that_stops_the_proof_warns(spikes):
    with pytest.warns(ConvergenceWarning, match="node_limit"):
        model = BestSubsetRegressor(20, node_limit=10).fit(*spikes(20))
    assert model.support_.sum() == 20


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"criterion": "best"}, "criterion"),
        ({"max_nonzeros": -1}, "max_nonzeros"),
        ({"include": ["z"]}, "'z'"),
        ({"exclude": [10]}, "index 10"),
        ({"max_nonzeros": 1, "include": [0, 1]}, "included"),
        ({"positive": 1}, "True or False"),
        ({"bound": "wide"}, "bound"),
    ],
)
def test_a_bad_parameter_raises_value_error_in_fit(frame, options, cause):
    with pytest.raises(ValueError, match=cause):
        BestSubsetRegressor(**options).fit(*frame)


def test_masked_entries_are_refused(small):
    table, response = small
    fitted = BestSubsetRegressor(2).fit(np.ma.masked_invalid(table), response)
    for masked in (np.ma.masked_less(table, -2), list(np.ma.masked_less(table, -2))):
        with pytest.raises(ValueError, match="X has masked"):
            BestSubsetRegressor(2).fit(masked, response)
        with pytest.raises(ValueError, match="X has masked"):
            fitted.predict(masked)
    with pytest.raises(ValueError, match="y has masked"):
        BestSubsetRegressor(2).fit(table, np.ma.masked_less(response, 0))
