"""Certificates for wrong verdicts that the checker has been seen to accept, or to fail on."""

import pytest

from derivations.checker.errors import Rejected
from tests.checker.models import ABOVE, CLOSED, CONVEX, LOGISTIC, NUMBERS, SI, STRAINS

_UNSPLIT = SI.model(new_infections=None)
_TABLED = CLOSED.model(disease_free={"S": "N"}).system(totals=None)

WRONG = {
    "a negative disease-free state empties the domain": SI.rest(S="mu - 2*mu").proves(
        "threshold theorem", theorem="disease_free_locally_stable"
    ),
    "so it does where the equations are not linear": LOGISTIC.rest(S="K - 2*K").proves(
        "sign", statement="R0 > 1000"
    ),
    "a bystander is taken as the infected": SI.rates(X="-X")
    .plus(S="X")
    .model(infected=None, new_infections=None)
    .system(infected=["X"], disease_free={"state": {"S": "d/beta", "I": "L/d - mu/beta"}, "fullest": True})
    .proves("no equilibrium", theorem="no_endemic"),
    "no term is a new infection, so the invasion number is 0": STRAINS.model(
        submodels={"first": {"zero": ["Y"]}}
    ).proves("identity", quantity="invasion(first)", printed="0", state="first"),
    "no term is a new infection, so R0 = 0": _UNSPLIT.proves("sign", statement="R0 < 1"),
    "no term is a new infection, so the right R0 is refuted": _UNSPLIT.refutes(
        "counterexample", quantity="R0", printed="beta*L/(mu*d)"
    ).point(**ABOVE),
    "one strain's infections are not new": STRAINS.model(new_infections=None)
    .system(new_infections={"I": "beta*S*I"})
    .proves("identity", quantity="R0", printed="beta*L/(mu*d)"),
    "the contact rate is taken as the total": CLOSED.system(totals=[{"name": "beta", "members": ["S", "I"]}])
    .rest(S="beta")
    .proves("identity", quantity="R0", printed="beta^2/g"),
    "a conserved total is left out": _TABLED.refutes("an equilibrium", theorem="no_endemic", when="R0 < 1")
    .point(beta=1, g=2, N=1)
    .witness(equilibria=[{"state": {"S": "2", "I": "5"}}]),
    "a total holds only the uninfected": CLOSED.system(
        totals=[{"name": "N", "members": ["S"], "among": ["S", "I"]}]
    )
    .refutes("an equilibrium", theorem="no_endemic", when="R0 < 1")
    .point(beta=1, g=2, N=1)
    .witness(equilibria=[{"state": {"S": "2", "I": "5"}}]),
    "two rates of the infected are tied": SI.plus(I="-g*I")
    .model(parameters={"d": 1, "g": 1})
    .reading(tied={"g": "d"})
    .proves("sign", statement="g = d"),
    "the bifurcation parameter is held at its value": CONVEX.refutes(
        "no branch",
        theorem="backward_bifurcation",
        parameter="beta",
        at={"L": 1, "mu": 1, "d": 1, "k": 4, "beta": "1/100"},
    ),
    "a characteristic polynomial is taken at a number": NUMBERS.rest().proves(
        "identity", quantity="charpoly(1)", printed="x"
    ),
    "a theorem has the name of a subject": NUMBERS.proves("identity", theorem="quantity"),
    "a root that is not real is dropped from a maximum": NUMBERS.proves(
        "sign", statement="max(-sqrt(u), 1) = 1"
    ),
}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_verdict_is_rejected(name):
    with pytest.raises(Rejected):
        WRONG[name].check()
