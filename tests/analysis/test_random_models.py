"""Random models through every analysis. EPIPROOF_MODELS sets how many."""

import os
from random import Random

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from symbolic.model.build import build_model
from symbolic.study import Study
from tests.analysis.generator import disguised, random_model
from tests.analysis.oracles import Oracle


def examine(random):
    tables = random_model(random)
    study = Study(build_model(**tables))
    assert not study.flows.warnings
    assert study.r0.transitions_sound
    oracle = Oracle(study)
    for check in (oracle.r0, oracle.factors, oracle.indices, oracle.bifurcations):
        check()
    if len(study.model.compartments) <= 6:  # beyond, the eliminations take seconds
        oracle.equilibria()
        oracle.lyapunov()

    model, new = disguised(tables, Random(1))
    other = Study(model)
    assert other.r0.value == pytest.approx(study.r0.value, rel=1e-12)
    other.work.prover.idle = True  # only its numbers are compared
    inferred = Study(build_model(**{**tables, "infected": []}))
    assert set(inferred.model.infected) == set(study.model.infected)
    for p, index in study.sensitivity.indices.items():
        if p.name in new:
            assert other.sensitivity.indices[model.symbol(new[p.name])].value == pytest.approx(
                index.value, abs=1e-12
            )


@settings(
    max_examples=int(os.environ.get("EPIPROOF_MODELS", 25)),
    derandomize=True,
    database=None,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
@given(st.randoms(use_true_random=True))
def test_every_result_agrees_with_numbers(random):
    examine(random)
