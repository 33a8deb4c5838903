"""Endemic equilibria: none, some, one; stable or not; and the boxes that enclose one."""

from tests.checker.cases.extinction import BOUNDED
from tests.checker.forging import flawed, model, wrong
from tests.checker.models import (
    ABOVE,
    BELOW,
    BISTABLE,
    CLOSED,
    CONVEX,
    ENDEMIC,
    HALF_COUNTED,
    LOGISTIC,
    NOBODY,
    NODE,
    SADDLE,
    SI,
    STRAINS,
)

CLOSED_FORM = {"state": {"S": "d/beta", "I": "L/d - mu/beta"}}
LINEAR = {
    "root": "x",
    "meaning": "I",
    "polynomial": ["d*mu - beta*L", "beta*d"],
    "state": {"S": "d/beta", "I": "x"},
}
QUADRATIC = {
    "root": "x",
    "meaning": "I",
    "polynomial": ["d*mu - beta*L", "beta*(d - k*L)", "beta*d*k"],
    "state": {"S": "d/(beta*(1 + k*x))", "I": "x"},
}


def exists(base=SI, curve=LINEAR, when="R0 > 1", **changes):
    return base.proves("existence", theorem="endemic_exists", when=when).witness(curve=curve | changes)


def by_index(base=SI, when="R0 > 1", bounded=BOUNDED):
    return base.proves("existence", theorem="endemic_exists", when=when).witness(index={"bounded": bounded})


def unique(*arguments, **changes):
    return exists(*arguments, **changes).proves("uniqueness", theorem="endemic_unique")


def stable(*arguments, **changes):
    return exists(*arguments, **changes).proves("stable equilibria", theorem="endemic_locally_stable")


def listing(rule, theorem, *equilibria, base=CONVEX, point=BISTABLE, **keys):
    return base.refutes(rule, theorem=theorem, **keys).point(**point).witness(equilibria=list(equilibria))


def one(equilibrium, base=SI, point=ABOVE, **keys):
    return listing("an equilibrium", "no_endemic", equilibrium, base=base, point=point, **keys)


def box(radius="1e-6", **centre):
    return {"state": centre, "radius": radius}


def _in_si(rule, theorem, *equilibria, point=ABOVE, **keys):
    return listing(rule, theorem, *equilibria, base=SI, point=point, **keys)


def _alone(rate, new="2*I"):
    """A model of I only."""
    return model(I=rate).model(new_infections={"I": new}).rest()


_GLOBAL = "disease_free_globally_stable"
_STABILITIES = ("endemic_locally_stable", "endemic_globally_stable")
_NEAR = box(S="0.5000000001", I="0.4999999999")

HONEST = {
    "none": SI.proves("no equilibrium", theorem="no_endemic", when="R0 <= 1"),
    **{
        f"not {theorem}": SI.refutes("no equilibrium", theorem=theorem).point(**BELOW)
        for theorem in ("endemic_exists", "endemic_unique")
    },
    "one in closed form": exists(curve=CLOSED_FORM),
    "one at a root": exists(CONVEX, QUADRATIC),
    "one by the index": by_index(),
    "unique": unique(),
    "unique by Descartes' rule": unique(CONVEX, QUADRATIC),
    "stable": stable(curve=CLOSED_FORM),
    "exact": one(ENDEMIC),
    "in a box": one(_NEAR),
    "in a box, with a total": one(_NEAR, CLOSED, {"beta": 2, "g": 1, "N": 1}),
    "two": listing("two equilibria", "endemic_unique", SADDLE, NODE),
    "rival": listing("rival equilibrium", "endemic_globally_stable", NODE, SADDLE),
    **{f"not {theorem}": listing("unstable equilibrium", theorem, SADDLE) for theorem in _STABILITIES},
    "another": listing("another equilibrium", _GLOBAL, NODE, when="R0 < 1"),
}

_SUCH = "the given state is such an equilibrium"
_TRIPLE = _alone("-I*(I - 1)*(I - 2)*(I - 3)", new="7*I")  # I = 2 is unstable
_CUBIC = {"root": "x", "meaning": "I", "polynomial": ["-6", "11", "-6", "1"], "state": {"I": "x"}}
_PLAIN = {"root": "x", "meaning": "I", "state": {"I": "x"}}
_ONE_CLASS = [{"sum": "I", "above": "1"}]
_STRAINS_BOUNDED = [BOUNDED[0], {"sum": "S + I + Y", "above": "S + L/d + L/e"}]
_STRAINS_POINT = ABOVE | {"c": 1, "e": 1}
# The infected die, so in the end none are left, whatever R0 is.
_DRAINING = (
    CLOSED.plus(I="-d*I")
    .rates(D="d*I")
    .system(
        totals=[{"name": "N", "members": ["S", "I", "D"]}], disease_free={"state": {"S": "N"}, "empty": ["D"]}
    )
)
_NOBODY = NOBODY.model(infected="I")
_CORNER = _alone("I*min(1 - I, 2 - 2*I)")
_FLAT = _alone("I*(1 - I)^2")

FORGED = [
    wrong(
        "there is no such equilibrium", CONVEX.proves("no equilibrium", theorem="no_endemic", when="R0 < 1")
    ),
    *(
        wrong(
            "there is no such equilibrium",
            SI.refutes("no equilibrium", theorem=t, when="R0 > 1").point(**ABOVE),
        )
        for t in ("endemic_exists", "endemic_unique")
    ),
    flawed("`when` speaks of an equilibrium", exists(when="endemic(I) > 0")),
    # A curve of equilibria.
    flawed("a coefficient is not constant", exists(polynomial=["-I", "1"])),
    flawed("the polynomial has no fit degree", exists(polynomial=["-1"])),
    wrong("the polynomial is negative at zero", exists(when="R0 >= 1")),
    wrong("the polynomial is positive far out", exists(when=None, polynomial=["-1", "-1"])),
    wrong("the polynomial is positive far out", exists(when=None, polynomial=["-1", "1", "-1"])),
    flawed("the equilibrium is taken", exists(state={"S": "d/beta*(x - 1)/(x - 1)", "I": "x"})),
    wrong("a positive root gives such", exists(when=None, polynomial=["-1", "1"])),
    wrong("a positive root gives such", exists(curve=CLOSED_FORM, when=None)),
    wrong("a positive root gives such", exists(curve={"state": {"S": "L/mu"}}, when=None)),
    flawed("a state is given through itself", exists(state={"S": "S", "I": "x"})),
    wrong("the polynomial is negative at zero", unique(when=None)),
    wrong(
        "the unknown is positive at each equilibrium",
        unique(_TRIPLE, _PLAIN, None, meaning="I - 2", polynomial=["-1", "1"], state={"I": "x + 2"}),
    ),
    wrong("the list of equilibria is complete", unique(_TRIPLE, _PLAIN, None, polynomial=["-1", "1"])),
    wrong("the coefficients change sign at most once", unique(_TRIPLE, _CUBIC, None)),
    wrong(
        "the polynomial is not zero",
        unique(_TRIPLE, _PLAIN, None, polynomial=["0", "0"]).witness(
            index={"bounded": [{"sum": "I", "above": "3"}]}
        ),
    ),
    wrong("the list of equilibria is complete", stable(_TRIPLE, {"state": {"I": "1"}}, None)),
    wrong("the Jacobian is stable at each equilibrium", stable(_TRIPLE, _CUBIC, None)),
    flawed("the equations are smooth there", stable(_CORNER, {"state": {"I": "1"}}, None)),
    # The fixed-point index.
    wrong(
        "which infections are present", by_index(STRAINS, bounded=_STRAINS_BOUNDED).claim(state="interior")
    ),
    wrong("R0 is defined", by_index(HALF_COUNTED, when=None)),
    flawed("the equations are smooth at the disease-free state", by_index(SI.plus(S="-S*max(I, I^2)"))),
    flawed("(A4)", by_index(SI.plus(I="(S - L/mu)^2"))),
    wrong("solutions are not shown to be bounded", by_index(_alone("I"), bounded=[])),
    wrong("a closed population drains away", by_index(_DRAINING, bounded=[])),
    flawed("each conserved total is positive", by_index(_NOBODY)),
    wrong(
        "no entry of F is negative",
        by_index(_alone("-I", new="-2*I"), bounded=_ONE_CLASS),
    ),
    flawed("the infection is not irreducible", by_index(STRAINS, bounded=_STRAINS_BOUNDED)),
    wrong("the infection is irreducible, and R0 > 1", by_index(when="R0 >= 1")),
    flawed(
        "the infection does not arise from nothing",
        by_index(
            model("I, Y", I="I - 2*I^2 + Y", Y="-Y").model(new_infections={"I": "2*I"}).rest(),
            bounded=[{"sum": "Y", "above": "1"}, {"sum": "I", "above": "1 + Y"}],
        ),
    ),
    flawed(
        "there is one state without infection",
        by_index(LOGISTIC, bounded=[{"sum": "S", "above": "K"}, {"sum": "S + I", "above": "S + r*S/d"}]),
    ),
    # Equilibria at one point.
    wrong(_SUCH, one(ENDEMIC, point=BELOW, when="R0 < 1")),
    wrong(_SUCH, one({"state": {"S": "2", "I": "-1"}}, point=BELOW, when="R0 < 1")),
    wrong(_SUCH, one({"state": {"S": "1"}}, point=BELOW, when="R0 < 1")),
    wrong(_SUCH, one({"state": {"S": "2", "I": "1"}}, CLOSED, {"beta": 1, "g": 2, "N": 1}, when="R0 < 1")),
    flawed(_SUCH, one(ENDEMIC, STRAINS, _STRAINS_POINT, state="interior")),
    flawed("lists no equilibrium", listing("an equilibrium", "no_endemic")),
    wrong("the proof needs 2", _in_si("two equilibria", "endemic_unique", ENDEMIC, when="R0 > 1")),
    wrong("may be the same", _in_si("two equilibria", "endemic_unique", ENDEMIC, ENDEMIC, when="R0 > 1")),
    wrong("may be the same", _in_si("two equilibria", "endemic_unique", ENDEMIC, _NEAR, when="R0 > 1")),
    wrong("may be the same", _in_si("rival equilibrium", "endemic_globally_stable", _NEAR, _NEAR)),
    flawed(
        "the second one is positive",
        listing(
            "rival equilibrium",
            "endemic_globally_stable",
            ENDEMIC,
            {"state": {"S": "2/3", "Y": "1/3"}},
            base=STRAINS,
            point=_STRAINS_POINT | {"c": "3/2"},
        ),
    ),
    *(wrong("the equilibrium is unstable", _in_si("unstable equilibrium", t, ENDEMIC)) for t in _STABILITIES),
    wrong("the equilibrium is unstable", _in_si("unstable equilibrium", _STABILITIES[0], _NEAR)),
    wrong(
        "the equations are smooth there",
        listing("unstable equilibrium", _STABILITIES[0], {"state": {"I": "1"}}, base=_CORNER, point={}),
    ),
    wrong(
        "is not the disease-free state",
        _in_si("another equilibrium", _GLOBAL, {"state": {"S": "1"}}, point=BELOW, when="R0 < 1"),
    ),
    wrong(_SUCH, _in_si("another equilibrium", _GLOBAL, ENDEMIC, point=BELOW, when="R0 < 1")),
    wrong(
        "holds infection, or every host",
        listing(
            "another equilibrium",
            _GLOBAL,
            {"state": {}},
            base=LOGISTIC,
            point={"r": 1, "K": 1, "beta": 1, "d": 2},
            when="R0 < 1",
        ),
    ),
    flawed(
        "each host that cannot arise from nothing",
        listing(
            "another equilibrium",
            _GLOBAL,
            {"state": {"I": "1"}},
            base=model(S="S*(1 - S)", I="I*(1 - 2*S - I)").rest(S="1"),
            point={},
        ),
    ),
    # Boxes.
    wrong("the box fails Krawczyk's test", one(_NEAR, point=BELOW, when="R0 < 1")),
    flawed("the box fails Krawczyk's test", one(box(S="0.51", I="0.5"))),
    flawed("the box fails Krawczyk's test", one(box("0", S="0.5", I="0.5"))),
    wrong("the box is not positive", one(box(S="2", I="-1"), point=BELOW, when="R0 < 1")),
    wrong("the box holds such an equilibrium", one(box(S="1"), point=BELOW, when="R0 < 1")),
    flawed("the box is not of this kind", one(box())),
    flawed("the box is not of this kind", one(box(S="0.5", I="0.5", R="1"), SI.rates(R="I"))),
    flawed("a box is not given in numbers", one(box(S="d/beta", I="0.5"))),
    flawed("S stays empty", one(box(I="0.5"))),
    flawed("a conserved population is empty", one(_NEAR, _NOBODY)),
    flawed("a parameter has no value", one(_NEAR).point(d=None)),
    flawed("not smooth on the box", one(box(I="1"), _CORNER, {})),
    flawed("the Jacobian is singular in the box", one(box("0", I="1"), _FLAT, {})),
]
