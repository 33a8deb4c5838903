"""Non-negative solutions and invariant regions."""

from tests.checker.forging import flawed, model, wrong
from tests.checker.models import ABOVE, CLOSED, SI

ORTHANT = SI.proves("inward flow", theorem="nonnegative")
FLAT = SI.proves("inward flow", theorem="region_invariant", region="S + I <= L/mu", when="d >= mu")
DECAY = model(S="-S", I="-I").proves("inward flow", theorem="region_invariant")
CURVED = DECAY.claim(region="S^2 + I^2 < 1")
ANCHORED = DECAY.rates(S="0").claim(region="S^2 + I^2 <= 1").witness(anchor={"S": "0"})
ROOTED = DECAY.rates(I="-sqrt(I)").claim(region="I <= 1")  # I reaches 0 in finite time
HARVESTED = (
    SI.plus(S="-2*I")
    .refutes("outward flow", theorem="nonnegative")
    .point(**ABOVE)
    .witness(state={"S": "0", "I": "1"}, edge=0)
)
LEAVES = (
    SI.refutes("outward flow", theorem="region_invariant", region="S + I <= L/mu")
    .point(**ABOVE | {"d": "1/2"})
    .witness(state={"S": "1/2", "I": "1/2"}, edge=0)
)

HONEST = {
    "orthant": ORTHANT,
    "flat edge": FLAT,
    "curved edge": CURVED,
    "curved edge that the flow touches": ANCHORED,
    "flow without a bounded slope": ROOTED,
    "a class goes negative": HARVESTED,
    "a solution leaves": LEAVES,
    "a solution leaves an open region": LEAVES.claim(region="S + I < L/mu"),
}

_OUT = "the flow does not leave through an edge"
_DRIFT = DECAY.rates(S="1").claim(
    region="(S - 1)^2 <= 0"
)  # g' = 0 on the edge, since g has no gradient there
_INVARIANT = LEAVES.point(d=1)

FORGED = [
    wrong("S does not fall when it is empty", ORTHANT.plus(S="-I")),
    wrong("the equations have a bounded slope", ORTHANT.rates(I="-(I^2)^(1/3)")),
    flawed("`when` names the state", FLAT.claim(when="I < 1")),
    flawed("one list of inequalities", FLAT.claim(region="S <= L/mu or I <= 1")),
    wrong("one list of inequalities", DECAY.claim(region="S = 1")),
    flawed("the claim gives no region", FLAT.claim(region=None)),
    flawed("the region holds a derivative", DECAY.claim(region="diff(S^2, S) <= 1")),
    flawed("the region's edges are smooth", DECAY.rates(S="-k*S").claim(region="S <= 1/(k - 1)^2")),
    flawed("the region's edges are smooth", DECAY.claim(region="max(S, I) <= 1")),
    wrong(_OUT, FLAT.claim(when=None)),
    wrong(_OUT, CURVED.rates(S="S")),
    wrong(_OUT, _DRIFT),
    wrong(_OUT, _DRIFT.witness(anchor={"S": "1"})),
    wrong(_OUT, ANCHORED.rates(S="S")),
    wrong(_OUT, ROOTED.rates(I="sqrt(I)").claim(region="I <= 0")),
    wrong("the equations have no bounded slope", ROOTED.claim(region="I > 0")),
    flawed("the equations have no bounded slope", ROOTED.claim(region="I^2 <= 1")),
    flawed("a curved region has an open edge", CURVED.claim(region="S > 0 and S^2 + I^2 <= 1")),
    flawed("a curved region has an open edge", ANCHORED.claim(region="S^2 + I^2 < 1")),
    flawed("the anchor lies inside", ANCHORED.witness(anchor={"S": "-1"})),
    flawed("the anchor lies inside", ANCHORED.claim(region="S^2 + I^2 <= 1 and S >= 1/2")),
    wrong("the flow points outward", HARVESTED.rates(**SI.tables["equations"])),
    wrong("the flow points outward", _INVARIANT.claim(when="d >= mu")),
    wrong("lies on an edge", LEAVES.claim(when="d >= mu").point(d=1).witness(state={"S": "0", "I": "1/2"})),
    wrong("lies on an edge", LEAVES.claim(when="d >= mu").point(d=2).witness(state={"S": "2", "I": "-1"})),
    # The corner of an open region: the solution through it need never have been inside.
    flawed("lies on an edge", LEAVES.claim(region="S + I < L/mu").witness(state={"S": "0", "I": "1"})),
    flawed("does not give the whole state", LEAVES.witness(state={"S": "1"})),
    flawed("the state is given through itself", LEAVES.witness(state={"S": "1 - I", "I": "I"})),
    flawed("there is no such edge", LEAVES.witness(edge=3)),
    flawed("there is no such edge", LEAVES.witness(edge=-3)),
    flawed("the equations are defined at the counterexample", HARVESTED.rates(I="-I/S")),
    flawed("the flow extends to an open edge", DECAY.rates(I="1/(1 - I)").claim(region="I < 1")),
    flawed("the sign of an exponent is not evident", ORTHANT.rates(I="-I^(k - 1)")),
    wrong(
        "the counterexample has the conserved totals",
        CLOSED.refutes("outward flow", theorem="region_invariant", region="I <= N")
        .point(beta=1, g=1, N=1)
        .witness(state={"S": "5", "I": "1"}, edge=0),
    ),
]
