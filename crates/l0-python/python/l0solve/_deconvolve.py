"""Spikes in a trace, or in several."""

import re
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


def _clipping(name: str, value: Any) -> list[float] | None:
    if isinstance(value, (bool, np.bool_)):
        return [] if value else None
    limits: list[float] = _checks.array(name, value).ravel().tolist()
    if len(limits) != 2:
        raise ValueError(f"{name} must be True, False or a pair (low, high); got {value!r}")
    return limits


class DeconvolveOptions(Terms, Search, total=False):
    """The options of `deconvolve`. `deconvolve.rs` reads them."""

    shape: Annotated[str | None, Option(_checks.text)]
    preset: Annotated[Literal["calcium"] | None, Option(_checks.text)]
    mode: Annotated[Literal["same", "full", "valid", "causal"] | None, Option(_checks.text)]
    refine_kernel: Annotated[bool, Option(_checks.flag, False)]
    share_kernel: Annotated[bool, Option(_checks.flag, False)]
    baseline: Annotated[Literal["none", "constant", "drift"] | None, Option(_checks.text)]
    mask_clipped: Annotated[bool | tuple[float, float], Option(_clipping, False)]
    sample_rate: Annotated[float | None, Option(_checks.number)]
    traces: Annotated[Literal["rows", "columns"] | None, Option(_checks.one_of("rows", "columns"))]
    noise: Annotated[float | None, Option(_checks.number)]
    min_magnitude: Annotated[float, Option(_checks.number, 0.0)]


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
        for remark in (remark for remark, is_left_out in fields["remarks"] if is_left_out):
            warnings.warn(remark, RuntimeWarning, stacklevel=2)
        return deliver(_result(fields, settings, []), raised)

    side, notes = settings["traces"], []
    if side is None:
        side = "rows" if samples.shape[1] > samples.shape[0] else "columns"
        notes = [f"took each of the {min(samples.shape)} {side} for a trace; see traces="]
    signals = samples.T if side == "rows" else samples
    found, raised = _several(signals, settings, client)
    for warning in _warnings(found, signals.shape[1] if raised is None else len(found)):
        warnings.warn(warning, RuntimeWarning, stacklevel=2)
    results = [_result(it, settings, notes) if isinstance(it, dict) else None for it in found]
    return deliver(results + [None] * (signals.shape[1] - len(results)), raised)


def _several(
    signals: Floats, settings: Checked, client: Any
) -> tuple[list[Any], BaseException | None]:
    if settings["share_kernel"]:
        (kernel, shape, mode), raised = _native.share_kernel(signals, settings)
        if raised is not None:
            return [], raised
        given = {"kernel": kernel if shape is None else None, "shape": shape, "mode": mode}
        settings = settings | given | {"refine_kernel": False}
    if client is None:
        return _native.deconvolve_many(signals, settings, None)
    from . import _dask

    return _dask.deconvolve_many(client, signals, settings)


def _warnings(found: list[Any], count: int) -> list[str]:
    said = [f"trace {index}: {it}" for index, it in enumerate(found) if isinstance(it, str)]
    solved = [it for it in found if isinstance(it, dict)]
    if (unreached := count - len(solved) - len(said)) > 0:
        said.append(f"{unreached} of {count} traces were not reached")
    if gappy := sum(any(is_left_out for _, is_left_out in it["remarks"]) for it in solved):
        said.append(f"missing or clipped samples were left out of {gappy} of {count} traces")
    return said


def _result(fields: dict[str, Any], settings: Checked, notes: list[str]) -> Deconvolution:
    solved, rate = fields.pop("solved"), settings["sample_rate"]
    in_doubt = [Stretch(*stretch) for stretch in fields.pop("in_doubt")]
    notes = notes + [_in_our_spelling(remark) for remark, _ in fields.pop("remarks")]
    times = None if rate is None else solved["support"] / rate
    return Deconvolution(**solved, **fields, in_doubt=in_doubt, times=times, notes=notes)


def _in_our_spelling(remark: str) -> str:
    remark = re.sub(r"--baseline (\w+)", r'baseline="\1"', remark)
    return re.sub(r"--(\w+)-(\w+)", r"\1_\2=True", remark).replace("--", "")
