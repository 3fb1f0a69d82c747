"""Proven best sparse least-squares fits.

`solve` fits a matrix problem, `regress` selects the variables of a data frame, and `deconvolve`
finds the spikes of a trace. `BestSubsetRegressor` and `BestSubsetClassifier` are scikit-learn
estimators, and need the `sklearn` extra. `SindyOptimizer` is for PySINDy.
"""

import importlib
from typing import TYPE_CHECKING

from ._deconvolution import Deconvolution, Event, Stretch
from ._deconvolve import deconvolve
from ._image import Maps
from ._inference import Estimate, Estimates, Stability
from ._model import Model, Selected
from ._native import __version__
from ._progress import Progress
from ._regress import regress
from ._results import Result
from ._solve import solve
from ._subsets import Subsets

# Without the estimators, so that `import *` needs no scikit-learn.
__all__ = [
    "Deconvolution",
    "Estimate",
    "Estimates",
    "Event",
    "Maps",
    "Model",
    "Progress",
    "Result",
    "Selected",
    "Stability",
    "Stretch",
    "Subsets",
    "__version__",
    "deconvolve",
    "regress",
    "solve",
]

# The names that need an extra: their modules, and what to install.
_SKLEARN = "scikit-learn 1.6 or later: pip install -U scikit-learn"
_ESTIMATORS = {
    "BestSubsetClassifier": ("._classifier", _SKLEARN),
    "BestSubsetRegressor": ("._estimator", _SKLEARN),
    "SindyOptimizer": ("._sindy", "PySINDy 2 or later: pip install -U pysindy"),
}

if TYPE_CHECKING:
    from ._classifier import BestSubsetClassifier as BestSubsetClassifier
    from ._estimator import BestSubsetRegressor as BestSubsetRegressor
    from ._sindy import SindyOptimizer as SindyOptimizer
else:

    def __getattr__(name: str) -> type:
        if name not in _ESTIMATORS:
            raise AttributeError(f"module 'l0solve' has no attribute {name!r}")
        module, needs = _ESTIMATORS[name]
        try:
            return getattr(importlib.import_module(module, __name__), name)
        except ImportError as error:
            raise ImportError(f"{name} needs {needs}") from error
