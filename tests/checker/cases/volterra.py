"""Lyapunov functions: those that a claim proposes, and Volterra's."""

from tests.checker.cases.counting import CLOSED_FORM, unique
from tests.checker.forging import flawed, model, wrong
from tests.checker.models import ABOVE, BELOW, CLOSED, CONVEX, SI

FALLING = SI.proves("Lyapunov function", lyapunov="I", when="R0 < 1 and S <= L/mu")
RISING = SI.refutes("counterexample", lyapunov="I").point(**ABOVE, S=1, I=1).witness(fails="at the state")
# X - 1 - log(X) changes at the rate 2 - X - 1/X.
_SETTLING = model(I="-I", X="1 - X").rest(X="1")
BY_MEANS = _SETTLING.proves("Lyapunov function", lyapunov="X - 1 - log(X)").witness(means=True)
VOLTERRA = {"classes": ["S", "I"], "weights": {"S": "1", "I": "1"}, "present": [[1, 0], [-1, 0]]}


def attracts(base=SI, theorem="endemic_globally_stable", **changes):
    return base.proves("Volterra function", theorem=theorem).witness(**VOLTERRA | changes)


_REWRITTEN = {"S": "g*N - g*S - beta*S*I"}

HONEST = {
    "linear function": FALLING,
    "by the inequality of means": BY_MEANS,
    "function that rises": RISING,
    "function that is not zero at rest": RISING.claim(lyapunov="I + 1").witness(fails="at the equilibrium"),
    "globally stable": attracts(),
    "locally stable": attracts(theorem="endemic_locally_stable"),
    "with a follower": attracts(SI.rates(R="d*I - mu*R")),
    "with a total": attracts(CLOSED, rates=_REWRITTEN),
    "unique": unique(curve=CLOSED_FORM).witness(volterra=VOLTERRA),
}

_NOT_LINEARLY = "the other classes do not follow linearly"
_POSITIVE_COEFFICIENT = "no monomial of the derivative has a positive coefficient"
_TRUE = RISING.claim(**FALLING.keys).point(**BELOW)
# Three endemic equilibria, and the first is the witness.
_TRIPLE = model(I="-I*(I - 1)*(I - 2)*(I - 3)").rest()

FORGED = [
    wrong("the function never rises", FALLING.claim(when="R0 < 1")),
    wrong("the function never rises", FALLING.claim(when="S <= L/mu")),
    wrong("the function is never negative", FALLING.claim(lyapunov="-I", when="beta*S > d")),
    wrong("the function is zero at the equilibrium", FALLING.claim(lyapunov="I + 1")),
    flawed("the function is smooth", FALLING.claim(lyapunov="max(I, I^2)")),
    flawed("the function is taken", FALLING.claim(lyapunov="diff(S*I + log(d - 1), S)")),
    flawed(
        "the function is taken at a threshold",
        FALLING.claim(lyapunov="v(I)*I").reading(thresholds=["beta"], critical={"beta": "d*mu/L"}),
    ),
    wrong("the inequality of means applies", BY_MEANS.rates(X="X - 1")),
    wrong("holds a class that is empty", BY_MEANS.rates(I="I").claim(lyapunov="X - 1 - log(X) + I")),
    flawed(
        "the equilibrium is positive",
        SI.rates(X="-X").proves("Lyapunov function", lyapunov="(X - endemic(X))^2").witness(means=True),
    ),
    flawed("not a sum of monomials", BY_MEANS.rates(X="(1 - X)/(1 + X)")),
    wrong("the function rises or is negative", _TRUE),
    wrong("one of the cases that the claim speaks of", _TRUE.point(S=3)),
    wrong("the function is not zero at the equilibrium", _TRUE.witness(fails="at the equilibrium")),
    flawed("the function is smooth at the counterexample", RISING.claim(lyapunov="max(I, I^2)")),
    wrong(
        "one of the cases that the claim speaks of",
        CLOSED.refutes("counterexample", lyapunov="I", when="R0 < 1")
        .point(beta=1, g=2, N=1, S=3, I=1)
        .witness(fails="at the state"),
    ),
    *(
        wrong(_POSITIVE_COEFFICIENT, attracts(CONVEX, t))
        for t in ("endemic_globally_stable", "endemic_locally_stable")
    ),
    wrong(
        _POSITIVE_COEFFICIENT,
        unique(_TRIPLE, {"state": {"I": "1"}}, None).witness(
            volterra={"classes": ["I"], "weights": {"I": "1"}, "present": []}
        ),
    ),
    flawed(_POSITIVE_COEFFICIENT, attracts(weights={"S": "1", "I": "2"})),
    flawed(_POSITIVE_COEFFICIENT, attracts(present=[[1, 0], [0, 1]])),
    wrong("the weights are positive", attracts(CONVEX, weights={"S": "0", "I": "0"}, present=[])),
    # The orbits of Lotka and Volterra are closed.
    wrong(
        "only the equilibrium keeps the function level",
        attracts(SI.rates(S="r*S - beta*S*I").rest(), present=[]),
    ),
    flawed("a monomial is damaged", attracts(present=[["1", 0]])),
    flawed("a monomial is not in the derivative", attracts(present=[[5, 5]])),
    flawed("the function holds no active class", attracts(classes=[])),
    flawed("the function holds no active class", attracts(SI.rates(R="I"), classes=["S", "I", "R"])),
    flawed("the equilibrium is positive", attracts(SI.rates(X="-X"), classes=["S", "I", "X"])),
    wrong("that is the equation of S", attracts(CONVEX, rates=SI.tables["equations"])),
    flawed("acts on one inside", attracts(SI.rates(R="d*I - mu*R").plus(S="mu*R/2"))),
    flawed(_NOT_LINEARLY, attracts(SI.rates(R="d*I - mu*R - I*R"))),
    flawed(_NOT_LINEARLY, attracts(SI.rates(R="d*I - mu*R - I*R^2"))),
    flawed("the equations are taken", attracts(SI.rates(R="I/(I - 1)^2 - mu*R"))),
    wrong("the other classes follow", attracts(SI.rates(R="mu*R - d*I"))),
    flawed(
        "an endemic equilibrium is taken at the threshold",
        attracts().claim(when="a < 0").reading(thresholds=["beta"], critical={"beta": "d*mu/L"}),
    ),
]
