"""Proofs damaged at random: the checker raises nothing but `Rejected`, and never accepts a wrong verdict."""

import random
from copy import deepcopy

import pytest

from derivations.checker.certificates import loads
from derivations.checker.errors import Rejected
from derivations.checker.rules import RULES
from symbolic.certification.texts import dumps
from tests.checker.cases import FORGED, HONEST

SEED, ROUNDS = 1927, 25
OTHER_TYPES = [None, True, False, 0, -1, 2, loads("0.5"), "", "S", "0", "(", [], [[]], [None], {}, {"S": {}}]
HUGE = [10**30, -(10**400), 10**3999, loads("1e9999"), "1e3999", "1e-3999", "9" * 5000, "10^10^10", "S^999"]
HUGE += ["exp(10^300)", "2^(1/10^30)", "(" * 2000 + "1" + ")" * 2000]
EDITS = ["-({})", "2*({})", "({}) + 1", "1/({})", "({}) - ({})", "sqrt({})", "({})*I", "log({})"]
RULE_NAMES = sorted({name for both in RULES.values() for rules in both for name in rules})


def _places(data):
    """Each entry at any depth, as its table or list and its key."""
    for key in data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ():
        yield data, key
        yield from _places(data[key])


def drop(chance, proof, holder, key):
    del holder[key]


def retype(chance, proof, holder, key):
    holder[key] = deepcopy(chance.choice([*OTHER_TYPES, [holder[key]]]))


def inflate(chance, proof, holder, key):
    holder[key] = chance.choice(HUGE)


def swap(chance, proof, holder, key):
    other, place = chance.choice(list(_places(proof)))
    holder[key], other[place] = deepcopy(other[place]), deepcopy(holder[key])


def repeat_or_rename(chance, proof, holder, key):
    if isinstance(holder, list):
        holder.insert(key, deepcopy(holder[key]))
    else:
        holder[chance.choice(["", "S", "I", "beta", "point", "@root"])] = holder.pop(key)


def rewrite(chance, proof, holder, key):
    """An expression stays well formed, so that the damage gets past the parser."""
    if isinstance(holder[key], str):
        holder[key] = chance.choice(EDITS).replace("{}", holder[key])


def change_rule(chance, proof, holder, key):
    proof["rule"] = chance.choice(RULE_NAMES)


DAMAGES = [drop, retype, inflate, swap, repeat_or_rename, rewrite, rewrite, change_rule]


def damaged(chance, proof):
    proof = deepcopy(proof)
    for _ in range(chance.choice([1, 1, 2, 3])):
        if places := list(_places(proof)):
            chance.choice(DAMAGES)(chance, proof, *chance.choice(places))
    return loads(dumps(proof))


def is_accepted(certificate, proof):
    try:
        certificate.check(proof)
    except Rejected:
        return False
    except Exception as error:
        error.add_note(f"The proof: {dumps(proof)[:3000]}")
        raise
    return True


@pytest.mark.parametrize("name", HONEST)
def test_a_damaged_proof_never_gives_the_other_verdict(name):
    honest, chance = HONEST[name], random.Random(f"{SEED} {name}")
    proofs = [damaged(chance, honest.completed) for _ in range(2 * ROUNDS)]
    assert not all([is_accepted(honest, proof) for proof in proofs])  # noqa: C419, each must be tried
    assert [proof for proof in proofs if is_accepted(honest.opposite, proof)] == []


@pytest.mark.parametrize("name", [name for name, forgery in FORGED.items() if forgery.is_wrong])
def test_no_damage_makes_a_forgery_pass(name):
    forged, chance = FORGED[name].certificate, random.Random(f"{SEED} {name}")
    proofs = (damaged(chance, forged.completed) for _ in range(ROUNDS))
    assert [proof for proof in proofs if is_accepted(forged, proof)] == []
