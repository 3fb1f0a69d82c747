"""What `deconvolve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ._results import Result


class Stretch(NamedTuple):
    """The samples `signal[start:end]`, where a fit better by up to `gap` is not ruled out."""

    start: int
    end: int
    gap: float


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Deconvolution(Result):
    """A `Result` whose `support` holds the spikes' positions.

    Attributes
    ----------
    noise
        The noise's standard deviation, stated or estimated. None if a sparsity was stated.
    penalty
        The price of a spike, stated or chosen. None with `max_nonzeros` or `max_error`.
    windows
        The number of windows whose bounds add up to the lower bound.
    in_doubt
        With a penalty, where the proof is incomplete.
    """

    noise: float | None
    penalty: float | None
    windows: int
    in_doubt: list[Stretch]

    def _facts(self) -> Mapping[str, object]:
        return {**super()._facts(), "noise": self.noise, "penalty": self.penalty}

    def _columns(self) -> Mapping[str, Any]:
        return {"position": self.support, "amplitude": self.coefficients}
