"""A whole claim: its parts and its variants."""

import re

import pytest

from derivations.checker.certificates import check_entry, loads, outcomes, read_model
from derivations.checker.errors import Rejected
from symbolic.certification.texts import dumps
from tests.checker.models import SI

# With `mass` the incidence is doubled.
MODEL = read_model(dumps(SI.model(variants={"mass": {"equations": {"I": "2*beta*S*I - d*I"}}}).tables))
TRUE = {"quantity": "J(I, I)", "printed": "beta*L/mu - d"}
FALSE = {"quantity": "J(S, S)", "printed": "mu"}
IDENTITY = SI.proves("identity").proof
COUNTEREXAMPLE = SI.refutes("counterexample").point(L=1, mu=1, d=1, beta=1).proof


def verdict(name, *proofs):
    return {"verdict": name, "proof": {"parts": list(proofs)}}


def entry(parts, name, *proofs, **variants):
    return {"claim": {"id": "claim", "parts": parts}, **verdict(name, *proofs), "variants": variants}


def check(given):
    check_entry(MODEL, loads(dumps(given)))


HONEST_ENTRIES = [
    entry([TRUE, TRUE], "verified", IDENTITY, IDENTITY),
    entry([TRUE, FALSE], "refuted", None, COUNTEREXAMPLE),
    entry([TRUE], "verified", IDENTITY, mass=verdict("refuted", COUNTEREXAMPLE)),
]
FORGED_ENTRIES = [
    ("one entry for each part", entry([TRUE, FALSE], "verified", IDENTITY)),
    ("a part has no proof", entry([TRUE, FALSE], "verified", IDENTITY, None)),
    ("a part has no proof", entry([TRUE], "refuted", None)),
    ("part 2: it is not shown", entry([TRUE, FALSE], "verified", IDENTITY, IDENTITY)),
    ("part 1: it is not shown", entry([TRUE, FALSE], "refuted", COUNTEREXAMPLE, None)),
    ("only `verified` and `refuted`", entry([FALSE], "supported", COUNTEREXAMPLE)),
    ("under the variant mass", entry([TRUE], "verified", IDENTITY, mass=verdict("verified", IDENTITY))),
    ("there is no variant other", entry([TRUE], "verified", IDENTITY, other=verdict("verified", IDENTITY))),
]


@pytest.mark.parametrize("honest", HONEST_ENTRIES)
def test_an_honest_entry_is_accepted(honest):
    assert list(outcomes(MODEL, [honest])) == [("claim", True, "")]


@pytest.mark.parametrize(("reason", "forged"), FORGED_ENTRIES, ids=[reason for reason, _ in FORGED_ENTRIES])
def test_a_forged_entry_is_rejected(reason, forged):
    with pytest.raises(Rejected, match=re.escape(reason)):
        check(forged)


def test_a_key_given_twice_is_not_read():
    with pytest.raises(ValueError, match="a key twice"):
        loads('{"verdict": "refuted", "verdict": "verified"}')
