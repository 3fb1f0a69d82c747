"""An optimizer for PySINDy."""

import functools
import inspect
import math
import time
import warnings
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pysindy.optimizers import BaseOptimizer, EnsembleOptimizer
from sklearn.exceptions import ConvergenceWarning

from . import _checks
from ._allocation import Part, allocate
from ._checks import Floats
from ._results import Result
from ._solve import solve
from ._targets import Targets, linked

# Seconds that a search needs before it has any solution.
FIRST_GUESS = 0.05
# A ridge under this share of every column's sum of squares is taken not to decide any term.
FAINT_RIDGE = 1e-4


class SindyOptimizer(BaseOptimizer):  # type: ignore[misc]
    """The provably best sparse equations. It takes the parameters of PySINDy's `MIOSR`.

    It minimises ‖Ẋ - ΘWᵀ‖² + alpha·‖W‖² over the coefficients W, with no limit on their sizes.

    Parameters
    ----------
    target_sparsity : int or None, default=5
        The most non-zeros in all the equations together.
    group_sparsity : sequence of int, default=None
        The most non-zeros in each equation. `target_sparsity` applies too, unless it is None.
    alpha : float, default=0.01
        The ridge, in the units of a sum of squares of Θ. `fit` warns if it decides the terms.
    regression_timeout : float or None, default=10
        The seconds after which `fit` keeps the best model so far, with a `ConvergenceWarning`.
    constraint_lhs, constraint_rhs : arrays, default=None
        C, of shape (n_constraints, n_targets * n_features), and d of the equalities Cw = d.
    inequality_constraints, equality_constraints : bool, default=False
        As in PySINDy's `ConstrainedSR3`: with the first, the constraints are Cw ≤ d. With both,
        only the rows before `constraint_separation_index` are, and the others are equalities.
    constraint_separation_index : int, default=None
    constraint_order : {"target", "feature"}, default="target"
        Whether C's columns run through the first target's features, or the first feature's targets.
    normalize_columns : bool, default=False
        Whether the ridge applies to the coefficients of unit-norm columns. The constraints are
        always in the original units.
    copy_X : bool, default=True
    initial_guess : array of shape (n_targets, n_features), default=None
        Coefficients to start from.
    verbose : bool, default=False
        Whether to show the progress of long searches.
    unbias : bool, default=False
        Whether to refit the chosen terms with no ridge. Not with constraints.
    threads : int, default=None
        If None, all cores.

    Attributes
    ----------
    coef_, ind_ : ndarray of shape (n_targets, n_features)
        The coefficients, and which of them are not zero.
    status_ : str
        What is proven, as in `Result.status`.
    gap_ : float
        The share of the objective by which it may miss the optimum.
    """

    def __init__(
        self,
        target_sparsity: int | None = 5,
        group_sparsity: Sequence[int] | None = None,
        alpha: float = 0.01,
        regression_timeout: float | None = 10,
        constraint_lhs: ArrayLike | None = None,
        constraint_rhs: ArrayLike | None = None,
        constraint_order: Literal["target", "feature"] = "target",
        normalize_columns: bool = False,
        copy_X: bool = True,
        initial_guess: Floats | None = None,
        verbose: bool = False,
        unbias: bool = False,
        threads: int | None = None,
        inequality_constraints: bool = False,
        equality_constraints: bool = False,
        constraint_separation_index: int | None = None,
    ) -> None:
        super().__init__(normalize_columns=normalize_columns, copy_X=copy_X, unbias=unbias)
        self.target_sparsity = target_sparsity
        self.group_sparsity = group_sparsity
        self.alpha = alpha
        self.regression_timeout = regression_timeout
        self.constraint_lhs = constraint_lhs
        self.constraint_rhs = constraint_rhs
        self.constraint_order = constraint_order
        self.initial_guess = initial_guess
        self.verbose = verbose
        self.threads = threads
        self.inequality_constraints = inequality_constraints
        self.equality_constraints = equality_constraints
        self.constraint_separation_index = constraint_separation_index

    def set_params(self, **parameters: Any) -> "SindyOptimizer":
        """As in scikit-learn. PySINDy's own returns nothing, which breaks a grid search."""
        super().set_params(**parameters)
        return self

    def _reduce(self, x: Floats, y: Floats) -> None:
        shape = y.shape[1], x.shape[1]
        total, limits = self._sizes(*shape)
        lhs, rhs = self._equalities(*shape)
        timeout = math.inf if self.regression_timeout is None else self.regression_timeout
        deadline = time.monotonic() + _checks.number("regression_timeout", timeout)
        ridge = _checks.number("alpha", self.alpha)
        options: dict[str, Any] = {
            "bound": "none",
            "threads": self.threads,
            "progress": bool(self.verbose),
        }

        def search(ridge: float, targets: Targets, size: int | None) -> Result:
            matrix, response, problem = targets.problem(size, self.initial_guess)
            # Past the deadline, a size still gets the solver's first guess.
            left = deadline - time.monotonic()
            limit = {"time_limit": left} if left > FIRST_GUESS else {"node_limit": 1}
            return solve(matrix, response, ridge=ridge, **(problem | options | limit))

        # The triangle has the same fits and errors as the samples, in far fewer rows.
        triangle = np.asarray(np.linalg.qr(np.column_stack([x, y]), mode="r"))
        sets = linked(
            triangle[:, : shape[1]],
            triangle[:, shape[1] :],
            limits,
            (lhs, rhs, self._are_inequalities(len(rhs))),
        )

        def parted(ridge: float) -> list[Part]:
            return [Part(functools.partial(search, ridge, it), min(it.most, total)) for it in sets]

        parts = parted(ridge)
        results, bound = allocate(parts, total)
        if results is None:
            cause = "there is no model" if math.isinf(bound) else "no model was found in time"
            raise ValueError(f"{cause} that is so sparse and meets the constraints")

        self.coef_: Floats = np.zeros(shape)
        for targets, result in zip(sets, results, strict=True):
            self.coef_[targets.indices] = targets.coefficients(result.x)
        objective = sum(result.objective for result in results)
        self.gap_ = max(1 - bound / objective, 0.0) if objective > 0 else 0.0
        searched = results + [result for part in parts for result in part.solved]
        ends = {it.status.replace("node", "time") for it in searched if "limit" in it.status}
        self.status_ = max(ends, default="optimal")
        if self.status_ != "optimal":
            message = (
                f"The search ended with status {self.status_!r} and a gap of {self.gap_:.2%}, so "
                "the model is the best found but is not proven to be the best."
            )
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        if ridge > FAINT_RIDGE * np.min(np.sum(x**2, axis=0)):
            self._warn_of_ridge(triangle, allocate(parted(0.0), total)[0])

    def _warn_of_ridge(self, triangle: Floats, plain: Sequence[Result] | None) -> None:
        """Warns if the `plain` results, with no ridge, halve the error of the chosen terms."""
        x, y = np.hsplit(triangle, [self.coef_.shape[1]])
        error = 0.0
        for response, chosen in zip(y.T, self.coef_ != 0, strict=True):
            basis = np.linalg.qr(x[:, chosen])[0]
            error += np.sum((response - basis @ (basis.T @ response)) ** 2) / 2
        if plain and error > 2 * sum(it.objective for it in plain) + 1e-12 * np.sum(y**2):
            message = (
                f"The ridge alpha={self.alpha:g} decides the terms: others fit more than twice as "
                "well. It has the units of the library, so lower it or set normalize_columns=True."
            )
            warnings.warn(message, stacklevel=3)

    def _sizes(self, targets: int, features: int) -> tuple[int, list[int]]:
        """The most non-zeros in all, and for each target."""
        total, each = self.target_sparsity, self.group_sparsity
        if total is None and each is None:
            raise ValueError("give target_sparsity or group_sparsity")
        if each is not None and np.shape(each) != (targets,):
            raise ValueError(f"group_sparsity must have a size for each of the {targets} targets")
        sizes = [features] * targets if each is None else each
        limits = [min(_checks.count("group_sparsity", it), features) for it in sizes]
        return sum(limits) if total is None else _checks.count("target_sparsity", total), limits

    def _are_inequalities(self, rows: int) -> NDArray[np.bool_]:
        if not _checks.flag("inequality_constraints", self.inequality_constraints):
            return np.zeros(rows, bool)
        if rows == 0:
            raise ValueError("inequality_constraints needs constraint_lhs and constraint_rhs")
        index = self.constraint_separation_index if self.equality_constraints else rows
        return np.arange(rows) < _checks.count("constraint_separation_index", index)

    def _equalities(self, targets: int, features: int) -> tuple[Floats, Floats]:
        """C, by equality, target and feature, for the columns that `_reduce` gets; and d."""
        order = _checks.one_of("target", "feature")("constraint_order", self.constraint_order)
        if self.constraint_lhs is None and self.constraint_rhs is None:
            return np.zeros((0, targets, features)), np.zeros(0)
        if self.constraint_lhs is None or self.constraint_rhs is None or self.unbias:
            raise ValueError("constraints need constraint_lhs, constraint_rhs and unbias=False")
        lhs = np.atleast_2d(_checks.array("constraint_lhs", self.constraint_lhs))
        rhs = _checks.vector("constraint_rhs", np.atleast_1d(self.constraint_rhs))
        kept, width = _ensemble_columns(features)
        if lhs.shape != (expected := (len(rhs), targets * width)):
            raise ValueError(f"constraint_lhs has shape {lhs.shape}, but must have {expected}")
        if order == "target":
            lhs = lhs.reshape(-1, targets, width)
        else:
            lhs = lhs.reshape(-1, width, targets).swapaxes(1, 2)
        # A feature that was dropped is 0, and a constraint on such features alone says nothing.
        stays = lhs[..., kept].any(axis=(1, 2)) | ~lhs.any(axis=(1, 2))
        lhs, rhs = lhs[..., kept], rhs * stays
        return lhs / np.linalg.norm(self.Theta_, axis=0) if self.normalize_columns else lhs, rhs


def _ensemble_columns(features: int) -> tuple[Any, int]:
    """The places of the features in the whole library, and the size of that.

    `EnsembleOptimizer` passes on the features that it kept but not which they are, so that is read
    from its own call.
    """
    frame = inspect.currentframe()
    while frame is not None:
        scope = frame.f_locals
        if isinstance(scope.get("self"), EnsembleOptimizer) and "keep_inds" in scope:
            return scope["keep_inds"], scope["n_features"]
        frame = frame.f_back
    return slice(None), features
