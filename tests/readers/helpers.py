"""Comparisons that do not go through epiproof's own parser: expected formulas are read by SymPy."""

import re
from pathlib import Path

import pytest
import sympy

from symbolic.errors import InputError
from symbolic.expressions.tree import to_sympy, unfold
from symbolic.readers import parse_model

SHARED = Path(__file__).parents[2].parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the folder ../shared is absent")


def formula(text):
    names = set(re.findall(r"[^\W\d]\w*", text)) - {"exp", "log", "sqrt", "Min", "Max"}
    text = re.sub(r"\blambda\b", "lambda_", text)
    return sympy.sympify(
        text, {n: sympy.Symbol(n) for n in names} | {"lambda_": sympy.Symbol("lambda")}, rational=True
    )


def assert_equations(model, **expected):
    assert [x.name for x in model.compartments] == list(expected)
    for x, body in model.equations.items():
        difference = to_sympy(unfold(body, model.definitions)) - formula(expected[x.name])
        assert sympy.simplify(difference) == 0, (x, body)


def by_name(table):
    return {name.name: value for name, value in table.items()}


def codes(model):
    return [notice.code for notice in model.warnings]


def refusal(text, format=None):
    with pytest.raises(InputError) as caught:
        parse_model(text, format)
    assert caught.value.cure
    return caught.value
