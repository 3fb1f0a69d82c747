"""Pairing pandas objects by their labels, as the command pairs files."""

import warnings
from typing import Any


class Aligner:
    """Pairs by label if `is_on`, and otherwise warns where that would differ from by position."""

    def __init__(self, is_on: bool, advice: str = "pass align=True", stacklevel: int = 3) -> None:
        self._is_on, self._advice, self._stacklevel = is_on, advice, stacklevel
        self.notes: list[str] = []

    def pair(self, given: Any, labels: Any, names: tuple[str, str], axis: str = "index") -> Any:
        """`given` with its `axis` in the order of `labels`. `names` are their owner and `given`."""
        own, (owner, name) = getattr(given, axis, None), names
        if not (hasattr(own, "equals") and hasattr(labels, "equals")) or labels.equals(own):
            return given
        assert own is not None
        is_same_set = len(own) == len(labels) and set(own) == set(labels)
        if not self._is_on:
            if is_same_set:
                self.notes.append(
                    f"{owner} and {name} have the same labels in another order, but are paired by "
                    f"position; to pair them by label, {self._advice}"
                )
                warnings.warn(self.notes[-1], UserWarning, stacklevel=self._stacklevel)
            return given
        for label in labels[~labels.isin(own)][:1]:
            raise ValueError(f"{name} lacks the label {label!r} of {owner}, so they cannot align")
        is_used = own.isin(labels)
        if not is_used.all():
            self.notes.append(
                f"used the {is_used.sum()} of {len(own)} labels of {name} that {owner} has"
            )
        given, own = given.loc(axis=axis)[is_used], own[is_used]
        if own.equals(labels):
            return given
        for side, index in ((name, own), (owner, labels)):
            for label in index[index.duplicated()][:1]:
                raise ValueError(f"{side} repeats the label {label!r}, so {name} cannot align")
        return given.reindex(labels, axis=axis)
