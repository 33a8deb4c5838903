"""Models and claims that have no one meaning, and rules that are offered for the wrong thing."""

from tests.checker.cases.domains import fails, holds
from tests.checker.forging import flawed, wrong
from tests.checker.models import ABOVE, NUMBERS, SI

TRUE = holds("x > 0")


def _ranged(*ends):
    return TRUE.model(parameters={"x": {"range": list(ends)}})


HONEST = {"either spelling of a name": holds("β > 0", SI), "range": _ranged(1, "inf")}

_CANNOT = "cannot give this verdict"

FORGED = [
    # Each of these rules meets its own obligations.
    wrong(_CANNOT, holds("x > 1").witness(rule="counterexample")),
    wrong(_CANNOT, fails("x > 0").witness(rule="sign")),
    wrong(_CANNOT, SI.proves("threshold theorem", theorem="endemic_exists", when="R0 < 1")),
    wrong(_CANNOT, SI.refutes("no equilibrium", theorem="no_endemic", when="R0 < 1")),
    flawed(_CANNOT, SI.refutes("unstable Jacobian", theorem="not_persistent").point(**ABOVE)),
    flawed("no rule decides this", NUMBERS.proves("identity", theorem="quantity")),
    flawed("no rule decides this", NUMBERS.proves("sign", theorem="riemann")),
    flawed("no rule decides this", NUMBERS.proves("sign", unreadable="The page is torn.")),
    flawed("the witness `rule` is missing", TRUE.witness(rule=None)),
    # The claim.
    flawed("does not know the key `unless`", TRUE.claim(unless="x = 1")),
    flawed("the claim has no one subject", TRUE.claim(theorem="no_endemic")),
    flawed("the claim has no parts", TRUE.claim(parts=[])),
    flawed("`at` has a name twice", TRUE.claim(at={"beta": 1, "β": 2})),
    flawed("`free` has a name twice", TRUE.claim(free=["beta", "β"])),
    flawed("is not a name", TRUE.claim(free=["@root"])),
    flawed("is not a finite number", holds("x > -1e9999")),
    flawed("an expression is damaged", TRUE.claim(at={"x": True})),
    # The model.
    flawed("the model has no equations", TRUE.model(equations=None)),
    flawed("gives a name two meanings", TRUE.model(definitions={"x": "1"})),
    flawed("D is defined through itself", TRUE.model(definitions={"D": "D + 1"})),
    flawed("X is not a compartment", TRUE.model(initial={"X": 1})),
    flawed("a range has two ends", _ranged(0)),
    flawed("a range has no inside", _ranged(2, 1)),
    flawed("an end of a range is not a number", _ranged(0, "y")),
]
