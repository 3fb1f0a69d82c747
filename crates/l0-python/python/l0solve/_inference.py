"""What is said of the selected model beyond its fit."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any

from ._display import Displayed, percent


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """One coefficient, as if its model had been chosen before seeing the data.

    Attributes
    ----------
    variable, coefficient
        Its name, or "(intercept)", and its value.
    standard_error, lower, upper
        With Wald's 95 % interval. None under a ridge or limits, and where it separates.
    ratio
        Outside least squares, its exponential: the odds, rate or hazard ratio.
    """

    variable: str
    coefficient: float
    standard_error: float | None
    lower: float | None
    upper: float | None
    ratio: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Estimates(Displayed):
    """A sequence of `Estimate`, which prints as a table and has `to_frame`."""

    _all: list[Estimate]

    def __getitem__(self, index: int) -> Estimate:
        return self._all[index]

    def __iter__(self) -> Iterator[Estimate]:
        return iter(self._all)

    def __len__(self) -> int:
        return len(self._all)

    def _facts(self) -> Mapping[str, object]:
        return {"caution": "errors and intervals ignore the selection, and so are too narrow"}

    def _columns(self) -> Mapping[str, Any]:
        table = {it.name: [getattr(row, it.name) for row in self] for it in fields(Estimate)}
        if all(ratio is None for ratio in table["ratio"]):
            del table["ratio"]
        return table


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Stability(Displayed):
    """How often the selection is repeated on resamples of the rows.

    Attributes
    ----------
    resamples
        How many were searched.
    selected
        The share of them that selected exactly the selected model.
    terms
        For each term, the share of them that selected it, the largest first.
    """

    resamples: int
    selected: float
    terms: dict[str, float]

    def _facts(self) -> Mapping[str, object]:
        return {"resamples": self.resamples, "the selected model": percent(self.selected)}

    def _columns(self) -> Mapping[str, Any]:
        return {"term": list(self.terms), "share": list(self.terms.values())}


def inferred(found: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the native module's fields that are about the selected model."""
    stability = found.get("stability")
    if stability is not None:
        ranked = sorted(stability["terms"], key=lambda it: -it["share"])
        stability = Stability(**stability | {"terms": {it["term"]: it["share"] for it in ranked}})
    estimates = Estimates(_all=[Estimate(**it) for it in found["estimates"]])
    return {"estimates": estimates, "stability": stability, "dispersion": found.get("dispersion")}
