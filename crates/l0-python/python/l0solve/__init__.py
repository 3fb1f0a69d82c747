"""Proven best sparse least-squares fits.

`solve` fits a matrix problem and `deconvolve` finds the spikes of a trace. `BestSubsetRegressor`
is a scikit-learn estimator, and needs the `sklearn` extra.
"""

from typing import TYPE_CHECKING

from ._deconvolution import Deconvolution, Stretch
from ._deconvolve import deconvolve
from ._image import Maps
from ._model import Model
from ._native import __version__
from ._progress import Progress
from ._results import Result
from ._solve import solve

# Without the estimator, so that `import *` needs no scikit-learn.
__all__ = [
    "Deconvolution",
    "Maps",
    "Model",
    "Progress",
    "Result",
    "Stretch",
    "__version__",
    "deconvolve",
    "solve",
]

if TYPE_CHECKING:
    from ._estimator import BestSubsetRegressor as BestSubsetRegressor
else:

    def __getattr__(name: str) -> type:
        if name != "BestSubsetRegressor":
            raise AttributeError(f"module 'l0solve' has no attribute {name!r}")
        try:
            from ._estimator import BestSubsetRegressor
        except ImportError as error:
            message = f"{name} needs scikit-learn 1.6 or later: pip install -U scikit-learn"
            raise ImportError(message) from error
        return BestSubsetRegressor
