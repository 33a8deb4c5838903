"""Limits, each of which rests on a leading term."""

from tests.checker.forging import flawed, wrong
from tests.checker.models import NUMBERS, SI


def tends(quantity, printed, variable="x", target="oo", base=NUMBERS, **keys):
    return base.proves(
        "identity", quantity=f"limit({quantity}, {variable}, {target})", printed=printed, **keys
    )


HONEST = {
    "rational": tends("(x + 1)/(y*x + 2)", "1/y"),
    "exponential": tends("x*exp(-y*x)", "0"),
    "infinite": tends("x^y", "oo"),
    "root that cancels": tends("sqrt(x^2 + x) - x", "1/2"),
    "from one side": tends("1/(x - 1)", "oo", target="1", when="x > 1"),
}

_LEADING = "the leading term of a limit is known"

FORGED = [
    wrong("the printed formula is the derived one", tends("sqrt(x^2 + x) - x", "0")),
    wrong("one term of a limit outgrows the other", tends("exp(u*x)", "oo")),
    flawed("grow alike for special values only", tends("x^(y - 1)", "1", when="y = 1")),
    wrong(_LEADING, tends("1/(u*x + 1)", "0")),
    wrong(_LEADING, tends("u*x", "oo")),
    wrong(_LEADING, tends("sqrt(u^2*x + 1)/sqrt(x)/x^(-1)", "oo")),
    wrong(_LEADING, tends("1/(u*exp(x) + 1)", "0")),
    wrong("where " + _LEADING, tends("log(u^2 + 1/x)", "log(u^2)")),
    wrong("the leading terms of a limit cancel", tends("exp(x) - exp(x) + 1", "oo")),
    flawed("a form that the checker does not resolve", tends("log(x)", "oo")),
    wrong("the quantity is defined", tends("sqrt(u)/x", "0")),
    wrong("the limits from the two sides differ", tends("1/(x - 1)", "oo", target="1")),
    wrong("the limits from the two sides agree", tends("sqrt((x - 1)^2)/(x - 1)", "1", target="1")),
    flawed("the target of a limit moves", tends("x", "x", target="x")),
    flawed("does not reach the target", tends("1/p", "0", "p")),
    flawed("the target lies in the range of p", tends("p", "2", "p", "2")),
    flawed(
        "the equilibrium is gone before the limit",
        tends("R0", "-oo", "h", base=SI.plus(S="-h").rest(S="(L - h)/mu")),
    ),
    flawed(
        "the printed formula is not a polynomial",
        NUMBERS.rest().proves("identity", quantity="charpoly(s)", printed="s*exp(s) + 1"),
    ),
    wrong(
        "the printed formula is the derived one",
        NUMBERS.rest().proves("identity", quantity="charpoly(1)", printed="x"),
    ),
]
