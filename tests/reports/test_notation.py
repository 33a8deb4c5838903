"""What is set must mean what was derived, and look as a person would set it."""

import math

import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import Rational, Symbol

from symbolic.expressions.nodes import Maximum, RealRoot
from symbolic.model.build import build_model
from symbolic.model.entries import as_expression
from symbolic.notation import expression_latex, mathml, tex_math
from symbolic.notation.boxes import row
from symbolic.notation.breaking import lines, pieces
from symbolic.notation.expressions import Notation
from symbolic.notation.measure import width
from symbolic.notation.numerals import rounded
from symbolic.notation.symbols import Symbols
from symbolic.notation.system import scope_of
from symbolic.steps import Index, Limit, Partial, Rate
from tests.reports.reading import mathml_value, tex_value

VALUES = {"a": 0.7, "b": 1.3, "c": 2.1, "x": 0.4, "y": 1.7}
NUMBERS = [2, 3, -1, 12, Rational(1, 2), Rational(-2, 3), Rational(13, 10), Rational(3, 10**7), 25 * 10**8]
LEAVES = st.sampled_from([*map(Symbol, VALUES)] * 3 + [*map(sympy.S, NUMBERS)])
POWERS = st.sampled_from(
    [2, 3, -1, -2, Rational(1, 2), Rational(-1, 2), Rational(1, 3), Symbol("a"), -Symbol("x")]
)
EXPRESSIONS = st.recursive(
    LEAVES,
    lambda inner: st.one_of(
        st.lists(inner, min_size=2, max_size=5).map(lambda terms: sympy.Add(*terms)),
        st.lists(inner, min_size=2, max_size=4).map(lambda factors: sympy.Mul(*factors)),
        st.builds(lambda a, b: a - b, inner, inner),
        st.builds(lambda a, b: a / b, inner, inner),
        st.builds(sympy.Pow, inner, POWERS),
        st.builds(lambda a: sympy.exp(-a * Symbol("x")), inner),
        st.builds(lambda a: sympy.log(a + Symbol("y")), inner),
        st.builds(lambda a: Maximum(a, Symbol("b")), inner),
    ),
    max_leaves=25,
)
MODEL = build_model(
    equations={
        "S": "Lambda - beta_e*S*I - mu*S",
        "I": "beta_e*S*I - gamma*I",
        "C_1T": "p*gamma*I",
        "R_1": "k1 + k_1",
    },
    parameters={"beta_e": {"latex": r"\beta e"}, "mu": 1, "gamma": 1},
    labels={"C_1T": "C_1^T"},
)


def latex(text):
    return expression_latex(as_expression(text, ()), scope_of(MODEL))


def value_of(expression):
    """By SymPy's own code generator."""
    try:
        plain = expression.replace(Maximum, sympy.Function("max"))
        value = sympy.lambdify([*VALUES], plain, [{"max": max}, "math"])(*VALUES.values())
    except (ArithmeticError, ValueError, TypeError, KeyError, NameError):
        return None
    return float(value) if not isinstance(value, complex) and 1e-30 < abs(value) < 1e30 else None


@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(EXPRESSIONS, st.sampled_from([9, 14, 30]))
def test_every_form_reads_back_to_the_same_value(expression, room):
    assume(not expression.has(sympy.I, sympy.zoo, sympy.nan, sympy.pi))
    value = value_of(expression)
    assume(value is not None)
    expected = pytest.approx(value, rel=1e-6)
    for bars in (True, False):
        box = Notation(None).box(expression, bars)
        assert tex_value(tex_math.math(box), VALUES) == expected
        assert mathml_value(mathml.math(box), VALUES) == expected
        assert mathml_value("".join(mathml.math(p.box) for p in pieces(box, room, 4)), VALUES) == expected
        broken = lines(box, room, 1)
        assert max(map(width, broken)) <= room + 1e-9
        if "scalebox" not in (tex := tex_math.math(row(*broken))):
            assert tex_value(tex, VALUES) == expected


@pytest.mark.parametrize("wrong", ["a/bc", "a2", "(a + b]"])
def test_the_reader_of_these_tests_refuses_what_is_ambiguous(wrong):
    with pytest.raises(AssertionError):
        tex_value(wrong, VALUES)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("I*gamma", r"\gamma I"),
        ("-p + 1", "1 - p"),
        ("I*S*(1 - p)*Lambda", r"\Lambda(1 - p)SI"),
        ("-mu*S + Lambda", r"\Lambda - \mu S"),
        ("-I*(gamma + mu)", r"-(\mu + \gamma)I"),
        ("p*(-mu - gamma)/2", r"-\frac{p(\mu + \gamma)}{2}"),
        ("mu + x*gamma + x^2", r"x^2 + \gamma x + \mu"),
        ("exp(-mu*p)", r"\mathrm{e}^{-\mu p}"),
        ("C_1T^2", "(C_1^T)^2"),
        ("k_3^2", "k_3^2"),
        ("beta_e^2", r"(\beta e)^2"),
        ("1/(1 + p/beta_e)", r"\frac{1}{1 + p/(\beta e)}"),
        ("0.3*p + 1/33", r"\frac{1}{33} + 0.3p"),
        ("2.5e-9", r"2.5 \times 10^{-9}"),
    ],
)
def test_house_style(text, expected):
    assert latex(text) == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("W_HLH", "W_{HLH}"),
        ("beta1", r"\beta_1"),
        ("β_H", r"\beta_H"),
        ("b_1_12", "b_{1, 12}"),
        ("mu_max", r"\mu_{\mathrm{max}}"),
        ("force", r"\mathit{force}"),
        ("beta_star", r"\beta^*"),
        ("C_1T_star", "C_1^{T*}"),
        ("beta_e_star", r"(\beta e)^*"),
        ("G_hat_1", r"\hat{G}_1"),
        ("w_C_1T", "w_{C_1^T}"),
        ("R_0_1", r"\mathcal{R}_{0, 1}"),
        ("R_1", "R_1"),
        ("R_1_star", "R_1^*"),
        ("mu_c", r"\mu^c"),
        ("_x", r"\mathrm{\_x}"),
    ],
)
def test_names(name, expected):
    assert expression_latex(Symbol(name), scope_of(MODEL)) == expected


def test_different_symbols_never_look_alike():
    assert latex("k1") != latex("k_1")
    assert latex("R1") != latex("R_1")
    twins = build_model(equations={"S": "a - b*S"}, labels={"a": "S", "b": "S"})
    assert len({expression_latex(Symbol(name), scope_of(twins)) for name in "abS"}) == 3


def test_display_functions():
    f, x, y, z = sympy.symbols("f x y z")
    assert expression_latex(Rate(x)) == r"\frac{\mathrm{d}x}{\mathrm{d}t}"
    assert expression_latex(Partial(f, x, x)) == r"\frac{\partial^2f}{\partial x^2}"
    assert expression_latex(Partial(f + z, x, y)) == r"\frac{\partial^2}{\partial x\,\partial y}(f + z)"
    assert expression_latex(x / f * Partial(f, x)) == r"\frac{x}{f}\frac{\partial f}{\partial x}"
    assert expression_latex(Index(f, x)) == r"\Upsilon_x^f"
    assert expression_latex(Limit(f, x, sympy.oo)) == r"\lim_{x \to \infty}f"
    assert expression_latex(RealRoot(0, -x, y, 1)) == r"\operatorname{root}_1(z^2 + yz - x)"


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (2.92990684, "2.9299"),
        (-5.58961e-5, r"-5.5896 \times 10^{-5}"),
        (2471829.4, "2471829"),
        (0.0, "0"),
        (math.inf, r"\infty"),
    ],
)
def test_rounded_numbers(value, expected):
    assert tex_math.math(rounded(value)) == expected


@pytest.mark.parametrize(
    "label", [r"\hat{\beta}_{HT}^{1}", r"\mathcal{R}_0^T", r"k_{\mathrm{on}}", r"\varepsilon^*"]
)
def test_a_latex_name_is_kept(label):
    model = build_model(equations={"S": "-a*S"}, labels={"a": label})
    assert expression_latex(Symbol("a"), scope_of(model)) == label.replace("^{1}", "^1")


@pytest.mark.parametrize(
    "label", [r"\input{notes}", r"x$ \def\a{} $", "x^^5cinput", "x}", "{x", "x%", "<b>", "_", "x" * 200]
)
def test_any_other_latex_name_is_set_aside_with_a_warning(label):
    model = build_model(equations={"S": "-a*S"}, labels={"a": label})
    assert expression_latex(Symbol("a"), scope_of(model)) == "a"
    assert [notice.code for notice in Symbols(model).warnings] == ["latex-name"]


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("b", r"\frac{a\epiproofmark{b}}{c} - xy"),
        ("1/c", r"\frac{ab}{\epiproofmark{c}} - xy"),
        ("x*y", r"\frac{ab}{c} - \epiproofmark{xy}"),
        ("-x*y", r"\frac{ab}{c}\epiproofmark{{} - xy}"),
    ],
)
def test_marks(marked, expected):
    notation = Notation(None).marking([as_expression(marked, ())])
    assert tex_math.math(notation.box(as_expression("a*b/c - x*y", ()))) == expected


@pytest.mark.parametrize(
    ("place", "expected"),
    [("a + b", r"b(a + \epiproofmark{b}) - bc"), ("b*c", r"b(a + b) - \epiproofmark{b}c")],
)
def test_a_mark_can_be_confined_to_one_place(place, expected):
    notation = Notation(None).marking([Symbol("b"), as_expression(place, ())])
    assert tex_math.math(notation.box(as_expression("b*(a + b) - b*c", ()))) == expected
