"""Phrases that several analyses use."""

from collections.abc import Iterable, Mapping

from sympy import Expr, Symbol

from symbolic.expressions.conditions import Comparison, Condition
from symbolic.expressions.printer import to_text
from symbolic.steps import Sentence, listing, say

F, V = Symbol("F"), Symbol("V")


def point_text(point: Mapping[Symbol, Expr]) -> str:
    shown = [f"{symbol} = {to_text(value)}" for symbol, value in point.items()]
    return ", ".join(shown[:40]) + (", ..." if len(shown) > 40 else "")


def point_sentence(point: Mapping[Symbol, Expr]) -> Sentence:
    return listing((Comparison(symbol, "=", value) for symbol, value in point.items()), ", ", most=60)


def condition_sentence(condition: Condition) -> Sentence:
    return listing((listing(case) for case in condition), " or ")


def names_text(symbols: Iterable[Symbol]) -> str:
    return "".join(map(str, listing(symbols).parts))


def no_values(missing: Iterable[Symbol]) -> Sentence:
    return say("there are no values for ", listing(missing))


def eigenvalue_sentence(root: complex) -> Sentence:
    return say(root.real, " ± ", abs(root.imag), " i") if root.imag else say(root.real)
