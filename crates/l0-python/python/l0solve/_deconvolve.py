"""Spikes in a trace, or in several."""

import re
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _native
from ._checks import Floats
from ._deconvolution import Deconvolution, Event, Stretch
from ._keywords import Checked, Option, checked, takes
from ._options import Search, Terms
from ._results import deliver

if TYPE_CHECKING:
    from distributed import Client
    from typing_extensions import Unpack

AXIS_NAME = re.compile("^t$|time|second|minute|wavel|waven|freq|depth|shift", re.IGNORECASE)


class DeconvolveOptions(Terms, Search, total=False):
    """The options of `deconvolve`."""

    shape: str | None
    preset: Literal["calcium", "seismic", "ultrasound", "peaks"] | None
    events: Annotated[bool, Option(False)]
    vary: str | Sequence[Literal["phase", "width", "tail"]] | None
    mode: Literal["same", "full", "valid", "causal"] | None
    refine_kernel: Annotated[bool, Option(False)]
    share_kernel: Annotated[bool, Option(False)]
    baseline: Literal["none", "constant", "drift"] | None
    breaks: ArrayLike | None
    mask_clipped: bool | tuple[float, float] | None
    sample_rate: float | None
    axis: Annotated[ArrayLike | None, Option(None, _checks.vector)]
    traces: Annotated[
        Literal["rows", "columns"] | None, Option(None, _checks.one_of("rows", "columns"))
    ]
    noise: float | None
    min_magnitude: Annotated[float, Option(0.0)]


@takes(DeconvolveOptions)
def deconvolve(
    signal: ArrayLike,
    kernel: ArrayLike | None = None,
    *,
    client: "Client | None" = None,
    **options: "Unpack[DeconvolveOptions]",
) -> Deconvolution | Any:
    """Finds the best sparse x for signal ≈ numpy.convolve(x, kernel, mode), and proves it.

    With none of `max_nonzeros`, `penalty` and `max_error`, the penalty is chosen from the noise.
    So is the ridge, unless one is given: `ridge=0` turns it off.
    The options that are not listed here, and the exceptions, are those of `solve`.

    Parameters
    ----------
    signal
        The samples, of any length; or several traces, in two dimensions. A sample that is NaN or
        masked is left out, with a warning.
    kernel
        The shape of one spike, whose scale is kept as given.
    shape
        In place of `kernel`: "decay:TAU", "rise-decay:RISE,TAU", "ricker:PERIOD", "gaussian:SIGMA"
        or "lorentzian:WIDTH", in samples, or "step". The name alone estimates them.
    preset
        The options that suit a kind of recording, which others override. "calcium" is an estimated
        decay, x ≥ 0 and a drifting baseline. "seismic" is one Ricker wavelet and one noise level
        for all traces. "ultrasound" is events of any phase, masked clipping and a constant
        baseline. "peaks" is non-negative Gaussian events of any width and tail, on a drift.
    events
        Also list events, whose positions lie between samples.
    vary
        What else each event has of its own: some of "phase", "width" and "tail". Implies `events`.
    mode
        Which part of the convolution the signal is, as in NumPy; "causal" is its start. Default:
        "same", or that of the shape.
    refine_kernel
        Take the kernel for a first guess, and refit it in turn with the spikes.
    share_kernel
        Estimate one kernel for all the traces.
    baseline
        What to fit under the spikes. Default: "none".
    breaks
        Samples, from 0, at which the baseline may jump.
    mask_clipped
        Leave out the samples at the signal's extremes, or at and beyond the limits (low, high).
    sample_rate
        Samples a second, which gives the result its `times`.
    axis
        In its place: each sample's time or wavelength. Default: a data frame's column that is
        named like one, and only rises or only falls.
    traces
        Whether the "rows" or the "columns" are traces. Default: time runs along the longer side.
    noise
        The noise's standard deviation, from which the penalty is chosen. Default: estimated.
    min_magnitude
        A spike has |x_i| at least this.
    time_limit
        For all the traces together; with `client`, for each task.
    client
        A `dask.distributed.Client`, whose workers then share several traces.

    Returns
    -------
    A `Deconvolution`, or a list with one for each trace. A trace that is refused or not reached
    has None there, and gives a warning.

    Examples
    --------
    >>> deconvolve([0, 1, 2, 1, 0, 0, -2, -4, -2], [0.5, 1, 0.5], penalty=0.1).support
    array([2, 7])
    """
    settings = checked(DeconvolveOptions, options)
    settings["kernel"] = None if kernel is None else _checks.vector("kernel", kernel)
    signal, notes = _without_axis(signal, settings)
    if isinstance(signal, np.ma.MaskedArray):
        signal = np.where(np.ma.getmaskarray(signal), np.nan, signal.data)
    samples = _checks.array("signal", signal)
    if samples.ndim not in (1, 2):
        raise ValueError(f"signal must have one or two dimensions; its shape is {samples.shape}")
    if samples.ndim == 1 or (1 in samples.shape and settings["traces"] is None):
        fields, raised = _native.deconvolve(samples.reshape(-1), settings)
        for note in fields["omissions"]:
            warnings.warn(note, RuntimeWarning, stacklevel=2)
        return deliver(_result(fields, notes, settings), raised)

    side = settings["traces"]
    if side is None:
        side = "rows" if samples.shape[1] > samples.shape[0] else "columns"
        notes += [f"took each of the {min(samples.shape)} {side} for a trace; see traces="]
    signals = samples.T if side == "rows" else samples
    found, raised = _several(signals, settings, client)
    for warning in _warnings(found, signals.shape[1] if raised is None else len(found)):
        warnings.warn(warning, RuntimeWarning, stacklevel=2)
    results = [_result(it, notes, settings) if it and "status" in it else None for it in found]
    return deliver(results + [None] * (signals.shape[1] - len(results)), raised)


def _without_axis(signal: Any, settings: Checked) -> tuple[Any, list[str]]:
    """Moves a data frame's column of times or wavelengths into the `settings`."""
    names = list(getattr(signal, "columns", [])) if settings["traces"] != "rows" else []
    for name in filter(lambda it: len(names) > 1 and AXIS_NAME.search(str(it)), names):
        values = _checks.array(f"the column {name!r}", signal[name])
        steps = np.diff(values[~np.isnan(values)])
        if steps.any() and ((steps >= 0).all() or (steps <= 0).all()):
            if settings["axis"] is None and settings["sample_rate"] is None:
                settings["axis"] = values
            note = f"took {name!r} for an axis, and not a trace"
            return signal[[other for other in names if other != name]], [note]
    return signal, []


def _several(
    signals: Floats, settings: Checked, client: Any
) -> tuple[list[Any], BaseException | None]:
    if settings["share_kernel"] or settings["preset"] == "seismic":
        kernel, raised = _native.share_kernel(signals, settings)
        if raised is not None:
            return [], raised
        settings = settings | kernel
    if client is None:
        return _native.deconvolve_many(signals, settings)
    from . import _dask

    return _dask.deconvolve_many(client, signals, settings)


def _warnings(found: list[Any], count: int) -> list[str]:
    said = [f"trace {at}: {it['refusal']}" for at, it in enumerate(found) if it and "refusal" in it]
    solved = [it for it in found if it and "status" in it]
    if (unreached := count - len(solved) - len(said)) > 0:
        said.append(f"{unreached} of {count} traces were not reached")
    if gappy := sum(bool(it["omissions"]) for it in solved):
        said.append(f"missing or clipped samples were left out of {gappy} of {count} traces")
    return said


def _result(fields: dict[str, Any], notes: list[str], settings: Checked) -> Deconvolution:
    del fields["omissions"]
    fields["in_doubt"] = [Stretch(**stretch) for stretch in fields["in_doubt"]]
    if (columns := fields["events"]) is not None:
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        fields["events"] = [Event(**dict(zip(columns, row, strict=True))) for row in rows]
    name = "seconds" if settings["axis"] is None else "time"
    fields["notes"] = notes + fields["notes"]
    return Deconvolution(**fields, _event_columns=columns, _time_name=name)
