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


@dataclass(frozen=True, kw_only=True)
class Event:
    """An echo or a peak. Each figure has its standard error beside it, as `position_error`.

    With an `axis` or a `sample_rate`, the time, area, width and tail are in its units.

    Attributes
    ----------
    position, time
        In samples, counted as a spike's is, and on the axis. With a tail, of the highest point.
    amplitude, height
        Its height over the kernel's, and in the signal's units. With a phase, of the envelope.
    area, width
        Its integral, and its full width at half its height.
    phase, stretch, tail
        If they vary: in radians; times the kernel's width; and the tail's mean delay, which is
        negative for a peak that fronts.
    """

    position: float
    position_error: float
    time: float | None = None
    time_error: float | None = None
    amplitude: float
    amplitude_error: float
    height: float
    height_error: float
    area: float
    area_error: float
    width: float
    width_error: float
    phase: float | None = None
    phase_error: float | None = None
    stretch: float | None = None
    stretch_error: float | None = None
    tail: float | None = None
    tail_error: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Deconvolution(Result):
    """A `Result` whose `support` holds the spikes' positions.

    Attributes
    ----------
    noise
        The noise's standard deviation, stated or estimated. None if a sparsity was stated.
    penalty
        The price of a spike, stated or chosen. None with `max_nonzeros` or `max_error`.
    ridge
        The ridge in the objective, stated or chosen.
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
        Each spike's position on the `axis`, or in seconds if a `sample_rate` was given.
    events, event_fit
        If they were asked for: the events, and their sum with the baseline. They are a local
        optimum; the status and the bound are those of the spikes. `to_frame()` then lists them.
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
    ridge: float = 0.0
    events: list[Event] | None = None
    event_fit: Floats | None = None
    _event_columns: Mapping[str, Floats] | None = None
    _time_name: str = "seconds"

    def _facts(self) -> Mapping[str, object]:
        local = "a local optimum; the status and the bound are those of the spikes"
        events = None if self.events is None else f"{len(self.events):,}, {local}"
        own = {"noise": self.noise, "penalty": self.penalty, "ridge": self.ridge or None}
        return {"events": events, **super()._facts(), **own, "shape": self.shape}

    def _columns(self) -> Mapping[str, Any]:
        if self._event_columns is not None:
            return self._event_columns
        times = {} if self.times is None else {self._time_name: self.times}
        return {"position": self.support, **times, "amplitude": self.coefficients}
