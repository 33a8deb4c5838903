"""The roots with no closed form, in double precision, for whole arrays of arguments at once.

Each is NaN where it is undefined or an argument is not finite.
"""

from math import isqrt
from typing import Any

import numpy as np

# Rounding splits a double root by about the square root of the machine's precision.
_NEARLY_REAL = 1e-7


def _stacked(entries: tuple[Any, ...]) -> tuple[np.ndarray, np.ndarray]:
    """The arguments along a last axis, with zeros where one is not finite, and where all are."""
    scalar = all(isinstance(entry, float) for entry in entries)
    stack = np.array(entries) if scalar else np.stack(np.broadcast_arrays(*entries), axis=-1).astype(float)
    finite = np.isfinite(stack).all(axis=-1)
    return np.where(finite[..., None], stack, 0.0), finite


def _matrices(entries: tuple[Any, ...]) -> tuple[np.ndarray, np.ndarray]:
    stack, finite = _stacked(entries)
    size = isqrt(len(entries))
    return stack.reshape(*finite.shape, size, size), finite


def perron_root(*entries: Any) -> Any:
    matrices, finite = _matrices(entries)
    return np.where(finite, np.abs(np.linalg.eigvals(matrices)).max(axis=-1), np.nan)[()]


def perron_vector(index: float, *entries: Any) -> Any:
    matrices, finite = _matrices(entries)
    values, vectors = np.linalg.eig(matrices)
    # By real part, not modulus: a cyclic matrix has other eigenvalues just as large.
    largest = values.real.argmax(axis=-1)
    vector = np.abs(np.take_along_axis(vectors, largest[..., None, None], axis=-1)[..., 0])
    return np.where(finite, vector[..., int(index)] / vector.sum(axis=-1), np.nan)[()]


def _real_roots(coefficients: np.ndarray) -> np.ndarray:
    """Each row's real roots in order, then NaN. The last coefficient of a row is not zero."""
    count, degree = coefficients.shape[0], coefficients.shape[1] - 1
    companion = np.zeros((count, degree, degree))
    companion[:, 1:, :-1] = np.eye(degree - 1)
    companion[:, 0, :] = -coefficients[:, -2::-1] / coefficients[:, -1:]
    found = np.linalg.eigvals(np.nan_to_num(companion))
    real = np.where(np.abs(found.imag) <= _NEARLY_REAL * np.abs(found), found.real, np.nan)
    columns = coefficients.T[:, :, None]
    slopes = np.polynomial.polynomial.polyder(columns)
    for _ in range(3):  # Newton's method restores the digits of a root far smaller than the others
        value = np.polynomial.polynomial.polyval(real, columns, tensor=False)
        moved = real - value / np.polynomial.polynomial.polyval(real, slopes, tensor=False)
        better = np.abs(np.polynomial.polynomial.polyval(moved, columns, tensor=False)) < np.abs(value)
        real = np.where(better & (found.imag == 0), moved, real)
    return np.sort(real, axis=-1)


def real_root(index: float, *coefficients: Any) -> Any:
    stack, finite = _stacked(coefficients)
    rows = stack.reshape(-1, len(coefficients))
    degrees = ((rows != 0) * np.arange(len(coefficients))).max(axis=-1)
    result = np.full(len(rows), np.nan)
    with np.errstate(all="ignore"):
        for degree in np.unique(degrees[degrees > index]):
            result[degrees == degree] = _real_roots(rows[degrees == degree, : degree + 1])[:, int(index)]
    return result.reshape(finite.shape)[()]
