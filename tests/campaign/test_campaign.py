"""A seeded slice of the campaign, and tests of its judge."""

import ast
import random
from itertools import pairwise
from pathlib import Path

import pytest

from symbolic import build_model, parse_model
from tests.campaign import models
from tests.campaign.arithmetic import number
from tests.campaign.claims import KINDS, Claim, Writer, identity
from tests.campaign.judge import Judge
from tests.campaign.models import Curve, Model
from tests.campaign.run import batches, run_batch, tally

SIR = Model(
    "open",
    {"S": "L - beta*S*I - mu*S", "I": "beta*S*I - (g + mu)*I", "R": "g*I - mu*R"},
    ["I"],
    {"I": "beta*S*I"},
    {"S": "L/mu"},
    curve=Curve({"I": "x", "R": "g*x/mu", "S": "(L - (g + mu)*x)/mu"}, "S"),
    regular=True,
    values={"L": "1", "beta": "3", "g": "1", "mu": "1"},
    initial={"S": "0.75", "I": "0.25", "R": "0"},
)
R0 = "beta*L/(mu*(g + mu))"
VOLTERRA = "S - S_0 - S_0*log(S/S_0) + I"
ABOVE = {"L": "1", "beta": "3", "g": "1", "mu": "1"}
BELOW = ABOVE | {"beta": "1"}
THRESHOLD = ABOVE | {"beta": "2"}
JUST_ABOVE = ABOVE | {"beta": "2.000000001"}
JUST_BELOW = ABOVE | {"beta": "1.999999999"}
STATE = {"S": "1", "I": "1e-12", "R": "0"}

# A true claim, the keys that make it just false, and a point where it then fails.
PAIRS = [
    ({"quantity": "R0", "printed": R0}, {"printed": f"{R0} + 1e-9"}, ABOVE),
    (
        {"quantity": "R0", "printed": "L/mu", "at": {"beta": "mu + g", "g": 1}},
        {"printed": "L"},
        ABOVE | {"mu": "2"},
    ),
    ({"quantity": "F*V^-1", "printed": [[R0]]}, {"quantity": "F*V"}, ABOVE),
    ({"quantity": "J(S, I)", "printed": "-beta*L/mu"}, {"quantity": "J(I, S)"}, ABOVE),
    ({"quantity": "S", "state": "endemic", "printed": "S_0/R0"}, {"printed": "S_0/R0 - 1e-9"}, ABOVE),
    ({"quantity": "sensitivity(R0, g)", "printed": "-g/(g + mu)"}, {"printed": "-g/(g + mu) + 1e-9"}, ABOVE),
    ({"quantity": "limit(R0, g, oo)", "printed": "0"}, {"printed": "1e-9"}, ABOVE),
    (
        {"quantity": "limit(1/(1 - R0), beta, critical(beta))", "printed": "oo", "when": "R0 < 1"},
        {"printed": "-oo"},
        BELOW,
    ),
    ({"statement": "R0 + 1/R0 >= 2"}, {"statement": "R0 + 1/R0 > 2"}, THRESHOLD),
    ({"statement": "sqrt(1 - R0) < 1", "when": "R0 <= 1"}, {"when": "R0 < 1 + 1e-9"}, JUST_ABOVE),
    ({"statement": "diff(R0, L) > 0"}, {"statement": "diff(R0, mu) > 0"}, ABOVE),
    ({"lyapunov": VOLTERRA, "when": "R0 <= 1"}, {"when": "R0 < 1 + 1e-9"}, JUST_ABOVE | STATE),
    ({"theorem": "disease_free_locally_stable", "when": "R0 <= 1"}, {"when": "R0 < 1 + 1e-9"}, JUST_ABOVE),
    ({"theorem": "disease_free_unstable", "when": "R0 > 1"}, {"when": "R0 >= 1"}, THRESHOLD),
    ({"theorem": "disease_free_globally_stable", "when": "R0 < 1"}, {"when": "R0 < 1 + 1e-9"}, JUST_ABOVE),
    ({"theorem": "no_endemic", "when": "R0 <= 1"}, {"when": "R0 < 1 + 1e-9"}, JUST_ABOVE),
    ({"theorem": "endemic_unique", "when": "R0 > 1"}, {"when": "R0 > 1 - 1e-9"}, JUST_BELOW),
    ({"theorem": "forward_bifurcation"}, {"theorem": "backward_bifurcation"}, THRESHOLD),
]


def point(values):
    return {name: number(value) for name, value in values.items()}


def test_a_slice_of_the_campaign_has_no_wrong_verdict():
    outcomes = [outcome for batch in batches(300, seed=0, per_model=20) for outcome in run_batch(batch)]
    reports = [outcome.report for outcome in outcomes if outcome.report]
    assert not reports, "\n".join(reports)
    counts = tally(outcomes)
    assert min(counts["verified"], counts["refuted"]) >= 75
    assert counts["verified"] + counts["refuted"] >= 210


@pytest.mark.parametrize(("keys", "change", "where"), PAIRS)
def test_the_judge_catches_wrong_verdicts_and_passes_right_ones(keys, change, where):
    judge, true, false = Judge(SIR), Claim(keys), Claim(keys | change)
    assert judge.rule(false, "verified").wrong
    assert judge.rule(true, "refuted", point(where)).wrong
    assert not judge.rule(true, "verified").wrong
    assert not judge.rule(false, "refuted", point(where)).wrong
    assert not judge.rule(false, "supported").wrong


@pytest.mark.parametrize(
    ("quantity", "right", "wrong"), [("R0", "1.500", "1.502"), ("final(S + I + R, 2)", "1.000", "0.998")]
)
def test_the_judge_reads_a_number_at_the_models_values(quantity, right, wrong):
    true, false = (Claim({"quantity": quantity, "printed": x}, kind="number") for x in (right, wrong))
    assert Judge(SIR).rule(false, "verified").wrong
    assert Judge(SIR).rule(true, "refuted", point(ABOVE)).wrong
    assert not Judge(SIR).rule(true, "verified").wrong


def test_the_judge_finds_the_flow_out_of_a_region():
    keys = {"theorem": "region_invariant", "region": "S <= L/mu"}
    tight = Claim(keys | {"region": "S <= L/mu - 1e-9"}, plant=[{"S": "L/mu - 1e-9"}])
    assert Judge(SIR).rule(tight, "verified").wrong
    assert not Judge(SIR).rule(Claim(keys, plant=[{"S": "L/mu"}]), "verified").wrong
    assert Judge(SIR).rule(Claim(keys), "refuted", point(ABOVE | STATE | {"S": "2"})).wrong
    assert Judge(SIR).rule(Claim(keys, true=True), "refuted", point(ABOVE)).wrong


def test_the_judge_finds_a_class_that_goes_negative():
    writer = Writer(models.random_model(random.Random(0), models.logistic_births), random.Random(0))
    assert writer.judge.rule(writer.nonnegative(), "verified").wrong
    assert not Judge(SIR).rule(Claim({"theorem": "nonnegative"}), "verified").wrong


def test_a_counterexample_must_keep_the_ranges_the_condition_and_the_total():
    claim = Claim({"statement": "R0 > 2", "when": "R0 > 1"})
    assert not Judge(SIR).rule(claim, "refuted", point(ABOVE)).wrong
    assert Judge(SIR).rule(claim, "refuted", point(BELOW)).wrong
    assert Judge(SIR).rule(claim, "refuted", point(ABOVE | {"L": "-1", "beta": "-3"})).wrong
    judge = Judge(models.random_model(random.Random(0), models.closed_population))
    assert judge.rule(Claim({"statement": "R0 < 0"}), "refuted", judge.own | point({"total": "7"})).wrong


@pytest.mark.parametrize("family", [models.limited_treatment, models.leaky_vaccine, models.open_population])
def test_a_scan_finds_no_equilibrium_that_the_judge_misses(family):
    for seed in range(4):
        judge = Judge(models.random_model(random.Random(seed), family))
        for sample in judge.samples[:4]:
            system = judge.system(judge.values(judge.dialled(sample, {}, "0.98"), {}))
            signs = [system.excess(system.curve_end * i / 60) > 0 for i in range(1, 60)]
            assert len(system.endemic) >= sum(a != b for a, b in pairwise(signs))


def test_claims_are_distinct_and_of_every_kind_and_the_judge_agrees_with_their_construction():
    work = list(batches(800, seed=1))
    claims = [(spelling.model, claim) for _, spelling, some in work for claim in some]
    assert len({identity(*pair) for pair in claims}) == 800
    assert len({claim.kind for _, claim in claims}) >= len(KINDS) - 1
    for _, spelling, some in work:
        judge = Judge(spelling.model)
        assert all(judge.witness(claim) is None for claim in some if claim.true)


def test_a_report_holds_the_model_that_was_audited():
    _, spelling, claims = next(batches(20, seed=2))
    assert (
        parse_model(spelling.model_file(claims[:1])).equations == build_model(**spelling.tables()).equations
    )


@pytest.mark.parametrize("name", ["arithmetic", "dynamics", "judge", "models"])
def test_the_judge_imports_nothing_of_the_product(name):
    nodes = list(ast.walk(ast.parse(Path(__file__).with_name(f"{name}.py").read_text())))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    assert not {module.split(".")[0] for module in modules} & {"symbolic", "derivations", "reports", "sympy"}
