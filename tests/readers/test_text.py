import pytest
from sympy import Rational, oo

from symbolic.readers import parse_model
from tests.readers.helpers import assert_equations, by_name, codes, formula, refusal

SIR = {"S": "-beta*S*I/(S + I + R)", "I": "beta*S*I/(S + I + R) - gamma*I", "R": "gamma*I"}
TOTAL = "\nN = S + I + R"
STYLES = {
    "leibniz": "dS/dt = -beta*S*I/N\ndI/dt = beta*S*I/N - gamma*I\ndR/dt = gamma*I",
    "primes": "S' = -beta S I/N; I′ = beta S I/N − gamma I; R'(t) = gamma·I(t)",
    "dots": "Ṡ = -beta×S×I/N\nİ = beta S I/N - gamma I\nṘ = gamma I",
    "operator": "d/dt S = -beta S I/N\nd(I)/dt = beta S I/N - gamma I\nd R(t) / dt = gamma I",
    "deSolve": "dS <- -beta*S*I/N\ndI <- beta*S*I/N - gamma*I\ndR <- gamma*I",
    "matlab": "dSdt = -beta.*S.*I./N;  % loss\ndIdt = beta*S*I/N ...\n - gamma*I;\ndR_dt = gamma*I;",
    "numbered": "1. S' = -beta S I/N   (1a)\n2. I' = beta S I/N   (2)\n  - gamma I\n- R' = gamma I  (2.3)",
    "continued": "S' = -beta S \\\n I/N\nI' = [beta S I/N  # new\n\n - gamma I]\nR' =\n gamma *\n I",
    "flows": "S -> I: beta S I/N\nI → R @ gamma I",
    "reactions": "S + I -> 2 I : beta*S*I/N\nI --> R: gamma*I",
    "antimony": "infection: S -> I; beta*S*I/N\nrecovery: I -> R, gamma*I",
    "headed": "SIR\n===\nODEs:\nS' = f_1 = -beta S I/N,\nI' = beta S I/N - gamma I,\nR' = gamma I.\nwhere",
    "functions": "S' = -f(I) S\nI' = f(I) S - g(I)\nR' = g(I)\nf(I) = beta I/N\ng(x) = gamma x",
}


@pytest.mark.parametrize("style", STYLES)
def test_every_style_gives_the_same_equations(style):
    model = parse_model(STYLES[style] + TOTAL)
    assert_equations(model, **SIR)
    assert not model.warnings


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("5%*S + k1% a remark", "S/20 + k1"),
        ("a S %", "a*S"),
        ("2S(1 - p)", "2*S*(1 - p)"),
        ("k₁ S² + k_{2} S^2(t)", "(k_1 + k_2)*S**2"),
        ("1.5×10⁻³ S + 2e−3", "0.0015*S + 0.002"),
        ("e^(-mu tau) S", "exp(-mu*tau)*S"),
        ("ln(2) S/T + √(S)", "log(2)*S/T + sqrt(S)"),
        ("-S^2 + a/b*c", "-(S**2) + a*c/b"),
        ("b[1] S + pow(S, 3)", "b_1*S + S**3"),
        ("abs(S - 1) + min(S, a)", "Max(S - 1, 1 - S) + Min(S, a)"),
    ],
)
def test_formulas(written, meant):
    assert_equations(parse_model(f"S' = {written}"), S=meant)


def test_spellings_of_one_name():
    model = parse_model("S' = -β S - \u00b5 S\nI' = beta S - \u03bc I - mu I\nbeta = 2\nmu = 1")
    assert by_name(model.values) == {"β": 2, "μ": 1}
    assert not model.warnings


def test_values_ranges_and_starts():
    model = parse_model(
        "name: Trial\ninfected: I\n-> S: (1 - p) A\nS -> I: b S I\nI -> : (g + k) I\nS -> R: q S\n"
        "A = 20, b = 1/4 per day; g = 1/(5 days)\np = 40%\n0 < p < 1\nq = 0.1 in [0, 2]\nk > 1\n"
        "S0 = 99\nI(0) = R(0) = 1"
    )
    assert (model.name, [x.name for x in model.infected]) == ("Trial", ["I"])
    values = {"A": "20", "b": "1/4", "g": "1/5", "p": "2/5", "q": "1/10"}
    assert by_name(model.values) == {name: formula(text) for name, text in values.items()}
    assert [(p.lower, p.upper) for p in map(by_name(model.parameters).get, "pqk")] == [
        (0, 1),
        (0, 2),
        (1, oo),
    ]
    assert by_name(model.initial) == {"S": 99, "I": 1, "R": 1}
    assert not model.warnings


@pytest.mark.parametrize(
    "line", ["k: 0.002", "k = 2 x 10^-3", "k = 0.002 d^-1", "k = 0.002 1/day", "Rate: k = 0.2%"]
)
def test_ways_to_write_a_value(line):
    assert by_name(parse_model(f"S' = -k S\n{line}").values) == {"k": Rational(1, 500)}


def test_a_reproduction_number_is_not_taken_for_a_start():
    model = parse_model("I' = -g I\nR' = g I\nR0 = 2.5")
    assert not model.initial
    assert by_name(model.values) == {"R0": Rational(5, 2)}


def test_seasonal_forcing_is_taken_at_time_zero():
    model = parse_model("S' = -beta(t) S\nbeta(t) = b (1 + a cos(2 pi t/365))")
    assert_equations(model, S="-b*(1 + a)*S")
    assert model.time_dependence and codes(model) == ["time-dependence"]


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("I -> R: gamma", "ambiguous-reading", "multiply it by I"),
        ("S' = -beta(S) S", "ambiguous-reading", "read as a product"),
        ("S' = -S/N(t)", "ambiguous-reading", "N(t) is not given"),
        ("S' = -e S + e^(-a)", "ambiguous-reading", "Euler's number"),
        ("S' = a - b S\na = 1 per year\nb = 2 per day", "mixed-units", "days and in years"),
        ("S' = -a S\nI' = a S\nN' = 0\nN = S + I", "left-out", "equation of N"),
        ("S' = -t S", "time-as-parameter", "not as time"),
    ],
)
def test_doubts_are_said(text, code, words):
    assert any(n.code == code and words in n.message for n in parse_model(text).warnings)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("I' = a/b c", "ambiguous"),
        ("I' = e^-a b", "ambiguous"),
        ("I' = ln a b", "ambiguous"),
        ("I' = (a S", "never closed"),
        ("I' = a S)", "never opened"),
        ("I' = a S +", "ends too early"),
        ("I' = a $ S", 'unexpected "$"'),
        ("I' = a + ... + b", "Write all the terms"),
        ("I' = S(t - tau)", "delay"),
        ("I' = f(S)", "not defined"),
        ("I' = sin(S)", "sin of anything"),
        ("I' = dS/dt", "only on the left"),
        ("I'' = S", "first derivative"),
        ("S' = -2 a S", "first is on line 1"),
        ("a = 0,5", "with a point"),
        ("a = 40% of them", "percentage"),
        ("a = 10 000", "side by side"),
        ("a = 0.5 (contact rate)", "remark"),
        ("a = -1", "outside its range"),
        ("a = 2 b; b = a", "circular"),
        ("f(x) = f(x) + 1; I' = f(S)", "circular"),
        ("gamma I", "not an equation"),
        ("infected: J", "J is not a compartment"),
        ("infectd: S", "Did you mean infected?"),
        ("S -> I: a S", "two ways"),
        ("A -> B", "needs one rate"),
    ],
)
def test_faults_name_their_line(line, words):
    error = refusal(f"S' = -a S\n\n{line}")
    assert words in str(error)
    assert error.line == 3
