"""Single entries of a model, from any way of writing them to checked SymPy."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from graphlib import CycleError, TopologicalSorter
from numbers import Rational as Fractional
from numbers import Real
from typing import Any

import sympy
from sympy import Expr, Rational, Symbol

from symbolic.errors import InputError, suggestion
from symbolic.expressions.names import NAME, normal_name
from symbolic.expressions.nodes import Maximum, Minimum
from symbolic.expressions.parser import check_expression, exact_number, parse_expression
from symbolic.expressions.tree import needed, ordered, symbols_in

Key = tuple[str, ...]
_NODES = {
    **{node: node for node in (sympy.Add, sympy.Mul, sympy.Pow, sympy.exp, sympy.log, Maximum, Minimum)},
    sympy.Max: Maximum,
    sympy.Min: Minimum,
}


def as_symbol(name: Any, key: Key) -> Symbol:
    """A name as a plain symbol."""
    if not isinstance(name, str | Symbol) or not NAME.fullmatch(str(name)):
        cure = "A name starts with a letter and has only letters, digits and _."
        raise InputError(f'"{name}" is not a name', cure, key=key)
    return Symbol(normal_name(str(name)))


def _from_sympy(expression: Any) -> Expr:
    if expression.is_Symbol:
        return as_symbol(expression.name, ())
    if expression.is_Float:
        return exact_number(repr(float(expression)))
    if expression.is_Rational or expression is sympy.E:
        return expression
    if expression.func not in _NODES:
        cure = "Use symbols, numbers, + - * / **, exp, log, sqrt, Min and Max."
        raise InputError(f"{expression} cannot be part of a model", cure)
    return _NODES[expression.func](*map(_from_sympy, expression.args))


def as_expression(raw: Any, key: Key, calls: Collection[str] = ()) -> Expr:
    """Text, a number or SymPy as an exact expression. A float means the decimal it prints as."""
    try:
        if isinstance(raw, str):
            return parse_expression(raw, calls)
        if isinstance(raw, sympy.Basic):
            return check_expression(_from_sympy(raw))
        if isinstance(raw, Fractional) and not isinstance(raw, bool):
            return Rational(int(raw.numerator), int(raw.denominator))
        if isinstance(raw, Decimal | Real) and not isinstance(raw, bool):
            return exact_number(raw if isinstance(raw, Decimal) else repr(float(raw)))
    except InputError as error:
        raise error.located(key=key) from None
    raise InputError(f"{raw!r} is not an expression", 'Write a number, or text such as "beta*S".', key=key)


def as_table(raw: Any, key: Key, allowed: Collection[str] | None = None) -> Mapping[Any, Any]:
    """A table, holding only `allowed` keys if those are given."""
    if raw is None:
        return {}
    if not isinstance(raw, Mapping):
        raise InputError("this is not a table", "Write its entries as name = value.", key=key)
    for name in raw if allowed is not None else ():
        if name not in (allowed or ()):
            raise InputError(
                f"{name} is not a known key", suggestion(str(name), allowed or ()), key=(*key, str(name))
            )
    return raw


def as_text(raw: Any, key: Key) -> str:
    if not isinstance(raw, str):
        raise InputError(f"{raw!r} is not text", "Put it in quotes.", key=key)
    return raw


def as_names(raw: Any, key: Key) -> tuple[Symbol, ...]:
    """A list of names, or one text with commas between them."""
    if isinstance(raw, str):
        raw = raw.replace(",", " ").split()
    if not isinstance(raw, list | tuple):
        raise InputError(f"{raw!r} is not a list of names", 'Write it as ["E", "I"].', key=key)
    return tuple(as_symbol(name, key) for name in raw)


def in_dependency_order(table: Mapping[Symbol, Expr], section: str) -> dict[Symbol, Expr]:
    """The entries, each after those it uses. A circle is an error that shows the circle."""
    uses = {name: ordered(s for s in symbols_in(body) if s in table) for name, body in table.items()}
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        circle = [symbol.name for symbol in reversed(error.args[1])]
        cause = f"the definition of {circle[0]} is circular: {' -> '.join(circle)}"
        raise InputError(cause, "Write one of them without the others.", key=(section, circle[0])) from None
    return needed(table, table)
