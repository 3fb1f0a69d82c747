"""Best subsets of a data frame."""

import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _frames, _native
from ._inference import inferred
from ._keywords import Option, checked, takes
from ._model import Family, Model, Selected
from ._options import Bound, Search
from ._results import deliver
from ._subsets import Subsets

if TYPE_CHECKING:
    from typing_extensions import Unpack

Criterion: TypeAlias = Literal["bic", "ebic", "aic", "aicc", "cp", "adjr2", "cv"]
Names: TypeAlias = str | Iterable[str]


def _name(name: str, value: Any) -> str:
    return str(value)


def _names(name: str, value: Any) -> list[str]:
    return [str(it) for it in (value if np.iterable(value) and not np.isscalar(value) else [value])]


def _groups(name: str, value: Any) -> list[list[str]]:
    groups = list(value) if np.iterable(value) else [value]
    if any(map(np.isscalar, groups)):
        raise ValueError(f"{name} must be a list of lists of columns; got {value!r}")
    return [_names(name, group) for group in groups]


def _references(name: str, value: Any) -> list[str]:
    if not isinstance(value, Mapping):
        return _names(name, value)
    return [f"{column}={level}" for column, level in value.items()]


class ModelOptions(Search, total=False):
    """Which models to look for."""

    family: Family | None
    dispersion: float | None
    method: Annotated[Literal["exhaustive", "forward", "backward", "seqrep"], Option("exhaustive")]
    max_size: int | None
    size: int | None
    best: Annotated[int, Option(1)]
    selected_only: Annotated[bool, Option(False)]
    select: Criterion | None
    folds: Annotated[int, Option(10)]
    bootstrap: int | None
    seed: Annotated[int, Option(0)]
    hierarchy: Annotated[bool, Option(False)]
    intercept: Annotated[bool, Option(True)]
    bound: Annotated[Bound | Literal["default"], Option("default", _checks.bound)]
    lower: Annotated[ArrayLike | None, Option(None, _checks.side)]
    upper: Annotated[ArrayLike | None, Option(None, _checks.side)]
    nonnegative: Annotated[bool, Option(False)]
    ridge: Annotated[float, Option(0.0)]


class RegressOptions(ModelOptions, total=False):
    """With the parts that a table's columns play."""

    weights: Annotated[str | None, Option(None, _name)]
    offset: Annotated[str | None, Option(None, _name)]
    event: Annotated[str | None, Option(None, _name)]
    trials: Annotated[str | None, Option(None, _name)]
    reference: Annotated[Mapping[str, Any] | Names, Option((), _references)]
    impute: Annotated[bool, Option(False)]
    fold_by: Annotated[str | None, Option(None, _name)]
    include: Annotated[Names, Option((), _names)]
    exclude: Annotated[Names, Option((), _names)]
    categorical: Annotated[Names, Option((), _names)]
    factors: Annotated[Literal["levels", "whole"], Option("levels")]
    groups: Annotated[Iterable[Iterable[str]], Option((), _groups)]
    interactions: Annotated[bool, Option(False)]
    missing: Annotated[str | float | Iterable[str | float], Option((), _names)]


@takes(RegressOptions)
def regress(table: Any, target: str, **options: "Unpack[RegressOptions]") -> Subsets:
    """Finds the best regression model by a criterion and the best of each size, and proves them.

    Text and categorical columns become indicators named "column=level". Rows with a missing value
    in a column in use are dropped, with a warning, unless `impute` fills it.

    Parameters
    ----------
    table
        A pandas or polars data frame, or a dictionary of columns.
    target
        The column to predict. Each column that no option names is a predictor.
    family
        "gaussian", the default; "binomial" for two classes; "poisson" or "negative-binomial" for
        counts; or "cox" for times.
    event, trials, dispersion
        For "cox", the column that is 1 where a time ended in the event. For "binomial", the column
        of trials that the target counts successes out of. For "negative-binomial", the θ of its
        variance mean + mean²/θ, which by default is estimated.
    method
        "forward", "backward" and "seqrep" search stepwise, and prove nothing.
    max_size, size
        Every size up to this one, or this one only. A size counts terms, without the intercept. By
        default the criterion sets the sizes of a large table, and the search ends after 20 seconds.
    best
        How many models of each size to list.
    select
        "bic", "ebic", "aic", "aicc", "cp", "adjr2" or "cv". By default "bic", or "ebic" with fewer
        than two rows for each column.
    selected_only
        Whether to find only the selected model, or the `best` best by the criterion.
    folds, seed, fold_by
        The number of folds of "cv", what deals the rows into them, and a column whose equal values
        stay in one fold.
    bootstrap
        Repeats the selection on so many resamples, which `seed` decides, for `stability`.
    include, exclude
        Columns, indicators or products that are in every model, or in none.
    categorical
        Columns of numbers to turn into indicators.
    reference
        For some columns, the level that is the baseline in place of the first in sorted order.
    impute
        Whether a missing level becomes a level, and a missing number the median with an indicator.
    factors
        With "whole", the indicators of one column are one term.
    groups
        Lists of columns that are each one term.
    interactions, hierarchy
        Adds the product "a:b" of each pair of terms; lets one enter only with both its parents.
    weights, offset
        The columns that multiply each row's deviance, and that add to its linear predictor.
    intercept
        Whether models have one.
    bound, lower, upper, nonnegative
        Limits on the coefficients, as in `solve`. By default there is none where none is needed.
    ridge
        Adds ridge·‖coefficients‖² to the residual sum of squares, or to the deviance.
    missing
        Words or numbers that stand for a missing value, besides NaN and None.
    time_limit, node_limit, gap, threads, algorithm, progress
        As in `solve`.

    Examples
    --------
    >>> table = {"town": list("ababab"), "size": [1, 2, 3, 4, 5, 7], "price": [3, 9, 7, 13, 11, 19]}
    >>> found = regress(table, target="price")
    >>> found.selected.terms, found.predict({"size": [10], "town": ["b"]}).round(6)
    (['town=b', 'size'], array([25.]))
    """
    settings = checked(RegressOptions, options)
    columns, missing = _frames.columns("table", table), settings["missing"] or []
    settings["categorical"] = (settings["categorical"] or []) + _frames.categorical(table)
    (found, (encoding, sources)), raised = _native.regress_frame(
        columns, str(target), missing, settings
    )
    for note in found.pop("omissions") + _baselines(table, encoding, settings["reference"] or []):
        warnings.warn(note, stacklevel=2)
    models = [Model(**fields) for fields in found["models"]]
    found |= {"models": models, "selected": models[found["selected"]]}
    found |= {"selection": Selected(**found["selection"]), **inferred(found)}
    return deliver(Subsets(**found, _encoding=encoding, _sources=sources, _missing=missing), raised)


def _baselines(table: Any, encoding: Any, references: list[str]) -> list[str]:
    """A warning for each pandas category whose own first level is not its baseline."""
    notes, orders = [], _frames.category_orders(table)
    for _, name, levels, *_ in encoding[0]:
        if levels and not any(it.lower().startswith(f"{name}=".lower()) for it in references):
            spelt = (_frames.spelling(it, levels) for it in orders.get(name, []))
            first = next((it for it in spelt if it in levels), levels[0])
            if first != levels[0]:
                notes.append(
                    f"the baseline of {name!r} is {levels[0]!r}, the first in sorted order, and "
                    f"not its first category; pass reference={ {name: first} } for that"
                )
    return notes
