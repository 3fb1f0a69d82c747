"""What `regress` returns."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _frames, _native
from ._checks import Floats
from ._display import Displayed
from ._inference import Estimates, Stability
from ._model import Family, Model, Selected
from ._results import Status


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Subsets(Displayed):
    """The best models of each size, one of them selected.

    Attributes
    ----------
    status
        The weakest status of any model, or of any fold of cross-validation.
    models
        By size, and then by rank.
    selected, selection
        The best model by `criterion`, and what is proven of it.
    estimates
        Its coefficients with standard errors, intervals and ratios.
    stability
        With `bootstrap`, how often resamples select the same terms.
    dispersion
        The negative binomial's θ, which every model and proof is for.
    criterion
        What was asked for, unless a note says that it had no scores.
    target, family
        The name of the predicted column, and its distribution.
    classes
        How a binomial target spells 0 and 1.
    rows, dropped_rows
        How many rows were fitted, and how many had a missing value.
    notes
        What to know about the table and the search.
    nodes, seconds
        The work of the search.
    """

    status: Status
    models: list[Model]
    selected: Model
    selection: Selected
    estimates: Estimates
    stability: Stability | None
    dispersion: float | None
    criterion: str
    target: str
    family: Family
    classes: list[str] | None
    rows: int
    dropped_rows: int
    notes: list[str]
    nodes: int
    seconds: float
    # How the table was read, and for each variable of a model, the predictors that multiply to it.
    _encoding: object
    _missing: list[str]
    _sources: dict[int, list[int]]

    @property
    def coefficients(self) -> dict[str, float]:
        """The selected model's coefficients by name, without its `intercept`."""
        return dict(zip(self.selected.variables, self.selected.coefficients.tolist(), strict=True))

    def predict(self, table: Any, model: Model | None = None) -> Floats:
        """The mean of the target in each row of `table`: if binomial, the probability of 1.

        In Cox's family it is the hazard, relative to that of the average row.

        `model` is one of `models`, by default the selected one. Columns are matched by name, and
        only those that it uses must be there. A row that lacks one of their values gets NaN. A
        level of theirs that the fit never saw raises `ValueError`.
        """
        model = model or self.selected
        if model not in self.models:
            raise ValueError("model must be one of this result's models")
        columns = _frames.columns("table", table)
        x, offset, faults = _native.new_rows(columns, self._encoding, self._missing)
        sources = [self._sources[variable] for variable in model.support.tolist()]
        for source in sorted(faults.keys() & set().union(*sources)):
            raise ValueError(faults[source])
        rows = {"x": x, "offset": offset, "sources": sources, "family": self.family}
        means = _native.predict(vars(model) | rows)
        if gaps := np.count_nonzero(np.isnan(means)):
            message = f"{gaps} of {len(means)} rows lack a value that the model needs, and get NaN"
            warnings.warn(message, stacklevel=2)
        return means

    def _facts(self) -> Mapping[str, object]:
        return {
            "status": self.selection.status,
            "each size": None if self.status == self.selection.status else self.status,
            "target": self.target,
            "family": None if self.family == "gaussian" else self.family,
            "dispersion": self.dispersion,
            "rows": f"{self.rows:,}",
            f"selected by {self.criterion}": self.selected.terms or "no terms",
            "seconds": f"{self.seconds:.3g}",
        }

    def _columns(self) -> Mapping[str, Any]:
        ranks = ["rank"] if any(model.rank != 1 for model in self.models) else []
        misfit = "rss" if self.family == "gaussian" else "deviance"
        proofs = [] if self.status == "optimal" else ["status", "gap"]
        fields = ["size", *ranks, misfit, "r2", self.criterion, *proofs, "terms"]
        return {field: [getattr(model, field) for model in self.models] for field in fields}
