import dataclasses
import json
import pickle
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import l0solve

BOXES = {
    "none": ({"bound": "none"}, {}),
    "None": ({"bound": None}, {}),
    "tight": ({"bound": 1.2}, {"lower": -1.2, "upper": 1.2}),
    "nonnegative": ({"bound": "none", "nonnegative": True}, {"lower": 0}),
    "one side": ({"bound": 1.7, "lower": -0.5}, {"lower": -0.5, "upper": 1.7}),
    "each": ({"lower": -np.arange(1, 11) / 5, "upper": [1] * 10},) * 2,
    "ridge": ({"bound": "none", "ridge": 3}, {"ridge": 3}),
}


@pytest.mark.parametrize(("options", "reference"), BOXES.values(), ids=BOXES)
def test_every_formulation_agrees_with_enumeration(small, enumerate_errors, options, reference):
    errors = enumerate_errors(*small, 4, **reference)
    result = l0solve.solve(*small, max_nonzeros=3, **options)
    assert (result.status, result.objective) == ("optimal", pytest.approx(errors[3]))
    price = errors[0] / 5  # No fifth non-zero can pay for itself.
    priced = l0solve.solve(*small, penalty=price, **options)
    assert priced.objective == pytest.approx(min(errors + price * np.arange(5)))
    assert l0solve.solve(*small, max_error=errors[1:3].mean(), **options).objective == 2


def test_the_fields_describe_x(small):
    matrix, response = small
    result = l0solve.solve(matrix, response, max_nonzeros=3)
    assert result.status == "optimal"
    assert result.support.tolist() == np.flatnonzero(result.x).tolist() == [1, 4, 8]
    assert np.array_equal(result.x[result.support], result.coefficients)
    assert result.error == pytest.approx(np.sum((response - matrix @ result.x) ** 2) / 2)
    assert np.array_equal(pickle.loads(pickle.dumps(result)).x, result.x)


def test_the_installed_command_gives_the_same_fields(small, tmp_path):
    np.save(tmp_path / "A.npy", small[0])
    np.save(tmp_path / "y.npy", small[1])
    line = "solve --matrix A.npy --response y.npy --penalty 2 --json"
    printed = json.loads(
        subprocess.check_output([sys.executable, "-m", "l0solve", *line.split()], cwd=tmp_path)
    )
    ours = dataclasses.asdict(l0solve.solve(*small, penalty=2))
    for name in printed.keys() - {"seconds", "notes"}:
        assert ours[name] == pytest.approx(printed[name]), name


def unaligned(values):
    shifted = np.zeros(values.nbytes + 1, np.uint8)[1:].view(np.float64).reshape(values.shape)
    shifted[...] = values
    return shifted


LAYOUTS = {
    "fortran": np.asfortranarray,
    "strided": lambda values: np.repeat(values, 2, axis=-1)[..., ::2],
    "reversed": lambda values: values[::-1].copy()[::-1],
    "unaligned": unaligned,
    "list": np.ndarray.tolist,
    "masked": np.ma.array,
    "decimal": np.vectorize(Decimal),
    "pandas": lambda values: pd.DataFrame(values).squeeze().astype("Int64"),
    "sparse": lambda values: sparse.csr_array(values) if values.ndim == 2 else values,
    **{
        str(kind): lambda values, kind=kind: values.astype(kind)
        for kind in ["int8", "int64", "float16", "float32", "longdouble", ">f8", "object"]
    },
}


@pytest.mark.parametrize("convert", LAYOUTS.values(), ids=LAYOUTS)
def test_any_layout_or_type_gives_the_same_x(small, convert):
    matrix, response = (np.round(4 * values) for values in small)
    given = convert(matrix.copy()), convert(response.copy())
    result = l0solve.solve(*given, max_nonzeros=3)
    assert np.array_equal(result.x, l0solve.solve(matrix, response, max_nonzeros=3).x)
    for after, before in zip(given, (matrix, response), strict=True):
        assert np.array_equal(after.toarray() if sparse.issparse(after) else after, before)


def test_read_only_and_boolean_arrays_are_accepted():
    response = np.broadcast_to(2.0, 3)
    assert l0solve.solve(np.eye(3, dtype=bool), response, max_error=0).objective == 3


def test_a_data_frame_names_the_variables(small):
    frame = pd.DataFrame(small[0], columns=list("abcdefghij"))
    assert l0solve.solve(frame, small[1], max_nonzeros=3).variables == ["b", "e", "i"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"max_nonzeros": None}, "give one of"),
        ({"penalty": 1}, "only one of"),
        ({"max_nonzeros": -1}, "max_nonzeros must be a whole number"),
        ({"max_nonzeros": 1.5}, "max_nonzeros must be a whole number"),
        ({"max_nonzeros": True}, "max_nonzeros must be a whole number"),
        ({"max_nonzeros": None, "penalty": np.nan}, "penalty must be"),
        ({"max_nonzeros": None, "max_error": np.inf}, "finite"),
        ({"A": [1, 2]}, "two dimensions"),
        ({"A": [[1, 2], [3]]}, "A must be an array"),
        ({"A": [["1", "2"], ["3", "4"]]}, "A must be an array"),
        ({"A": [[1, None], [3, 4]]}, "holds None"),
        ({"A": np.eye(2) * 1j, "nonnegative": True}, "nonnegative cannot be used with complex"),
        ({"quadratic": np.eye(2)}, "either A and y"),
        ({"A": [[1, 2], [np.inf, 4]]}, "inf at row 2, column 1"),
        ({"A": [[1, np.nan], [np.nan, 4]]}, "every row is NaN"),
        ({"A": np.zeros((2, 0))}, "empty"),
        ({"A": np.ma.masked_equal(np.eye(2), 0)}, "masked"),
        ({"y": [1, 2, 3]}, "3 values"),
        ({"y": 1}, "one, two or three dimensions"),
        ({"y": [[1, 2]]}, "each response is a column"),
        ({"y": [[1, 2], [3, np.inf]]}, "inf at row 2, column 2"),
        ({"y": np.eye(2), "checkpoint": "file"}, "one response"),
        ({"bound": "big"}, "bound must be"),
        ({"bound": -1}, "bound must be"),
        ({"lower": 1}, "at most 0"),
        ({"upper": [1, 2, 3]}, "3 values"),
        ({"lower": -1, "nonnegative": True}, "not both"),
        ({"nonnegative": "no"}, "True or False"),
        ({"ridge": "1"}, "ridge must be"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"gap": 2}, "from 0 to 1"),
        ({"threads": 0}, "threads must be"),
        ({"algorithm": "fast"}, "algorithm must be"),
        ({"algorithm": "paper", "bound": None}, "finite bounds"),
        ({"start": [1]}, "1 values"),
        ({"checkpoint": 3}, "must be a path"),
        ({"checkpoint_interval": 3}, "needs a checkpoint"),
        ({"client": "cluster"}, "client must be"),
    ],
)
def test_bad_input_raises_value_error_with_the_cause(change, cause):
    with pytest.raises(ValueError, match=cause):
        l0solve.solve(**{"A": np.eye(2), "y": [1, 2], "max_nonzeros": 1, **change})


def test_huge_limits_are_no_limits(small):
    result = l0solve.solve(*small, max_nonzeros=10**30, time_limit=np.inf, node_limit=1e30)
    assert (result.status, len(result.support)) == ("optimal", 10)


def test_an_infeasible_problem_has_no_x(small):
    result = l0solve.solve(*small, max_error=1e-3)
    assert result.status == "infeasible"
    assert np.isnan(result.x).all()
    assert result.least_error == pytest.approx(np.linalg.lstsq(*small, rcond=None)[1][0] / 2)


@pytest.mark.parametrize(
    ("limit", "value"), [("time_limit", 0.1), ("node_limit", 20), ("gap", 0.99)]
)
def test_a_limit_is_a_status(spikes, limit, value):
    result = l0solve.solve(*spikes(20), max_nonzeros=20, **{limit: value})
    assert result.status.startswith(limit)
    assert result.lower_bound < result.objective < np.inf


def test_the_papers_algorithm_keeps_a_start(small):
    best = l0solve.solve(*small, max_nonzeros=3)
    options = {"max_nonzeros": 3, "algorithm": "paper", "node_limit": 0}
    assert l0solve.solve(*small, **options).objective > best.objective
    assert l0solve.solve(*small, **options, start=best.x).objective == pytest.approx(best.objective)


@pytest.mark.parametrize("count", [0, 1, 7])
def test_each_column_of_y_is_solved_in_order(small, count):
    matrix, responses = small[0], np.random.default_rng(2).normal(size=(25, count))
    together = [result.objective for result in l0solve.solve(matrix, responses, max_nonzeros=2)]
    alone = [l0solve.solve(matrix, y, max_nonzeros=2).objective for y in responses.T]
    assert together == pytest.approx(alone)


def test_the_same_call_resumes_from_a_checkpoint(spikes, tmp_path):
    problem, path = spikes(8, columns=60), tmp_path / "search.checkpoint"
    # A stated box makes it one search. A chosen one adds the nodes of an attempt with none.
    goal = {"max_nonzeros": 8, "bound": 10.0, "threads": 1}
    whole = l0solve.solve(*problem, **goal, checkpoint=tmp_path / "whole")
    options = {**goal, "checkpoint": path, "node_limit": whole.nodes // 3}
    sittings = [l0solve.solve(*problem, **options) for _ in range(12)]
    assert sittings[0].status == "node_limit"
    assert sittings[-1].status == whole.status
    assert sittings[-1].objective == pytest.approx(whole.objective)

    saved = path.read_bytes()
    with pytest.raises(ValueError, match="another problem"):
        l0solve.solve(*problem, max_nonzeros=7, bound=10.0, checkpoint=path)
    assert path.read_bytes() == saved


def test_a_search_in_a_chosen_box_resumes_on_all_cores(spikes, tmp_path):
    problem, goal = spikes(8, columns=60), {"max_nonzeros": 8}
    whole = l0solve.solve(*problem, **goal, threads=1, checkpoint=tmp_path / "whole")
    # Most of those nodes are the attempt with no box, which a limit cuts short and no file holds.
    goal["checkpoint"], limit = tmp_path / "search.checkpoint", whole.nodes // 30
    sittings = [l0solve.solve(*problem, **goal, node_limit=limit) for _ in range(60)]
    assert sittings[0].status == "node_limit"
    assert sittings[-1].status.startswith("optimal")
    assert sittings[-1].objective == pytest.approx(whole.objective)
    assert l0solve.solve(*problem, **goal).status == whole.status


def test_only_numpy_is_needed():
    script = """
import sys
sys.modules.update(dict.fromkeys(["sklearn", "scipy", "pandas", "distributed"]))
from l0solve import *
print(solve([[1, 0], [0, 1]], [1, 2], max_nonzeros=1).support)
from l0solve import BestSubsetRegressor
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout == "[1]\n"
    assert "needs scikit-learn" in run.stderr
