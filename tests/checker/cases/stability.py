"""Local stability of the disease-free state, and the obligations on eigenvalues."""

from tests.checker.forging import flawed, model, wrong
from tests.checker.models import (
    ABOVE,
    BELOW,
    CLOSED,
    HALF_COUNTED,
    LEAKY,
    NOBODY,
    REPELLING,
    ROUGH,
    SI,
    VACCINATED,
)

STABLE, UNSTABLE = "disease_free_locally_stable", "disease_free_unstable"
LOCAL, GLOBAL = "disease_free_not_globally_stable", "disease_free_globally_stable"


def below(base=SI, rule="threshold theorem", theorem=STABLE, when="R0 < 1"):
    return base.proves(rule, theorem=theorem, when=when)


def above(base=SI, rule="growth above the threshold", theorem=UNSTABLE, when="R0 > 1"):
    return base.proves(rule, theorem=theorem, when=when)


def _line(base, theorem):
    claim = base.proves if theorem == LOCAL else base.refutes
    return claim("line of equilibria", theorem=theorem)


def _ring(gain):
    """The eigenvalues of the ring are -1 + c, with c^3 = -gain. It is stable exactly when gain < 8."""
    return model(I="-I", X=f"-X - {gain}*Z", Y="X - Y", Z="Y - Z").rest()


_STABLE_RULES = ("threshold theorem", "stable Jacobian")
_UNSTABLE_RULES = ("growth above the threshold", "unstable Jacobian")

HONEST = {
    **{f"{t} by {r}": below(SI, r, t) for r in _STABLE_RULES for t in (STABLE, "not_persistent")},
    **{f"{t} by {r}": above(SI, r, t) for r in _UNSTABLE_RULES for t in (UNSTABLE, LOCAL)},
    **{f"not {UNSTABLE} by {r}": SI.refutes(r, theorem=UNSTABLE).point(**BELOW) for r in _STABLE_RULES},
    **{
        f"not {t} by {r}": SI.refutes(r, theorem=t).point(**ABOVE)
        for r in _UNSTABLE_RULES
        for t in (STABLE, GLOBAL)
    },
    **{f"{t} and a line of equilibria": _line(VACCINATED, t) for t in (STABLE, GLOBAL, LOCAL)},
    "with a conserved total": below(CLOSED, "stable Jacobian"),
    "by Hurwitz's minors": below(_ring("k"), "stable Jacobian", when="k < 8"),
    "by Routh's table": below(_ring(7), "stable Jacobian", when=None),
    "unstable by Hurwitz's minors": above(_ring("k"), "unstable Jacobian", when="k > 8"),
}

_SMOOTH = "the equations are smooth at the disease-free state"
_M_MATRIX = "V is a non-singular M-matrix"
# Each of I and Y drains the other. That makes a saddle, though nothing is new and R0 = 0.
_DRAINING = model("I, Y", I="-I - 2*Y", Y="-2*I - Y").model(new_infections={"I": "0"}).rest()
# A block of seven, which is judged by its column sums. Each class passes on twice what it loses.
_CYCLE = [f"I_{k}" for k in range(7)]
_GROWING = model(_CYCLE, **{x: f"2*{_CYCLE[k - 1]} - {x}" for k, x in enumerate(_CYCLE)})
# V is negative, so R0 > 1 comes from a negative F. In truth I dies out.
_INVERTED = model(I="-I").model(new_infections={"I": "-2*I"}).rest()

FORGED = [
    *(wrong("R0 < 1", below(theorem=t, when="R0 < 2")) for t in (STABLE, "not_persistent")),
    flawed("R0 < 1", below(when="R0 <= 1")),
    *(
        wrong("the Jacobian is stable", below(SI, "stable Jacobian", t, "R0 < 2"))
        for t in (STABLE, "not_persistent")
    ),
    *(wrong("R0 > 1", above(theorem=t, when="R0 >= 1")) for t in (UNSTABLE, LOCAL)),
    *(
        wrong("the Jacobian is unstable", above(SI, "unstable Jacobian", t, "R0 >= 1"))
        for t in (UNSTABLE, LOCAL)
    ),
    *(
        wrong(reason, SI.refutes(rule, theorem=UNSTABLE, when="R0 > 1").point(**ABOVE))
        for rule, reason in zip(_STABLE_RULES, ["R0 < 1", "the Jacobian is stable"], strict=True)
    ),
    *(
        wrong(reason, SI.refutes(rule, theorem=t, when="R0 < 1").point(**BELOW))
        for rule, reason in zip(_UNSTABLE_RULES, ["R0 > 1", "it is not true that the Jacobian"], strict=True)
        for t in (STABLE, GLOBAL)
    ),
    *(flawed(_SMOOTH, below(ROUGH, rule)) for rule in _STABLE_RULES),
    *(flawed(_SMOOTH, above(ROUGH, rule)) for rule in _UNSTABLE_RULES),
    *(wrong("the disease-free states form a line", below(VACCINATED, r, when=None)) for r in _STABLE_RULES),
    wrong("(A4)", below(LEAKY)),
    wrong("(A4)", above(SI.plus(I="c*(S - L/mu)"))),
    flawed("a conserved population is all infected", below(NOBODY)),
    wrong("(A5)", below(REPELLING)),
    wrong("R0 is defined", below(HALF_COUNTED, when=None)),
    wrong(_M_MATRIX, below(HALF_COUNTED)),
    wrong(_M_MATRIX, below(_DRAINING, when=None)),
    wrong(_M_MATRIX, below(_GROWING.model(new_infections={"I_0": "0"}).rest(), when=None)),
    wrong("no entry of F is negative", above(_INVERTED)),
    wrong("the Jacobian is stable", below(REPELLING, "stable Jacobian")),
    wrong("the Jacobian is stable", below(_DRAINING, "stable Jacobian", when=None)),
    wrong("the Jacobian is stable", below(_ring("k"), "stable Jacobian", when="k <= 8")),
    wrong("the Jacobian is stable", below(_ring(8), "stable Jacobian", when=None)),
    wrong("the Jacobian is stable", below(_ring(9), "stable Jacobian", when=None)),
    wrong("the Jacobian is unstable", above(_ring("k"), "unstable Jacobian", when="k >= 8")),
    wrong("the Jacobian is unstable", above(_ring(8), "unstable Jacobian", when=None)),
    *(
        wrong("no two classes of a closed population", _line(SI.claim(at=BELOW), t))
        for t in (STABLE, GLOBAL, LOCAL)
    ),
    flawed("every class is at rest", _line(VACCINATED.rates(C="1"), LOCAL)),
    flawed("a collecting class is filled", _line(VACCINATED.model(disease_free=None), LOCAL)),
]
