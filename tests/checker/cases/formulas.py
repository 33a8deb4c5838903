"""Printed formulas, printed numbers and statements."""

from decimal import Decimal

from tests.checker.forging import flawed, wrong
from tests.checker.models import ABOVE, ENDEMIC, NUMBERS, SI

FORMULA = SI.proves("identity", quantity="R0", printed="beta*L/(mu*d)")
WITH_POLE = NUMBERS.proves("identity", quantity="(x^2 - 1)/(x - 1)", printed="x + 1")
DIFFERS = SI.refutes("counterexample", quantity="R0", printed="beta*L/mu").point(**ABOVE | {"d": 3})
ENDEMIC_DIFFERS = DIFFERS.claim(quantity="endemic(S)").point(**ABOVE).witness(equilibrium=ENDEMIC)
VALUED = SI.model(parameters={"L": 1, "mu": 1, "d": 3, "beta": 8})  # R0 = 2.666...
AGREES = VALUED.proves("digits", quantity="R0", printed=Decimal("2.67"))
DISAGREES = VALUED.refutes("digits", quantity="R0", printed=Decimal("2.68"))
HOLDS = NUMBERS.proves("sign", statement="x^2 > x", when="x > 1")
FAILS = NUMBERS.refutes("counterexample", statement="x^2 > x").point(x=1)
NOT_REAL = NUMBERS.refutes("not real", statement="sqrt(x - 2) >= 0").point(x=1)

HONEST = {
    "formula": FORMULA,
    "formula with a rare pole": WITH_POLE,
    "formula differs": DIFFERS,
    "endemic formula differs": ENDEMIC_DIFFERS,
    "number": AGREES,
    "integer": AGREES.claim(printed=3),
    "number differs": DISAGREES,
    "statement": HOLDS,
    "slope on either side of a kink": HOLDS.claim(statement="diff(max(x, 2), x) >= 0"),
    "statement fails": FAILS,
    "statement is not real": NOT_REAL,
}

_UNDEFINED = "no divisor is zero and no root is imaginary where "

FORGED = [
    wrong("the printed formula is the derived one", FORMULA.claim(printed="beta*L/mu")),
    wrong("the printed formula is the derived one", FORMULA.claim(printed="beta*L/(mu*d) + 1e-300")),
    wrong("the printed formula is the derived one", WITH_POLE.claim(quantity="sqrt(u^2)", printed="u")),
    wrong(
        "the printed formula is the derived one", WITH_POLE.claim(quantity="limit(x, x, oo)", printed="-oo")
    ),
    wrong("the formula is defined", WITH_POLE.claim(quantity="sqrt(x - 1)^2", printed="x - 1")),
    wrong("the formula is defined", WITH_POLE.claim(quantity="diff(log(x - 1), x)", printed="1/(x - 1)")),
    # A pole is excused only if it is rare among the cases that the claim speaks of.
    wrong("the formula is defined", WITH_POLE.claim(printed="7", when="x = 1")),
    wrong("the formula is defined", WITH_POLE.claim(quantity="x", printed="1/(y - y)")),
    wrong("the formula is defined", WITH_POLE.claim(quantity="x", printed="1/(sqrt(x^2) - x)")),
    wrong("the formula is defined", FORMULA.claim(quantity="endemic(I)", printed="1/(beta*S - d)")),
    flawed("infinity is computed with", FORMULA.claim(quantity="oo*disease_free", printed={"S": "1"})),
    wrong("the two differ", DIFFERS.claim(printed="beta*L/(mu*d)")),
    flawed("the two differ", DIFFERS.point(d=1)),
    flawed("the two differ", DIFFERS.point(d=None)),
    wrong("divides by zero", WITH_POLE.refutes("counterexample").point(x=1)),
    flawed(
        _UNDEFINED + "the quantity is taken",
        WITH_POLE.refutes("counterexample", quantity="diff(x + log(y - 2), x)", printed="2").point(x=1),
    ),
    wrong("the digits agree", AGREES.claim(printed=Decimal("2.68"))),
    wrong("the digits agree", AGREES.claim(printed=Decimal("2.65"))),
    wrong("the digits agree", AGREES.claim(printed=Decimal("2.670"))),
    wrong("the digits agree", AGREES.claim(printed=2)),
    wrong("the digits agree", AGREES.claim(quantity="d", printed=Decimal("3.01"))),
    wrong("the digits agree", AGREES.model(parameters={"L": 1, "mu": 1, "d": 3})),
    wrong("the digits differ", DISAGREES.claim(printed=Decimal("2.66"))),
    wrong("the digits differ", DISAGREES.claim(printed=Decimal("2.67"))),
    wrong("the digits differ", DISAGREES.claim(printed=2)),
    wrong("a number speaks of the model's own values", SI.refutes("digits", **AGREES.keys).point(**ABOVE)),
    wrong("the quantity is infinite", AGREES.claim(quantity="limit(R0, beta, oo)")),
    wrong(
        _UNDEFINED + "the quantity is taken", NUMBERS.proves("digits", quantity="(x - 1)/(x - 1)", printed=1)
    ),
    wrong("the statement holds", HOLDS.claim(when=None)),
    wrong("the statement holds", HOLDS.claim(when="x >= 1")),
    wrong("the statement holds", HOLDS.claim(when="x > 1 or x < 1/2")),
    wrong("the statement holds", HOLDS.claim(statement="x^2 > x and x > 2")),
    wrong(_UNDEFINED + "the statement is made", HOLDS.claim(statement="diff(x + log(y - 2), x) > 0")),
    flawed("one list of comparisons", HOLDS.claim(statement="x > 1 or x > 2")),
    wrong("one side of an inequality is infinite", HOLDS.claim(statement="x > oo")),
    wrong("the statement fails", FAILS.claim(statement="x^2 >= 2*x - 1")),
    flawed("the statement fails", FAILS.point(x=2)),
    flawed(_UNDEFINED + "the statement is made", FAILS.claim(statement="diff(x + log(y - 2), x) < 0")),
    wrong("every root and logarithm is real", NOT_REAL.claim(when="x >= 2").point(x=2)),
    flawed("the statement fails with real roots", NOT_REAL.claim(statement="(-y)^(1/3) < 0")),
    flawed(_UNDEFINED + "the statement is made", NOT_REAL.claim(statement="(-y)^(1/3) > 0*log(u)")),
    flawed(_UNDEFINED + "the statement is made", NOT_REAL.claim(statement="sqrt(-1/(y - 1)^2) >= 0")),
    wrong(_UNDEFINED + "the statement is made", HOLDS.claim(statement="max(-sqrt(u), 1) = 1")),
    wrong(_UNDEFINED + "the statement is made", HOLDS.claim(statement="0*log(u) = 0")),
    wrong("the statement holds", HOLDS.claim(statement="diff(max(x, 2), x) > 0")),
]
