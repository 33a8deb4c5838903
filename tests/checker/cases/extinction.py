"""Global stability of the disease-free state, with each step that narrows the limit sets."""

from tests.checker.forging import flawed, model, wrong
from tests.checker.models import ABOVE, BELOW, CONVEX, HALF_COUNTED, LOGISTIC, SI, STRAINS, VACCINATED

BOUNDED = [{"sum": "S", "above": "L/mu"}, {"sum": "S + I", "above": "S + L/d"}]
AT_MOST = {"rule": "at most", "sums": {"S": "L/mu"}}
AT_LEAST = {"rule": "at least", "sums": {"S": "L/mu"}}
COMPARISON = {"rule": "comparison", "classes": ["I"]}
AT_THRESHOLD = COMPARISON | {"at_threshold": True}
FALLS = {"rule": "falls", "function": "I"}
PINNED = {"rule": "pinned", "class": "S"}
REGROWS = {"rule": "regrows", "class": "S", "growth": "r*(1 - S/K) - beta*I"}


def dies_out(base=SI, *steps, when="R0 < 1", bounded=BOUNDED, **more):
    proof = base.proves("extinction", theorem="disease_free_globally_stable", when=when)
    return proof.witness(bounded=bounded, steps=list(steps or (AT_MOST, COMPARISON)), **more)


def _logistic(regrows, base=LOGISTIC):
    at_most, at_least = ({"rule": rule, "sums": {"S": "K"}} for rule in ("at most", "at least"))
    bounded = [{"sum": "S", "above": "K"}, {"sum": "S + I", "above": "S + r*S/d"}]
    return dies_out(base, at_most, COMPARISON, *regrows, at_least, PINNED, bounded=bounded)


def _bounding(*entries):
    return dies_out(bounded=[{"sum": total, "above": above} for total, above in entries])


def _at_point(theorem, when, point):
    return dies_out(when=when).refutes("extinction", theorem=theorem).point(**point)


# Standard incidence is not Lipschitz where the population is empty.
_STANDARD = SI.rates(S="L - beta*S*I/(S + I) - mu*S", I="beta*S*I/(S + I) - d*I").model(
    new_infections={"I": "beta*S*I/(S + I)"}
)
_FLOOR = {"sum": "S + I", "rate": "L - mu*S - d*I"}

# The recovered are what is left of 1.
_FRACTIONS = (
    model(S="w*(1 - S - I) - beta*S*I", I="beta*S*I - d*I")
    .model(new_infections={"I": "beta*S*I"})
    .rest(S="1")
)


def _within(base=_FRACTIONS):
    steps = ({"rule": "comparison", "classes": ["I"]},)
    return dies_out(base, *steps, bounded=[{"sum": "S + I", "above": "2"}])


HONEST = {
    "within a remainder": _within(),
    "comparison": dies_out(),
    "comparison at the threshold": dies_out(SI, AT_MOST, AT_THRESHOLD, when="R0 <= 1"),
    "falling function": dies_out(SI, AT_MOST, FALLS, when="R0 <= 1"),
    "pinned host": dies_out(SI, AT_MOST, COMPARISON, AT_LEAST, PINNED),
    "host that regrows": _logistic([REGROWS]),
    "floor": dies_out(_STANDARD, COMPARISON, floors=[_FLOOR]),
    "locally stable": dies_out().claim(theorem="disease_free_locally_stable"),
    "not persistent": dies_out().claim(theorem="not_persistent"),
    "not unstable": _at_point("disease_free_unstable", None, BELOW),
    "globally stable at one point": _at_point("disease_free_not_globally_stable", None, BELOW),
}

_NOT_LINEAR = "a function is not linear"
_WITH_IMPORTS = {"sum": "S + I", "above": "S + (L + (S - L/mu)^2)/d"}
_ONE_CLASS = [{"sum": "I", "above": "1"}]
_TWO_CLASSES = [{"sum": "I + Y", "above": "1"}]
# Every I in [0, 1] is at rest, and R0 = 1.
_NEUTRAL = model(I="-I*max(I - 1, 0)").model(new_infections={"I": "I"}).rest()
# At c = 1 every state with I = Y is at rest.
_FED = model("I, Y", I="c*Y - I", Y="c*I - Y").model(new_infections={"I": "c*Y"}).rest()
_BOTH = AT_THRESHOLD | {"classes": ["I", "Y"]}
# S + I + R is conserved, but only because R goes negative.
_BORROWING = (
    model(S="2*I - S*I", I="S*I - I", R="-I")
    .model(new_infections={"I": "S*I"}, disease_free={"S": "N", "R": "0"})
    .system(totals=[{"size": "N", "members": ["S", "I", "R"]}])
    .rest()
)
# X, Y and Z circle round their resting state for ever.
_CIRCLING = (
    model(I="-I", X="X*(Y - Z)", Y="Y*(Z - X)", Z="Z*(X - Y)")
    .model(new_infections={"I": "0"}, disease_free={"X": "1", "Y": "1", "Z": "1"})
    .system(totals=[{"size": "3", "members": ["X", "Y", "Z"]}])
    .rest()
)
# At k = 1, X keeps whatever it holds at the start.
_IDLE = model(I="-I", X="(k - 1)^2*(1 - X)").model(new_infections={"I": "0"}, disease_free={"X": "1"}).rest()

FORGED = [
    wrong(  # the factor 1/2 - S - I feeds nobody, and there are equilibria beyond it
        "the function never rises",
        _within(
            _FRACTIONS.rates(S="w*(1 - S - I) + S*I*(1/2 - S - I)", I="-I*(I - 3/5)*(I - 7/10)*(1 - S - I)")
        )
        .model(new_infections={"I": "I^2"})
        .witness(steps=[FALLS])
        .claim(when=None),
    ),
    wrong(
        "the given state is such an equilibrium",
        _FRACTIONS.rates(S="2*(1 - S - I) + 3*(1 - S) - S*I", I="S*I - 4*I - 7*I*(1 - S - I)")
        .model(new_infections={"I": "S*I"})
        .refutes("an equilibrium", theorem="no_endemic")
        .witness(equilibria=[{"state": {"S": "1/2", "I": "1"}}]),
    ),
    flawed("a remainder does not fall", _within(_FRACTIONS.plus(I="2*d*I^2"))),
    flawed("has no negative remainder", _within(_FRACTIONS.plus(S="w").rest(S="2"))),
    *(
        wrong("R0 < 1", dies_out(when="R0 < 2").claim(theorem=theorem))
        for theorem in ("disease_free_globally_stable", "disease_free_locally_stable", "not_persistent")
    ),
    *(
        wrong("R0 < 1", _at_point(theorem, "R0 > 1", ABOVE))
        for theorem in ("disease_free_unstable", "disease_free_not_globally_stable")
    ),
    wrong("the disease-free states form a line", dies_out(VACCINATED, when=None)),
    flawed("there is no step", dies_out(SI, {"rule": "obviously"})),
    # Solutions stay in a compact set.
    flawed("S does not fall when it is empty", dies_out(SI.plus(S="-I"))),
    flawed("R does not fall when it is empty", dies_out(_BORROWING, FALLS, bounded=[])),
    flawed("solutions are not shown to be bounded", dies_out(bounded=BOUNDED[:1])),
    wrong("a total does not rise above its bound", dies_out(SI.plus(I="I^2"))),
    flawed("a total does not rise above its bound", _bounding(("S", "L/(2*mu)"))),
    flawed(_NOT_LINEAR, _bounding(("S*I", "1"))),
    flawed(_NOT_LINEAR, _bounding(("1", "1"))),
    flawed(_NOT_LINEAR, _bounding(("S + R", "1")).rates(R="I")),
    flawed("a sum has positive weights", _bounding(("S - I", "L/mu"))),
    flawed("a sum has positive weights", dies_out(SI, FALLS | {"function": "I + 1"})),
    flawed("a function holds a class that it may not", _bounding(("S + I", "S + I + 1"))),
    flawed("a bound is taken", _bounding(("S", "L/mu"), ("S + I", "S + L/d + 1/S"))),
    flawed("the equations are Lipschitz", dies_out(_STANDARD, COMPARISON)),
    flawed("a total gains this rate", dies_out(_STANDARD, COMPARISON, floors=[_FLOOR | {"rate": "L"}])),
    wrong("an empty total is fed", dies_out(when=None, floors=[{"sum": "I", "rate": "-d*I"}])),
    # at most, at least
    flawed("a bound is not constant", dies_out(SI, AT_MOST | {"sums": {"S": "I"}})),
    flawed("a bound is positive", dies_out(SI, AT_MOST | {"sums": {"I": "0"}})),
    wrong("a sum moves while", dies_out(SI, AT_MOST | {"sums": {"S": "d/beta"}}, FALLS, when=None)),
    wrong("a sum moves while", dies_out(SI, AT_LEAST, FALLS | {"function": "S + I"}, when=None)),
    flawed("a sum moves while", _logistic([])),
    # falls
    wrong("the function never rises", dies_out(SI, AT_MOST, FALLS, when=None)),
    wrong("cannot stay at a positive value", dies_out(_NEUTRAL, FALLS, when=None, bounded=_ONE_CLASS)),
    # comparison
    flawed("a comparison is made of the infected only", dies_out(SI, COMPARISON | {"classes": ["S"]})),
    flawed("(A4)", dies_out(SI.plus(I="(S - L/mu)^2"), bounded=[BOUNDED[0], _WITH_IMPORTS])),
    wrong("V is a non-singular M-matrix", dies_out(HALF_COUNTED)),
    wrong("the linear terms bound the equations", dies_out(CONVEX)),
    wrong("R0 <= 1", dies_out(SI, AT_MOST, AT_THRESHOLD, when="R0 < 2")),
    flawed(
        "the block is not irreducible",
        dies_out(
            STRAINS, AT_MOST, _BOTH, bounded=[BOUNDED[0], {"sum": "S + I + Y", "above": "S + L/d + L/e"}]
        ),
    ),
    flawed(
        "the block is irreducible",
        dies_out(_FED.rates(Y="(c - 1/2)^2*I - Y"), _BOTH, when="c < 1", bounded=_TWO_CLASSES),
    ),
    wrong("cannot stay at the threshold", dies_out(_FED, _BOTH, when="c <= 1", bounded=_TWO_CLASSES)),
    # regrows, pinned
    flawed("I is not a host", _logistic([REGROWS | {"class": "I", "growth": "beta*S - d"}])),
    flawed("that is the growth per head", _logistic([REGROWS | {"growth": "r"}])),
    flawed("S grows when it is rare", dies_out(LOGISTIC, REGROWS, bounded=_logistic([]).proof["bounded"])),
    wrong("S has its disease-free value", dies_out(SI, AT_MOST, PINNED, when=None)),
    # What the steps leave.
    flawed("the equations are smooth at the disease-free state", dies_out(SI.plus(S="-S*max(I, I^2)"))),
    wrong("what remains of S is linear", dies_out(SI, AT_MOST, when=None)),
    wrong("what remains of Y is linear", dies_out(_CIRCLING, FALLS, when=None, bounded=_ONE_CLASS)),
    wrong(
        "the remaining linear system is stable",
        dies_out(_IDLE, FALLS, when=None, bounded=[*_ONE_CLASS, {"sum": "X", "above": "1"}]),
    ),
]
