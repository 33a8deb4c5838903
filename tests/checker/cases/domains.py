"""The values that a claim speaks of: ranges, `at`, `when`, and the point of a counterexample."""

from tests.checker.forging import flawed, wrong
from tests.checker.models import ABOVE, BELOW, ENDEMIC, NUMBERS, SI


def holds(statement, base=NUMBERS, **keys):
    return base.proves("sign", statement=statement, **keys)


def fails(statement, base=NUMBERS, **keys):
    return base.refutes("counterexample", statement=statement, **keys)


_HARVESTED = SI.plus(S="-h").rest(S="(L - h)/mu")  # it has a disease-free state only if h < L

HONEST = {
    "range": holds("p < 1"),
    "value at the end of a range": holds("p = 1", at={"p": 1}),
    "value that follows another": holds("x < 1", at={"p": "x"}),
    "state that exists for some values": holds("S_0 > 0", _HARVESTED),
    "counterexample in a case": fails("x < 3", when="x < 1 or x > 2").point(x=4),
    "counterexample at an equilibrium": fails("endemic(I) > 1", SI)
    .point(**ABOVE)
    .witness(equilibrium=ENDEMIC),
}

_CASES = "one of the cases that the claim speaks of"

FORGED = [
    wrong("a proof for all values gives a point", holds("x > 1").point(x=2)),
    wrong("no values satisfy", holds("x < 0", when="x < 0")),
    wrong("no values satisfy", holds("p > 1", at={"p": 2})),
    wrong("the value of x lies inside its range", fails("x > 0").point(x=0)),
    wrong("the value of p lies inside its range", fails("p < 1").point(p=1)),
    wrong("the value of I lies inside its range", fails("I > -1", state="any").point(I=-2)),
    flawed("a counterexample is not in numbers", fails("x > y").point(x="y")),
    wrong(_CASES, fails("x > 1", when="x > 2").point(x=1)),
    wrong(_CASES, fails("x > 2", when="x > 2").point(x=2)),
    wrong(_CASES, fails("x > 1", when="x > 2 or x > 3").point(x=1)),
    wrong(_CASES, fails("x < 1", at={"p": "x"}).point(x=2)),
    wrong(_CASES, fails("S_0 > 0", _HARVESTED).point(**ABOVE, h=2)),
    wrong("the statement fails", fails("x = 2", at={"x": 2}).point(x=3)),
    flawed("where the counterexample is one of the cases", fails("x > 1", when="1/(y - 1)^2 > 0").point(x=1)),
    wrong(
        "the given state is such an equilibrium",
        fails("endemic(I) > 0", SI).point(**BELOW).witness(equilibrium={"state": {"S": "2", "I": "-1"}}),
    ),
    flawed("`at` gives a definition a value", holds("x > 0", at={"D": 1}).model(definitions={"D": "x + y"})),
    flawed("a value changes with time", holds("x > 0", at={"x": "I"})),
    flawed("a value is given through itself", holds("x > y", at={"x": "y + 1", "y": "x"})),
    flawed("`when` holds the slope of a maximum", holds("x > 1", when="diff(max(x, 1), x) > 0")),
    flawed("`at` names q, which is no parameter", holds("S_0 > 0", SI, at={"q": 1})),
    flawed("within a `region`", fails("I < 1", region="I < 1").point(I=2)),
    flawed(
        "`when` names the state",
        SI.proves("no equilibrium", theorem="no_endemic", state="endemic", when="I < 0"),
    ),
]
