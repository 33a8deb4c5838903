"""Walks over expression trees and over tables of named sub-expressions. Nothing here expands anything."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

import sympy
from sympy import Expr, Symbol

from symbolic.expressions.nodes import Maximum, Minimum

Definitions = Mapping[Symbol, Expr]


@lru_cache(maxsize=1 << 16)
def symbols_in(expression: Expr) -> frozenset[Symbol]:
    """The free symbols, remembered: SymPy recomputes them on every call."""
    if expression.is_Symbol:
        return frozenset((expression,))
    return frozenset().union(*map(symbols_in, expression.args))


def ordered(symbols: Iterable[Symbol]) -> list[Symbol]:
    """Symbols by name, so that no output depends on the order of a set."""
    return sorted(symbols, key=lambda symbol: symbol.name)


def substitute(expression: Expr, replacements: Mapping[Symbol, Expr]) -> Expr:
    """Replace symbols all at once, leaving untouched branches as they are."""
    if expression.is_Symbol:
        return replacements.get(expression, expression)
    if not any(symbol in replacements for symbol in symbols_in(expression)):
        return expression
    return expression.func(*(substitute(arg, replacements) for arg in expression.args))


@lru_cache(maxsize=1 << 16)
def _backwards(expression: Expr) -> list[Symbol]:
    return ordered(symbols_in(expression))[::-1]


def needed(expressions: Iterable[Expr], definitions: Definitions) -> dict[Symbol, Expr]:
    """The definitions that the expressions use, directly or not, each after those it uses."""
    found: dict[Symbol, Expr] = {}
    stack = [(s, False) for e in reversed(list(expressions)) for s in _backwards(e) if s in definitions]
    while stack:
        symbol, ready = stack.pop()
        if symbol in found or symbol not in definitions:
            continue
        if ready:
            found[symbol] = definitions[symbol]
        else:
            stack.append((symbol, True))
            stack += [
                (s, False) for s in _backwards(definitions[symbol]) if s in definitions and s not in found
            ]
    return found


def leaves(expressions: Iterable[Expr], definitions: Definitions) -> set[Symbol]:
    """The undefined symbols that the expressions rest on."""
    expressions = list(expressions)
    bodies = [*expressions, *needed(expressions, definitions).values()]
    return {symbol for symbol in frozenset().union(*map(symbols_in, bodies)) if symbol not in definitions}


def unfold(expression: Expr, definitions: Definitions) -> Expr:
    """Write the definitions out in full. The result can be far larger than the chain."""
    full: dict[Symbol, Expr] = {}
    for name, body in needed([expression], definitions).items():
        full[name] = substitute(body, full)
    return substitute(expression, full)


def to_sympy(expression: Expr) -> Expr:
    """The same expression with SymPy's own `Max` and `Min`."""
    expression = expression.replace(Maximum, lambda *args: sympy.Max(*args, evaluate=False))
    return expression.replace(Minimum, lambda *args: sympy.Min(*args, evaluate=False))


@lru_cache(maxsize=1 << 16)
def size(expression: Expr) -> int:
    """The number of leaves, as a measure of how much there is to read."""
    return sum(map(size, expression.args)) or 1
