"""Certified evaluation: exact rationals where possible, else Arb balls that hold the true value."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, reduce
from math import isfinite
from typing import Any, TypeAlias

import numpy as np
import sympy
from flint import acb_mat, acb_poly, arb, arb_mat, ctx, fmpq, fmpq_mat, fmpq_poly
from sympy import Expr, Rational, Symbol

from symbolic.algebra.evaluate import Evaluator, MissingValue
from symbolic.expressions.nodes import Maximum, Minimum, PerronRoot, PerronVector, RealRoot, square
from symbolic.expressions.tree import Definitions

Number: TypeAlias = Any  # fmpq or arb
Point = Mapping[Symbol, Expr]
PRECISION = 320
_EXACT_UP_TO = 6
_SHARP_UP_TO = 24


def precise() -> Any:
    """A context, or a decorator, in which ball arithmetic keeps about a hundred digits."""
    return ctx.workprec(PRECISION)


def sign_of(number: Number) -> int | None:
    """-1, 0 or 1 if that is certain, else None."""
    return 1 if number > 0 else -1 if number < 0 else 0 if number == 0 else None


def to_float(number: Number) -> float | None:
    """The nearest float. A tiny ball around zero is zero; a wide one has no value."""
    if isinstance(number, arb):
        if not number.is_finite():
            return None
        if number.rel_accuracy_bits() < 40:
            return 0.0 if abs(number) < 1e-60 else None
    with precise():
        value = float(arb(number).mid())
    return value if isfinite(value) else None


def real_roots(coefficients: list[Number]) -> list[Number]:
    """The distinct real roots of c0 + c1*z + ..., in rising order. Rational ones are exact."""
    if all(isinstance(c, fmpq) for c in coefficients):
        roots = []
        for factor, _ in fmpq_poly(coefficients).factor()[1]:
            if factor.degree() == 1:
                roots.append(-factor[0] / factor[1])
            else:
                roots += [root.real for root, _ in factor.complex_roots() if root.imag.is_zero()]
        return sorted(roots, key=lambda root: arb(root).mid())
    try:
        balls = acb_poly(coefficients).roots(tol=1e-60, maxprec=4 * PRECISION)
    except ValueError:
        raise ArithmeticError("the roots cannot be told apart") from None
    # A root is real if its mirror image can be no other root.
    near = [ball for ball in balls if ball.imag.contains(0)]
    if any(sum(ball.conjugate().overlaps(other) for other in balls) > 1 for ball in near):
        raise ArithmeticError("the roots cannot be told apart")
    return sorted((ball.real for ball in near), key=lambda root: root.mid())


def _real_root(index: fmpq, *coefficients: Number) -> Number:
    roots = real_roots(list(coefficients))
    if index >= len(roots):
        raise ArithmeticError("there is no such root")
    return roots[int(index)]


def _extreme(choose: Callable[..., Any], name: str) -> Callable[..., Number]:
    def pair(a: Number, b: Number) -> Number:
        return choose(a, b) if a <= b or b <= a else getattr(arb(a), name)(arb(b))

    return lambda *args: reduce(pair, args)


_largest = _extreme(max, "max")


def _enclosed_root(rows: list[list[Number]]) -> Number | None:
    """Between the least and the greatest (K*x)/x, for a positive x near the Perron vector (Collatz, Wielandt)."""
    matrix = arb_mat(rows)
    values, vectors = np.linalg.eig(np.array([[float(entry) for entry in row] for row in matrix.tolist()]))
    top = values.real.argmax()
    vector = arb_mat([[abs(float(entry.real))] for entry in vectors[:, top]])
    shifted = arb_mat((np.eye(len(rows)) * values[top].real * (1 + 1e-13)).tolist()) - matrix
    for _ in range(6 if len(rows) <= _SHARP_UP_TO else 1):
        vector = shifted.mid().solve(vector, algorithm="approx").mid()
    if not all(entry > 0 for entry in vector.entries()):
        return None
    return reduce(
        arb.union, (a / b for a, b in zip((matrix * vector).entries(), vector.entries(), strict=True))
    )


def _perron_root(*entries: Number) -> Number:
    rows = square(entries)
    if all(entry >= 0 for entry in entries):
        if len(rows) <= _EXACT_UP_TO and all(isinstance(entry, fmpq) for entry in entries):
            return real_roots(fmpq_mat(rows).charpoly().coeffs())[-1]
        with suppress(ZeroDivisionError, np.linalg.LinAlgError):
            if (root := _enclosed_root(rows)) is not None and root.rel_accuracy_bits() > 60:
                return root
    return _largest(*(abs(e) for e in acb_mat(rows).eig(multiple=True, nonstop=True)))


def _power(base: Number, exponent: Number) -> Number:
    if isinstance(exponent, fmpq):
        if exponent.q == 1:
            return base ** int(exponent)
        if isinstance(base, fmpq) and base >= 0 and exponent.q < 100:
            root = fmpq(base.p.root(int(exponent.q)), base.q.root(int(exponent.q)))
            if root ** int(exponent.q) == base:
                return root ** int(exponent.p)
    return fmpq(0) if base == 0 and exponent > 0 else arb(base) ** arb(exponent)


_FUNCTIONS: dict[Any, Callable[..., Number]] = {
    sympy.Pow: _power,
    sympy.exp: lambda x: fmpq(1) if x == 0 else arb(x).exp(),
    sympy.log: lambda x: fmpq(0) if x == 1 else arb(x).log(),
    type(sympy.E): lambda: arb(1).exp(),
    Maximum: _largest,
    Minimum: _extreme(min, "min"),
    PerronRoot: _perron_root,
    RealRoot: _real_root,
}


class Exact(Evaluator):
    """Evaluates at a point. Where an expression is undefined it raises `ArithmeticError`."""

    def __init__(self, definitions: Definitions, point: Mapping[Symbol, Any]) -> None:
        super().__init__(definitions, {})
        for symbol, value in point.items():
            self.known[symbol] = self(value) if isinstance(value, Expr) else value
        self._perron_vector = cache(self._perron_vector_of)

    def __call__(self, expression: Expr) -> Number:
        with precise():
            return self.walk(expression)

    def number(self, numerator: int, denominator: int) -> Number:
        return fmpq(numerator, denominator)

    def function(self, node: Expr) -> Number:
        if node.func is PerronVector:
            return self._perron_vector(node.args[1:])[int(node.args[0]), 0]
        if node in (sympy.zoo, sympy.nan, sympy.I):
            raise ArithmeticError("undefined")
        return self.apply(_FUNCTIONS, node)

    def _perron_vector_of(self, entries: tuple[Expr, ...]) -> arb_mat:
        root, rows = self.walk(PerronRoot(*entries)), square(tuple(map(self.walk, entries)))
        system = [[entry - root * (i == j) for j, entry in enumerate(row)] for i, row in enumerate(rows)]
        system[-1] = [1] * len(rows)
        return arb_mat(system).solve(arb_mat([[0]] * (len(rows) - 1) + [[1]]))

    def sign(self, expression: Expr) -> int | None:
        """The certain sign, or None if the value is undefined, missing or too near zero to tell."""
        try:
            return sign_of(self(expression))
        except (ArithmeticError, MissingValue):
            return None

    def value(self, expression: Expr) -> float | None:
        """The value as a float, or None if it is undefined or a symbol has no value."""
        try:
            return to_float(self(expression))
        except (ArithmeticError, MissingValue):
            return None

    def rational(self, expression: Expr, digits: int = 60) -> Rational:
        """The value itself if it is rational, else a decimal of so many digits."""
        number = self(expression)
        if isinstance(number, fmpq):
            return Rational(int(number.p), int(number.q))
        if not number.is_finite():
            raise ArithmeticError("undefined")
        return Rational(number.mid().str(digits, radius=False, more=True))
