"""What an analysis states on the way to a theorem: conditions A1, A4 and A5, and bounds on solutions."""

from tests.checker.cases.extinction import AT_LEAST, AT_MOST, BOUNDED, COMPARISON
from tests.checker.forging import flawed, wrong
from tests.checker.models import HALF_COUNTED, LEAKY, REPELLING, ROUGH, SI


def condition(name, base=SI):
    return base.proves("condition", theorem=f"condition_{name}")


def bounded(base=SI, sums=BOUNDED):
    return base.proves("bounded sums", theorem="bounded").witness(bounded=sums)


def within(region, *steps, **more):
    return SI.proves("extreme values", theorem="limit_sets_within", region=region).witness(
        steps=list(steps), **more
    )


HONEST = {
    **{name: condition(name) for name in ("A1", "A4", "A5")},
    "bounded": bounded(),
    "limit sets": within("S <= L/mu", AT_MOST),
    "limit sets above a floor": within("S > 0", floors=[{"sum": "S", "rate": "L - beta*S*I - mu*S"}]),
}

FORGED = [
    wrong("no entry of F is negative", condition("A1", SI.model(new_infections={"I": "(beta - 1)*S*I"}))),
    wrong("(A4)", condition("A4", LEAKY)),
    wrong("R0 is defined", condition("A5", HALF_COUNTED)),
    wrong("V is a non-singular M-matrix", condition("A5", SI.plus(I="2*d*I"))),
    wrong("(A5)", condition("A5", REPELLING)),
    flawed("the equations are smooth at the disease-free state", condition("A5", ROUGH)),
    wrong("solutions are not shown to be bounded", bounded(SI.rates(I="I"), BOUNDED[:1])),
    wrong("a total does not rise above its bound", bounded(SI.rates(I="d*I"))),
    wrong("the bounds hold", within("S < L/mu", AT_MOST)),
    wrong("a sum moves while", within("S >= L/mu", AT_LEAST)),
    wrong("an empty total is fed", within("I > 0", floors=[{"sum": "I", "rate": "-d*I"}])),
    wrong("a step is not a bound", within("I <= 0", AT_MOST, COMPARISON)),
    flawed("a region is one list of comparisons", within("S <= L/mu or I <= 1", AT_MOST)),
]
