import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy

from symbolic.errors import InputError
from symbolic.model.build import build_model

S, I, beta, gamma = sympy.symbols("S I beta gamma")  # noqa: E741
SIS = {"S": "gamma*I - beta*S*I", "I": "beta*S*I - gamma*I"}


def test_strings_and_sympy_give_one_model():
    s, i, b = sympy.symbols("S I beta", positive=True)
    built = build_model(
        {s: gamma * i - b * s * i, i: "beta*S*I - gamma*I"}, infected=[i], parameters={b: 0.1}
    )
    assert built == build_model(SIS, infected="I", parameters={"beta": "1/10"})


def test_functions_of_time_and_their_derivatives_may_name_compartments():
    t = sympy.Symbol("t")
    s, i = sympy.Function("S")(t), sympy.Function("I")(t)
    built = build_model({s.diff(t): gamma * i - beta * s * i, i: beta * s * i - gamma * i}, infected=[i])
    assert built == build_model(SIS, infected=["I"])


@pytest.mark.parametrize("number", [0.3, "0.3", Fraction(3, 10), np.float64(0.3), sympy.Float("0.3"), "3e-1"])
def test_decimals_are_exact(number):
    assert build_model(SIS, parameters={"β": number}).values == {sympy.Symbol("β"): sympy.Rational(3, 10)}


def test_any_name_is_the_users_own():
    model = build_model({"E": "I*N*O*Q*S*pi*lambda*in*gamma - E"})
    assert {p.name for p in model.parameters} == {"I", "N", "O", "Q", "S", "pi", "lambda", "in", "gamma"}


def test_values_follow_what_they_rest_on_and_the_original_stays():
    model = build_model(SIS, parameters={"gamma": 1, "beta": "2*gamma"})
    changed = model.with_values({"γ": 3}, S=5)
    assert (changed.values[beta], changed.initial[S], model.values[beta]) == (6, 5, 2)
    assert pickle.loads(pickle.dumps(changed)) == changed
    with pytest.raises(TypeError):
        model.equations[S] = 0


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"parameters": {"beta": "S"}}, "changes with time"),
        ({"parameters": {"beta": "gamma", "gamma": "beta"}}, "circular"),
        ({"parameters": {"beta": 1, "β": 2}}, "given twice"),
        ({"parameters": {"beta": float("nan")}}, "finite"),
        ({"parameters": {"beta": True}}, "not an expression"),
        ({"parameters": {"S": 1}}, "one meaning"),
        ({"definitions": {"beta": sympy.sin(S)}}, "cannot be part of a model"),
        ({"definitions": {"beta": sympy.I * S}}, "cannot be part of a model"),
        ({"definitions": {"beta": sympy.Function("I")(sympy.Symbol("t") - 1)}}, "cannot be part of a model"),
        ({"definitions": {"beta": "sqrt(-1)"}}, "not a real number"),
        ({"initial": {"s": 1}}, "Did you mean S?"),
        ({"new_infections": {"I": "bta*S*I"}}, "Did you mean beta?"),
    ],
)
def test_faults(tables, words):
    with pytest.raises(InputError) as caught:
        build_model(SIS, **tables)
    assert words in str(caught.value)


def test_sub_models_and_variants():
    model = build_model(
        {"S": "-a*S*I/N - b*S*J/N", "I": "a*S*I/N", "J": "b*S*J/N"},
        definitions={"N": "S + I + J"},
        infected=["I", "J"],
        submodels={"one": {"zero": ["J"]}},
        variants={"decay": {"reason": "a test", "I": "J - I"}},
    )
    part = model.variant("decay").submodel("one")
    assert (part.compartments, part.infected) == ((S, I), (I,))
    assert (part.equations[I], part.definitions[sympy.Symbol("N")]) == (-I, S + I)


def test_a_deep_formula_keeps_its_value_when_its_parts_are_named():
    model = build_model({"S": "(1 + a*" * 40 + "S" + ")" * 40})
    known = {S: sympy.Integer(1), sympy.Symbol("a"): sympy.Integer(2)}
    for name, body in model.definitions.items():
        known[name] = body.xreplace(known)
    assert model.definitions and model.equations[S].xreplace(known) == 2**41 - 1
