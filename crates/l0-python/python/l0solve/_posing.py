"""The bodies of `solve`: from its arguments to the native module's, and from its fields back."""

import warnings
from typing import Any

import numpy as np

from . import _checks, _constraints, _image, _native, _rows
from ._checks import Floats
from ._keywords import Checked
from ._results import Result, deliver

# The caller of `solve`, from the functions that it calls.
CALLER = 3


def of_form(form: Any, settings: Checked, client: Any, notes: list[str]) -> Result:
    """Solves for a quadratic form."""
    matrix = _checks.array("quadratic", form)
    if matrix.ndim != 2:
        raise ValueError(f"quadratic must have two dimensions; its shape is {matrix.shape}")
    _constraints.resolve(settings, form, matrix.shape[1])
    linear = np.zeros(matrix.shape[1]) if settings["linear"] is None else settings["linear"]
    settings |= {"is_quadratic": True, "quadratic": None}
    fields, raised = _one(matrix, linear[:, None], settings, client, notes)
    return deliver(_result(fields, form, notes), raised)


def of_rows(A: Any, y: Any, settings: Checked, client: Any, notes: list[str]) -> Any:
    """Solves for a matrix and its responses."""
    matrix, imaginary = _checks.parts("A", A)
    # An image may be mapped from a file, and is converted only a block at a time.
    is_image = isinstance(y, np.ndarray) and y.ndim == 3
    response, other = (y, None) if is_image else _checks.parts("y", y)
    if matrix.ndim != 2:
        raise ValueError(f"A must have two dimensions; its shape is {matrix.shape}")
    if response.ndim not in (1, 2, 3):
        raise ValueError(f"y must have one, two or three dimensions; its shape is {response.shape}")
    _constraints.resolve(settings, A, matrix.shape[1])
    is_shared, excluded = settings["shared_support"], settings["exclude"] or []
    if is_shared and response.ndim != 2:
        raise ValueError("shared_support takes responses as columns, so y must have two dimensions")
    if excluded:
        matrix = matrix.copy()
        matrix[:, excluded] = 0.0

    def many(matrix: Floats, responses: Floats) -> tuple[list[Any], BaseException | None]:
        if client is None:
            return _native.solve_many(matrix, responses, settings)
        from . import _dask

        return _dask.solve_many(client, matrix, responses, settings)

    if response.ndim > 1 and not is_shared and settings["checkpoint"] is not None:
        raise ValueError("checkpoint takes one response, so y must have one dimension")
    is_complex = imaginary is not None or other is not None
    notes += _rows.matrix_notes(matrix, A)
    if response.ndim == 3:
        if is_complex:
            raise ValueError("an image cannot be fitted with complex data")
        return _image.solve(matrix, response, many, settings, getattr(A, "columns", None), notes)
    _rows.check(response, rows=len(matrix))
    notes += _rows.response_notes(response)
    matrix, response = _rows.move_gaps(matrix, response)
    _rows.warn_of_gaps(response, stacklevel=CALLER)
    columns = _rows.as_columns(response)
    if is_complex:
        settings["imaginary"] = np.zeros(matrix.shape) if imaginary is None else imaginary
        others = 0 * columns + (0 if other is None else _rows.as_columns(other))
        columns = np.stack([columns, others], axis=1).reshape(2 * len(columns), -1)
    if response.ndim == 2 and not is_shared:
        found, raised = many(matrix, columns)
        each = zip(found, map(_rows.gap_notes, response.T), strict=False)
        return deliver([_result(fields, A, notes + own) for fields, own in each], raised)
    fields, raised = _one(matrix, columns, settings, client, notes)
    notes += _rows.gap_notes(response.T.reshape(-1))
    return deliver(_result(fields, A, notes, matrix.shape[1] if is_shared else None), raised)


def _one(
    matrix: Floats, responses: Floats, settings: Checked, client: Any, notes: list[str]
) -> tuple[dict[str, Any], BaseException | None]:
    if client is None:
        (fields, poor, unsaved), raised = _native.solve(matrix, responses, settings, None)
    else:
        from . import _dask

        (fields, poor, unsaved), raised = _dask.solve(client, matrix, responses, settings)
    notes += [poor] if poor else []
    if unsaved is not None:
        warnings.warn(unsaved, RuntimeWarning, stacklevel=CALLER + 1)
    return fields, raised


def _result(
    fields: dict[str, Any], matrix: object, notes: list[str], shared: int | None = None
) -> Result:
    """`shared` is the number of columns, if the responses share them."""
    if "imaginary" in fields:
        fields["x"] = np.array(fields["x"]).view(np.complex128)
    if shared is not None:
        x, support = fields["x"].reshape(-1, shared).T, np.unique(fields["support"] % shared)
        fields |= {"x": x, "support": support, "coefficients": x[support].real}
        fields |= {"imaginary": x[support].imag} if "imaginary" in fields else {}
    labels = getattr(matrix, "columns", None)
    variables = None if labels is None else [labels[i] for i in fields["support"].tolist()]
    return Result(**fields, variables=variables, notes=notes)
