import itertools
import pickle
import warnings

import numpy as np
import pysindy as ps
import pytest
from scipy.integrate import solve_ivp
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning

from l0solve import SindyOptimizer

LORENZ = [{"x": -10, "y": 10}, {"x": 28, "y": -1, "x z": -1}, {"z": -8 / 3, "x y": 1}]


@pytest.fixture(scope="module")
def trajectory():
    def slope(_, state):
        x, y, z = state
        return [10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z]

    times = np.arange(0, 10, 0.002)
    states = solve_ivp(slope, (0, 10), [-8, 8, 27], t_eval=times, rtol=1e-10).y.T
    return states + 0.01 * np.random.default_rng(0).normal(size=states.shape)


def identify(trajectory, optimizer, degree=5):
    model = ps.SINDy(optimizer=optimizer, feature_library=ps.PolynomialLibrary(degree))
    model.fit(trajectory, t=0.002, feature_names=["x", "y", "z"])
    names = model.get_feature_names()
    return [{names[at]: row[at] for at in np.flatnonzero(row)} for row in model.coefficients()]


@pytest.mark.parametrize(
    "sizes", [{"target_sparsity": 7}, {"target_sparsity": None, "group_sparsity": (2, 3, 2)}]
)
def test_the_lorenz_system_is_recovered(trajectory, sizes):
    optimizer = SindyOptimizer(**sizes, regression_timeout=None)
    assert identify(trajectory, optimizer) == [pytest.approx(it, rel=0.02) for it in LORENZ]
    assert (optimizer.status_, optimizer.complexity) == ("optimal", 7)


@pytest.mark.parametrize("normalize_columns", [False, True])
def test_lorenz_keeps_its_energy_when_asked(trajectory, normalize_columns):
    # Of the 10 features, x·y is the sixth and x·z the seventh.
    lhs = np.zeros((1, 3, 10))
    lhs[0, 1, 6] = lhs[0, 2, 5] = 1
    equalities = {"constraint_lhs": lhs.reshape(1, -1), "constraint_rhs": [0]}
    optimizer = SindyOptimizer(7, alpha=0, normalize_columns=normalize_columns, **equalities)
    found = identify(trajectory, optimizer, degree=2)
    assert found == [pytest.approx(it, rel=0.02) for it in LORENZ]
    assert found[1]["x z"] == pytest.approx(-found[2]["x y"], rel=1e-10)


@pytest.mark.parametrize("has_equality", [False, True])
def test_inequalities_are_those_of_pysindy(trajectory, has_equality):
    # The first equation's weight of y is at most 9, and the second's of x at most, or just, 30.
    lhs = np.zeros((2, 3, 10))
    lhs[0, 0, 2] = lhs[1, 1, 1] = 1
    rows = {"constraint_lhs": lhs.reshape(2, -1), "constraint_rhs": [9, 30]}
    kinds = {"equality_constraints": has_equality, "constraint_separation_index": 1}
    optimizer = SindyOptimizer(7, inequality_constraints=True, **rows, **kinds)
    found = identify(trajectory, optimizer, degree=2)
    assert found[0]["y"] == pytest.approx(9)
    assert found[1]["x"] == pytest.approx(30) if has_equality else found[1]["x"] < 29


def test_it_works_in_an_ensemble_and_is_copied(trajectory):
    optimizer = pickle.loads(pickle.dumps(clone(SindyOptimizer()).set_params(target_sparsity=7)))
    found = identify(trajectory, ps.EnsembleOptimizer(optimizer, bagging=True, n_models=3), 2)
    assert list(map(set, found)) == list(map(set, LORENZ))


def least_by_enumeration(features, slopes, total, limits, lhs, rhs, alpha):
    matrix = np.vstack([np.kron(np.eye(3), features), np.sqrt(alpha) * np.eye(12)])
    response, least = np.append(slopes.T, np.zeros(12)), np.inf
    for support in map(list, itertools.combinations(range(12), min(total, sum(limits)))):
        if any(np.bincount(np.array(support) // 4, minlength=3) > limits):
            continue
        a, c = matrix[:, support], lhs[:, support]
        system = np.block([[a.T @ a, c.T], [c, np.zeros((len(c), len(c)))]])
        x = np.linalg.lstsq(system, np.append(a.T @ response, rhs))[0][: len(support)]
        if np.allclose(c @ x, rhs):
            least = min(least, np.sum((response - a @ x) ** 2))
    return least


@pytest.mark.parametrize("seed", range(24))
def test_sizes_and_equalities_agree_with_enumeration(seed):
    random = np.random.default_rng(seed)
    features, slopes = random.normal(size=(12, 4)), random.normal(size=(12, 3))
    total, alpha = int(random.integers(2, 7)), [0, 2.0][seed % 2]
    limits = random.integers(1, 4, size=3) if seed % 4 < 3 else [4, 4, 4]
    lhs, rhs = np.zeros((seed % 3, 12)), random.integers(0, 2, size=seed % 3)
    for row in lhs:
        row[random.choice(12, 2, replace=False)] = [1, -2]
    by_feature = lhs.reshape(-1, 3, 4).swapaxes(1, 2).reshape(-1, 12)
    order, given = ("feature", by_feature) if seed > 12 else ("target", lhs)
    optimizer = SindyOptimizer(total, limits, alpha, None, given, rhs, order)
    found = optimizer.fit(features, slopes).coef_
    # From its own answer, so that a start is tried too.
    assert optimizer.set_params(initial_guess=found).fit(features, slopes).coef_ == pytest.approx(
        found
    )
    objective = np.sum((slopes - features @ found.T) ** 2) + alpha * np.sum(found**2)
    least = least_by_enumeration(features, slopes, total, limits, lhs, rhs, alpha)
    assert (optimizer.status_, objective) == ("optimal", pytest.approx(least))
    assert lhs @ found.ravel() == pytest.approx(rhs)


def test_a_timeout_leaves_a_model_and_a_warning():
    random = np.random.default_rng(0)
    optimizer = SindyOptimizer(40, regression_timeout=0.2)
    with pytest.warns(ConvergenceWarning, match="time_limit"):
        optimizer.fit(random.normal(size=(200, 120)), random.normal(size=(200, 2)))
    assert 30 < optimizer.complexity <= 40
    assert optimizer.gap_ > 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"target_sparsity": None}, "give target_sparsity or"),
        ({"group_sparsity": (1, 2)}, "each of the 3 targets"),
        ({"alpha": -1}, "alpha must be"),
        ({"constraint_lhs": np.eye(6)}, "need constraint_lhs, constraint_rhs"),
        ({"constraint_lhs": np.eye(5), "constraint_rhs": np.ones(5)}, r"must have \(5, 6\)"),
        ({"constraint_lhs": np.eye(6), "constraint_rhs": np.ones(6)}, "there is no model"),
    ],
)
def test_bad_parameters_are_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        SindyOptimizer(**options).fit(np.eye(4, 2), np.ones((4, 3)))


def test_a_ridge_that_decides_the_terms_is_warned_of():
    field = np.random.default_rng(0).uniform(0.5, 1.5, 200)
    for size, right in [(1.0, True), (1e-3, False)]:
        library = np.column_stack([np.ones(200), size * field, (size * field) ** 2])
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = SindyOptimizer(target_sparsity=1).fit(library, -2 * library[:, 1])
        assert bool(found.ind_[0, 1]) == right
        assert any("decides the terms" in str(it.message) for it in caught) != right


def test_equalities_hold_in_each_member_of_a_library_ensemble():
    library = np.random.default_rng(1).normal(size=(100, 5))
    equalities = {"constraint_lhs": [[0, 1, 0, 1, 0], [0, 0, 0, 0, 1]], "constraint_rhs": [3, 1]}
    optimizer = SindyOptimizer(target_sparsity=3, **equalities)
    ensemble = ps.EnsembleOptimizer(optimizer, library_ensemble=True, n_models=30)
    ensemble.fit(library, library @ [0, 1, 0, 2, 1])
    members = np.vstack(ensemble.coef_list)
    assert members[:, 1] + members[:, 3] == pytest.approx(3)
    assert set(members[:, 4].round(9)) <= {0, 1}
