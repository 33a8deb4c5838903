"""Certificates for wrong verdicts that the checker has been seen to accept, or to fail on.

Once one is rejected, it belongs in `cases/`, with the reason.
"""

from decimal import Decimal

import pytest

from derivations.checker.errors import Rejected
from tests.checker.models import BELOW, SI

WRONG = {
    "a bystander is taken as the infected": SI.rates(I="beta*I*S - d*I", X="-X")
    .plus(S="X")
    .model(infected=None, new_infections=None)
    .system(infected=["X"], disease_free={"state": {"S": "d/beta", "I": "L/d - mu/beta"}, "fullest": True})
    .proves("no equilibrium", theorem="no_endemic"),
    "no term is a new infection, so R0 = 0.50 is refuted": SI.model(
        new_infections=None, parameters=BELOW
    ).refutes("digits", quantity="R0", printed=Decimal("0.50")),
    "a model nests too deep": SI.rates(I="(" * 2000 + "I" + ")" * 2000).proves("sign", statement="R0 < 0"),
}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_verdict_is_rejected(name):
    with pytest.raises(Rejected):
        WRONG[name].check()
