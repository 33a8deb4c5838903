"""Claims in a report: names keep their meaning, and counterexamples replay."""

import shlex

import pytest
from sympy import Rational, symbols

from derivations.verdicts import Audit, CheckedClaim, Finding, SideBySide, Verdict
from reports.commands.options import assignments
from reports.document.claims import claims_of
from reports.document.renaming import with_names_of
from symbolic.expressions.tree import unfold
from symbolic.model.build import build_model
from symbolic.notation.definitions import Glossary
from symbolic.results import Scope
from symbolic.steps import Table, say

a, b, c, K_1, K_2, K_3, K_4, Q_7 = symbols("a b c K_1 K_2 K_3 K_4 Q_7")
MODEL = build_model(
    equations={"x": "a - b*x - c*x"},
    parameters={"a": 1, "b": 2, "c": "2*b"},
    attachments={"claims": [{"id": "c0", "where": {"Q_7": "a*b"}}]},
)
SCOPE = Scope(MODEL, {K_1: a + b, K_2: b + c})


def identity(expression, definitions):
    pair = SideBySide(say(), Q_7, expression, True)
    scope = Scope(MODEL, {Q_7: a * b, **definitions})
    return Finding(Verdict.VERIFIED, "identity", say("Equal."), comparisons=(pair,), scope=scope)


def audit_of(*claims):
    return Audit(MODEL, tuple(CheckedClaim(f"c{k}", "", parts) for k, parts in enumerate(claims)))


@pytest.mark.parametrize(
    ("expression", "definitions", "expected"),
    [
        (K_1 / K_2, {K_1: b + c, K_2: a + b}, K_2 / K_1),
        (K_2, {K_1: b + c, K_2: K_1 + 1}, K_3),
        (K_1 * K_3, {K_1: a + c}, K_4 * K_3),  # K_3 is a free symbol here
        (K_1 - 2 * K_2, {K_1: a + b, K_2: a + b}, K_1 - 2 * K_3),
    ],
)
def test_renumbering_follows_the_analysis_and_keeps_the_value(expression, definitions, expected):
    finding = with_names_of(SCOPE, audit_of((identity(expression, definitions),))).claims[0].parts[0]
    (pair,) = finding.comparisons
    assert (pair.printed, pair.derived) == (Q_7, expected)
    assert unfold(pair.derived, finding.scope.definitions) == unfold(expression, definitions)


def test_a_name_that_many_claims_share_is_defined_once():
    part = identity(K_3, {K_3: a + c})
    shared, claims = claims_of(audit_of(*[(part,)] * 3), Glossary(), SCOPE)
    assert [step.left for step in shared[0].steps[1:]] == [K_3, Q_7]
    assert all(len(claim.parts[0].statement.steps) == 1 for claim in claims)
    shared, claims = claims_of(audit_of(*[(part,)] * 2), Glossary(), SCOPE)
    assert not shared
    assert all(len(claim.parts[0].statement.steps) == 2 for claim in claims)


def test_many_identities_share_a_table_and_a_refutation_stands_apart():
    parts = (
        *(identity(K_1 * k, {K_1: a + b}) for k in range(1, 5)),
        Finding(Verdict.REFUTED, "", say("No.")),
    )
    (claim,) = claims_of(audit_of(parts), Glossary(), SCOPE)[1]
    assert [len(step.rows) for step in claim.table.steps if isinstance(step, Table)] == [4]
    assert [part.number for part in claim.parts] == [5]


def test_the_options_of_a_counterexample_lead_to_it():
    point = {a: Rational(1), b: Rational(1, 3), c: Rational(4)}
    finding = Finding(Verdict.REFUTED, "counterexample", say("No."), counterexample=point)
    (claim,) = claims_of(audit_of((finding,)), Glossary(), SCOPE)[1]
    settings = shlex.split(" ".join(claim.parts[0].replay))[1::2]
    assert len(settings) == 2
    assert MODEL.with_values(assignments(settings)).values == point


def test_what_every_row_of_a_table_would_repeat_gets_a_letter():
    long = a * b + c * a
    parts = tuple(
        Finding(Verdict.REFUTED, "", say("No."), statement=say(long, " is ", float(k))) for k in range(4)
    )
    (claim,) = claims_of(audit_of(parts), Glossary(), SCOPE)[1]
    _, definition, table = claim.table.steps
    assert definition.right == long
    assert all(definition.left in row[0].parts and long not in row[0].parts for row in table.rows)
