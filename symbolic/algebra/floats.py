"""Fast, uncertified evaluation at many points at once, for searches. Undefined values are NaN."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
import sympy
from sympy import Expr, Symbol

from symbolic.algebra.evaluate import Evaluator
from symbolic.expressions.nodes import Maximum, Minimum, PerronRoot, PerronVector, RealRoot, square
from symbolic.expressions.tree import Definitions


def stacked(rows: Sequence[Sequence[Any]]) -> np.ndarray:
    """A matrix whose entries are arrays, as an array of matrices."""
    entries = np.broadcast_arrays(*(entry for row in rows for entry in row))
    return np.stack(entries, axis=-1).reshape(*entries[0].shape, len(rows), len(rows[0]))


def eigenvalues(matrices: np.ndarray) -> np.ndarray:
    """The eigenvalues of each matrix; NaN for a matrix with an undefined entry."""
    defined = np.isfinite(matrices).all(axis=(-2, -1))[..., None]
    return np.where(defined, np.linalg.eigvals(np.where(defined[..., None], matrices, 0.0)), np.nan)


def perron_root(*entries: Any) -> np.ndarray:
    return np.abs(eigenvalues(stacked(square(entries)))).max(axis=-1)


def perron_vector(index: Any, *entries: Any) -> np.ndarray:
    matrices = stacked(square(entries))
    defined = np.isfinite(matrices).all(axis=(-2, -1))
    values, vectors = np.linalg.eig(np.where(defined[..., None, None], matrices, 0.0))
    vector = np.take_along_axis(vectors, values.real.argmax(axis=-1)[..., None, None], axis=-1)[..., 0].real
    return np.where(defined, vector[..., int(index)] / vector.sum(axis=-1), np.nan)


def real_root(index: Any, *coefficients: Any) -> np.ndarray:
    degree = len(coefficients) - 1
    rows: list[list[Any]] = [[float(i == j + 1) for j in range(degree - 1)] for i in range(degree)]
    companion = [[*row, -c / coefficients[-1]] for row, c in zip(rows, coefficients, strict=False)]
    roots = eigenvalues(stacked(companion))
    root = np.sort(np.where(roots.imag == 0, roots.real, np.nan), axis=-1)[..., int(index)]
    for _ in range(2):  # a root far smaller than the others comes out of the eigenvalues with few digits
        value, slope = coefficients[-1], 0.0
        for coefficient in reversed(coefficients[:-1]):
            value, slope = value * root + coefficient, slope * root + value
        root = root - np.where(slope == 0, 0.0, value / slope)
    return root


_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sympy.Pow: np.power,
    sympy.exp: np.exp,
    sympy.log: np.log,
    type(sympy.E): lambda: np.float64(np.e),
    type(sympy.zoo): lambda: np.float64(np.nan),
    type(sympy.nan): lambda: np.float64(np.nan),
    Maximum: lambda *args: reduce(np.maximum, args),
    Minimum: lambda *args: reduce(np.minimum, args),
    PerronRoot: perron_root,
    PerronVector: perron_vector,
    RealRoot: real_root,
}


class Floats(Evaluator):
    """Evaluates over NumPy arrays of values."""

    _sizes: "_Sizes | None" = None

    def __call__(self, expression: Expr) -> Any:
        with np.errstate(all="ignore"):
            return self.walk(expression)

    def number(self, numerator: int, denominator: int) -> Any:
        try:
            return np.float64(numerator / denominator)
        except OverflowError:
            return np.float64(np.nan)

    def function(self, node: Expr) -> Any:
        return self.apply(_FUNCTIONS, node)

    def relative(self, expression: Expr) -> Any:
        """The value over what it would be if no terms cancelled: in [-1, 1], whatever the units."""
        self._sizes = self._sizes or _Sizes(self)
        with np.errstate(all="ignore"):
            return self(expression) / (self._sizes(expression) + 1e-300)


def floats_at(definitions: Definitions, point: Mapping[Symbol, Expr]) -> Floats:
    """An evaluator at one exact point."""
    plain = Floats({}, {})
    return Floats(definitions, {symbol: plain(value) for symbol, value in point.items()})


class _Sizes(Evaluator):
    def __init__(self, values: Floats) -> None:
        super().__init__(values.definitions, {})
        self.values = values

    def compute(self, node: Expr) -> Any:
        if (
            node.is_Symbol
            or node.is_Add
            or node.is_Mul
            or (node.is_Pow and node.exp.is_Integer and node.exp > 0)
        ):
            return super().compute(node)
        return self.unknown(node)

    def unknown(self, symbol: Expr) -> Any:
        return np.abs(self.values.walk(symbol))
