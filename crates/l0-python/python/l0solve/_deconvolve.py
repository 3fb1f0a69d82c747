"""Spikes in a trace, or in several."""

import warnings
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _native
from ._checks import Floats
from ._deconvolution import Deconvolution, Stretch
from ._keywords import Checked, Option, checked, takes
from ._options import Search, Terms
from ._results import deliver

if TYPE_CHECKING:
    from distributed import Client
    from typing_extensions import Unpack


class DeconvolveOptions(Terms, Search, total=False):
    """The options of `deconvolve`."""

    shape: str | None
    preset: Literal["calcium"] | None
    mode: Literal["same", "full", "valid", "causal"] | None
    refine_kernel: Annotated[bool, Option(False)]
    share_kernel: Annotated[bool, Option(False)]
    baseline: Literal["none", "constant", "drift"] | None
    mask_clipped: Annotated[bool | tuple[float, float], Option(False)]
    sample_rate: float | None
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
    The options that are not listed here, and the exceptions, are those of `solve`.

    Parameters
    ----------
    signal
        The samples, of any length; or several traces, in two dimensions. A sample that is NaN or
        masked is left out, with a warning.
    kernel
        The shape of one spike, whose scale is kept as given.
    shape
        In place of `kernel`: "decay:TAU", "rise-decay:RISE,TAU", "ricker:PERIOD" or
        "gaussian:SIGMA", in samples. The name alone estimates them.
    preset
        "calcium" is an estimated decay, x ≥ 0 and a drifting baseline. Other options override it.
    mode
        Which part of the convolution the signal is, as in NumPy; "causal" is its start. Default:
        "same", or that of the shape.
    refine_kernel
        Take the kernel for a first guess, and refit it in turn with the spikes.
    share_kernel
        Estimate one kernel for all the traces.
    baseline
        What to fit under the spikes. Default: "none".
    mask_clipped
        Leave out the samples at the signal's extremes, or at and beyond the limits (low, high).
    sample_rate
        Samples a second, which gives the result its `times`.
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
    if isinstance(signal, np.ma.MaskedArray):
        signal = np.where(np.ma.getmaskarray(signal), np.nan, signal.data)
    samples = _checks.array("signal", signal)
    if samples.ndim not in (1, 2):
        raise ValueError(f"signal must have one or two dimensions; its shape is {samples.shape}")
    if samples.ndim == 1 or (1 in samples.shape and settings["traces"] is None):
        fields, raised = _native.deconvolve(samples.reshape(-1), settings)
        for note in fields["omissions"]:
            warnings.warn(note, RuntimeWarning, stacklevel=2)
        return deliver(_result(fields, []), raised)

    side, notes = settings["traces"], []
    if side is None:
        side = "rows" if samples.shape[1] > samples.shape[0] else "columns"
        notes = [f"took each of the {min(samples.shape)} {side} for a trace; see traces="]
    signals = samples.T if side == "rows" else samples
    found, raised = _several(signals, settings, client)
    for warning in _warnings(found, signals.shape[1] if raised is None else len(found)):
        warnings.warn(warning, RuntimeWarning, stacklevel=2)
    results = [_result(it, notes) if it and "status" in it else None for it in found]
    return deliver(results + [None] * (signals.shape[1] - len(results)), raised)


def _several(
    signals: Floats, settings: Checked, client: Any
) -> tuple[list[Any], BaseException | None]:
    if settings["share_kernel"]:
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


def _result(fields: dict[str, Any], notes: list[str]) -> Deconvolution:
    del fields["omissions"]
    in_doubt = [Stretch(**stretch) for stretch in fields.pop("in_doubt")]
    return Deconvolution(**fields | {"notes": notes + fields["notes"]}, in_doubt=in_doubt)
