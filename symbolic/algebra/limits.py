"""Limits in one parameter: by leading coefficients where the expression is rational in it, else part by part."""

from contextlib import suppress

import sympy
from sympy import Add, Expr, Mul, S, Symbol

from symbolic.algebra.calculus import depends_on
from symbolic.algebra.chain import Chain
from symbolic.algebra.field import Field
from symbolic.algebra.ratio import Polynomial, Ratio, at_most
from symbolic.algebra.solve import names_using
from symbolic.algebra.tidy import readable
from symbolic.errors import TooLarge, Unavailable
from symbolic.expressions.nodes import Implicit, Maximum, Minimum, PerronRoot
from symbolic.expressions.tree import ordered, size, substitute, symbols_in, unfold

_SHORT = 120
_INFINITE = (S.Infinity, S.NegativeInfinity)


class Indeterminate(Unavailable):
    """The limits of the parts do not settle that of the whole."""


def _infinity(chain: Chain, factor: Expr) -> Expr:
    if (sign := chain.strict_sign(factor)) is None:
        raise Unavailable("the limit is infinite, with a sign that is not the same for all values")
    return sign * S.Infinity


def _rational(chain: Chain, expression: Expr, symbol: Symbol) -> Expr | None:
    field = Field([expression], names_using(chain, [expression], {symbol}), chain.strict_sign)
    ratio = field(expression)
    if any(not atom.is_Symbol and depends_on(chain, atom, [symbol]) for atom in field.atoms):
        return None

    def leading(polynomial: Polynomial) -> list[Polynomial]:
        parts = field.in_powers_of(polynomial, symbol)
        while parts and chain.is_zero(field.expanded(parts[-1])):  # names can hide a cancellation
            parts.pop()
        return parts

    above, below = leading(ratio.above), leading(ratio.below)
    if len(above) < len(below):
        return S.Zero
    top = readable(field, Ratio.of(above[-1], below[-1]), chain)
    return top if len(above) == len(below) else _infinity(chain, top)


def _by_parts(chain: Chain, node: Expr, parts: list[Expr]) -> Expr | None:
    endless, finite = [p for p in parts if p in _INFINITE], [p for p in parts if p not in _INFINITE]
    if node.func in (Maximum, Minimum):
        winner = S.Infinity if node.func is Maximum else S.NegativeInfinity
        return winner if winner in endless or not finite else node.func(*finite)
    if node.is_Pow and node.exp.is_Rational and parts[0] in (S.Infinity, S.Zero):
        if (parts[0] == 0) == bool(node.exp > 0):
            return S.Zero
        return S.Infinity if parts[0] != 0 or chain.strict_sign(node.base) == 1 else None
    if not endless:
        value = node.func(*parts)
        continuous = not node.is_Function or node.func in (sympy.exp, sympy.log, PerronRoot)
        return value if continuous and not value.has(S.ComplexInfinity, S.NaN) and parts != [0, 0] else None
    if node.is_Add:
        return Add(*endless) if len(set(endless)) == 1 else None
    if node.is_Mul:
        return Mul(*endless) * _infinity(chain, Mul(*finite)) if 0 not in finite else None
    return node.func(*parts) if node.func is sympy.exp or parts == [S.Infinity] else None


def _at_infinity(chain: Chain, node: Expr, symbol: Symbol) -> Expr:
    node = chain.body(node) if depends_on(chain, node, [symbol]) else node
    if not depends_on(chain, node, [symbol]):
        return node
    with suppress(TooLarge, ZeroDivisionError), at_most(20_000):
        if (found := _rational(chain, node, symbol)) is not None:
            return found
    parts = [_at_infinity(chain, arg, symbol) for arg in node.args]
    parts = [S.Zero if part not in _INFINITE and chain.is_zero(part) else part for part in parts]
    if (node.is_Add or node.is_Mul) and all(part == 0 for part in parts):
        return S.Zero
    if (found := _by_parts(chain, node, parts)) is None:
        raise Indeterminate("the limit is of an indeterminate form that is not resolved here")
    return found


def _by_series(chain: Chain, expression: Expr, symbol: Symbol) -> Expr | None:
    """SymPy's expansion, for a short expression in positive symbols. It is kept only if numbers agree."""
    whole = unfold(expression, chain.definitions)
    if (
        size(whole) > _SHORT
        or whole.has(Implicit, Maximum, Minimum)
        or any(chain.strict_sign(s) != 1 for s in symbols_in(whole))
    ):
        return None
    positive = {s: sympy.Dummy(positive=True) for s in ordered(symbols_in(whole))}
    try:
        found = sympy.limit(whole.xreplace(positive), positive[symbol], S.Infinity)
    except (NotImplementedError, ValueError, sympy.PoleError):
        return None
    if found.has(sympy.Limit, sympy.sign, sympy.Abs, sympy.I, sympy.AccumBounds, *_INFINITE, S.NaN):
        return None
    found = found.xreplace({dummy: s for s, dummy in positive.items()})
    gap = substitute(whole, {symbol: sympy.Integer(10) ** 30}) - found
    return found if chain.somewhere(sympy.Rational(1, 10**12) - gap**2) == 1 else None


def limit(
    chain: Chain, expression: Expr, symbol: Symbol, target: Expr = S.Infinity, *, thorough: bool = False
) -> Expr:
    """The limit from inside the symbol's range, for the other parameters in general position."""
    if target is not S.Infinity:
        far = chain.fresh("t_far", bounds=(S.Zero, S.Infinity, False))
        side = -1 if target == chain.bounds(symbol)[1] else 1
        moved = -far if target is S.NegativeInfinity else target + side / far
        expression, symbol = chain.substitute([expression], {symbol: moved})[0], far
    try:
        return _at_infinity(chain, expression, symbol)
    except Indeterminate:
        if not thorough or (found := _by_series(chain, expression, symbol)) is None:
            raise
        return found
