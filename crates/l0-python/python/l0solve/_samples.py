"""What the estimators make of features that are named, and of the samples' weights."""

from typing import Any

import numpy as np

from . import _checks
from ._checks import Floats


def indices(option: str, features: Any, names: list[str]) -> list[int]:
    """The places of features that are given by index or by name."""
    listed = [] if features is None else [features] if np.isscalar(features) else list(features)
    for feature in listed:
        if isinstance(feature, str) and feature not in names:
            raise ValueError(f"{option} names {feature!r}, which is not a feature of X")
    return [names.index(it) if isinstance(it, str) else _checks.count(option, it) for it in listed]


def each(name: str, values: Any, samples: int) -> Floats | None:
    """One value for each sample."""
    if values is None:
        return None
    given = _checks.array(name, values)
    if given.shape not in ((), (samples,)):
        raise ValueError(f"{name} has shape {given.shape}, but X has {samples} samples")
    return np.full(samples, given)


def are_counts(weights: Floats) -> bool:
    """Whether the weights are whole numbers, which stand for repeated rows."""
    return bool(np.all(np.isfinite(weights) & (weights >= 0) & (weights == weights.round())))


def merge_repeats(table: Floats, rest: Floats, counts: Floats | None) -> Floats | None:
    """Counts that put repeated samples on one row, if so few are distinct that they fit exactly.

    `rest` is what else must be equal. A resampled wide table would otherwise pass for a tall one,
    and get a model that interpolates.
    """
    rows = np.arange(len(table)) if counts is None else np.flatnonzero(counts)
    first_of: dict[bytes, int] = {}
    totals = np.zeros(len(table))
    for row in rows.tolist():
        first = first_of.setdefault(table[row].tobytes() + rest[row].tobytes(), row)
        if len(first_of) > table.shape[1] + 1:
            return counts
        totals[first] += 1 if counts is None else counts[row]
    return counts if len(first_of) == len(rows) else totals
