"""The order in which a person writes terms and factors."""

import re
from functools import lru_cache

from sympy import Add, Expr, Mul, Symbol

from symbolic.expressions.printer import is_negated, leading_variable
from symbolic.expressions.tree import size, symbols_in
from symbolic.notation.alphabet import LETTERS
from symbolic.results import Scope


@lru_cache(maxsize=1 << 14)
def alphabetical(symbol: Symbol) -> tuple:
    """Greek letters, then small ones, then capitals; K_2 before K_10."""
    stem = re.split(r"[_\d]", symbol.name)[0]
    alphabet = 0 if stem in LETTERS or not stem.isascii() else 1 if stem.islower() else 2
    pieces = re.split(r"(\d+)", symbol.name)
    return alphabet, tuple((int(p), "") if p.isdecimal() else (-1, p.lower()) for p in pieces), symbol.name


def _degree(term: Expr, variable: Symbol) -> int:
    powers = (factor.as_base_exp() for factor in Mul.make_args(term))
    return next((int(power) for base, power in powers if base == variable and power.is_Integer), 0)


class Order:
    def __init__(self, scope: Scope | None) -> None:
        model = scope.model if scope else None
        compartments = model.compartments if model else ()
        self._place = {x: index for index, x in enumerate(compartments)}
        self._place |= {
            Symbol(x.name + ending): index
            for index, x in enumerate(compartments)
            for ending in ("_star", "_star_star")
        }
        self._declared = {name: index for index, name in enumerate(model.parameters if model else ())}
        self._varying = model.states_in if model else {}
        self._known = (model.parameters, scope.definitions) if scope and model else None

    def _is_unknown(self, symbol: Symbol) -> bool:
        """Whether it is a variable of the derivation, as the x of a characteristic polynomial is."""
        return self._known is not None and not any(symbol in table for table in (self._place, *self._known))

    def _names(self, expression: Expr) -> list[tuple]:
        return sorted(map(alphabetical, symbols_in(expression)))

    def _variable(self, expression: Expr) -> Symbol | None:
        """The symbol that the sum is a polynomial in, if it is plainly one."""
        unknown = [symbol for symbol in symbols_in(expression) if self._is_unknown(symbol)]
        return unknown[0] if len(unknown) == 1 else leading_variable(expression)

    def terms(self, expression: Expr) -> list[Expr]:
        """Falling powers in a polynomial; else gains before losses, and all in the model's own order."""
        terms = Add.make_args(expression)
        variable = self._variable(expression) if len(terms) > 1 else None
        degrees = {term: _degree(term, variable) if variable else 0 for term in terms}
        curved = max(degrees.values()) > 1

        def key(term: Expr) -> tuple:
            symbols = symbols_in(term)
            places = sorted(self._place[s] for s in symbols if s in self._place)
            varying = sum(any(s in self._varying for s in symbols_in(f)) for f in Mul.make_args(term))
            return (
                -degrees[term] if curved else 0,
                is_negated(term),
                -degrees[term],
                bool(places or varying),
                # Contact between classes comes before what one class does alone.
                varying < 2,
                places[:1],
                min(size(term), 12),
                sorted((self._declared.get(s, -1), alphabetical(s)) for s in symbols if s not in self._place),
                places,
            )

        return sorted(terms, key=key)

    def factors(self, factors: list[Expr], variable: Symbol | None = None) -> list[Expr]:
        """Parameters, then forces of infection, then compartments; a polynomial's `variable` last."""

        def key(factor: Expr) -> tuple:
            base, symbols = factor.base if factor.is_Pow else factor, symbols_in(factor)
            if base == variable:
                return 4, 0, 0, []
            if base in self._place:
                return 2, 0, self._place[base], []
            if any(s in self._place or self._is_unknown(s) for s in symbols):
                return 3, not base.is_Symbol, size(base), self._names(factor)
            kind = 0 if base.is_Number else 1 if base.is_Symbol else 3 if base.is_Function else 2
            return any(s in self._varying for s in symbols), kind, size(base), self._names(factor)

        return sorted(factors, key=key)
