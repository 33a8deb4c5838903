"""One walk that evaluates a chain of named sub-expressions in any arithmetic."""

from collections.abc import Callable, Mapping
from functools import reduce
from operator import add, mul
from typing import Any

from sympy import Expr, Symbol

from symbolic.errors import Unavailable
from symbolic.expressions.tree import Definitions, symbols_in


class MissingValue(Unavailable):
    """A symbol has neither a value nor a definition."""


class Evaluator:
    """Remembers every sub-expression. A subclass says what numbers, powers and functions are."""

    def __init__(self, definitions: Definitions, values: Mapping[Symbol, Any]) -> None:
        self.definitions = definitions
        self.known: dict[Expr, Any] = dict(values)

    def __call__(self, expression: Expr) -> Any:
        return self.walk(expression)

    def walk(self, node: Expr) -> Any:
        if (value := self.known.get(node)) is None:
            value = self.known[node] = self.compute(node)
        return value

    def compute(self, node: Expr) -> Any:
        if node.is_Symbol:
            return self._resolve(node)
        if node.is_Add or node.is_Mul:
            return reduce(add if node.is_Add else mul, map(self.walk, node.args))
        if node.is_Rational:
            return self.number(node.p, node.q)
        if node.is_Pow and node.exp.is_Integer:
            return self.walk(node.base) ** int(node.exp)
        return self.function(node)

    def _resolve(self, name: Symbol) -> Any:
        # A chain can be thousands of names deep, so no recursion from one name to the next.
        stack = [name]
        while stack:
            symbol = stack[-1]
            if symbol not in self.known:
                if symbol not in self.definitions:
                    self.known[symbol] = self.unknown(symbol)
                elif waiting := [s for s in symbols_in(self.definitions[symbol]) if s not in self.known]:
                    stack += waiting
                    continue
                else:
                    self.known[symbol] = self.walk(self.definitions[symbol])
            stack.pop()
        return self.known[name]

    def unknown(self, symbol: Symbol) -> Any:
        raise MissingValue(f"{symbol} has no value")

    def number(self, numerator: int, denominator: int) -> Any:
        raise NotImplementedError

    def function(self, node: Expr) -> Any:
        raise NotImplementedError

    def apply(self, table: Mapping[Any, Callable[..., Any]], node: Expr) -> Any:
        if node.func not in table:
            raise Unavailable(f"{node} has no numeric value")
        return table[node.func](*map(self.walk, node.args))
