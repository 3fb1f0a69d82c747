"""Spikes in a trace."""

from typing import TYPE_CHECKING, Annotated, Literal

from numpy.typing import ArrayLike

from . import _checks, _native
from ._deconvolution import Deconvolution, Stretch
from ._keywords import Option, checked, takes
from ._options import Search, Terms
from ._results import deliver

if TYPE_CHECKING:
    from typing_extensions import Unpack


class DeconvolveOptions(Terms, Search, total=False):
    """The options of `deconvolve`. `deconvolve.rs` reads them."""

    mode: Annotated[Literal["same", "full", "valid"], Option(_checks.text, "same")]
    noise: Annotated[float | None, Option(_checks.number)]


@takes(DeconvolveOptions)
def deconvolve(
    signal: ArrayLike, kernel: ArrayLike, **options: "Unpack[DeconvolveOptions]"
) -> Deconvolution:
    """Finds the best sparse x for signal ≈ numpy.convolve(x, kernel, mode), and proves it.

    With none of `max_nonzeros`, `penalty` and `max_error`, the penalty is chosen from the noise.
    The options that are not listed here, and the exceptions, are those of `solve`.

    Parameters
    ----------
    signal
        The samples, of any length.
    kernel
        The shape of one spike, whose scale is kept as given.
    mode
        Which part of the convolution the signal is, as in NumPy.
    noise
        The noise's standard deviation, from which the penalty is chosen. Default: estimated.

    Examples
    --------
    >>> deconvolve([0, 1, 2, 1, 0, 0, -2, -4, -2], [0.5, 1, 0.5], penalty=0.1).support
    array([2, 7])
    """
    settings = checked(DeconvolveOptions, options)
    samples, taps = _checks.vector("signal", signal), _checks.vector("kernel", kernel)
    fields, raised = _native.deconvolve(samples, taps, settings)
    solved, stretches = fields.pop("solved"), fields.pop("in_doubt")
    in_doubt = [Stretch(*stretch) for stretch in stretches]
    return deliver(Deconvolution(**solved, **fields, in_doubt=in_doubt), raised)
