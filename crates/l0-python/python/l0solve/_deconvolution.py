"""What `deconvolve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ._checks import Floats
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
        The number of stretches into which the proof divides the trace.
    in_doubt
        With a penalty, where the proof is incomplete.
    kernel, shape
        The kernel that the proof holds for, stated or estimated, and its shape if it has one.
    baseline
        The baseline under each sample, or None. The proof holds for this one.
    fitted
        The spikes convolved with the kernel, plus the baseline.
    times
        Each spike's position in seconds, if a `sample_rate` was given.
    """

    noise: float | None
    penalty: float | None
    windows: int
    in_doubt: list[Stretch]
    kernel: Floats
    shape: str | None
    baseline: Floats | None
    fitted: Floats
    times: Floats | None

    def _facts(self) -> Mapping[str, object]:
        own = {"noise": self.noise, "penalty": self.penalty, "shape": self.shape}
        return {**super()._facts(), **own}

    def _columns(self) -> Mapping[str, Any]:
        times = {} if self.times is None else {"seconds": self.times}
        return {"position": self.support, **times, "amplitude": self.coefficients}
