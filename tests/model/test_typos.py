import runpy

import pytest

from derivations.library import bundled_papers, load_paper
from symbolic.model.build import build_model
from symbolic.readers import parse_model
from tests.readers.helpers import SHARED, needs_shared


def warnings(loss, declared="beta gamma mu"):
    equations = {"S": "mu - beta*S*I - mu*S", "I": f"beta*S*I - mu*I - {loss}", "R": "gamma*I - mu*R"}
    return [
        notice.message
        for notice in build_model(equations, parameters=dict.fromkeys(declared.split(), 1)).warnings
    ]


@pytest.mark.parametrize("declared", ["", "beta gamma mu"])
@pytest.mark.parametrize(
    ("loss", "meant"),
    [
        ("gama*I", "gamma"),
        ("gmama*I", "gamma"),
        ("βSI", "beta*S*I"),
        ("gammaI", "gamma*I"),
        ("dI", "d*I"),
        ("k1SI", "k1*S*I"),
    ],
)
def test_a_slip_gets_its_nearest_match(loss, meant, declared):
    (message,) = warnings(loss, declared)
    assert message.endswith(f"Did you mean {meant}?")


def test_a_forgotten_underscore_and_an_unused_parameter():
    assert "Did you mean k_1?" in warnings("k1*I", "beta gamma mu k_1")[0]
    assert "delta is never used" in warnings("gamma*I", "beta gamma mu delta")[0]


@pytest.mark.parametrize(
    "loss", ["eta*I", "zeta*I", "Gamma*I", "gamma_2*I", "muI*I", "nu*I", "betav*I", "a_H*I + a_HR*I"]
)
def test_ordinary_names_pass(loss):
    assert warnings(loss) == []


@pytest.mark.parametrize("paper", bundled_papers())
def test_the_papers_pass(paper):
    assert load_paper(paper).warnings == ()


@needs_shared
def test_the_families_pass_with_and_without_values():
    families = runpy.run_path(str(SHARED / "cases" / "families.py"))
    for family in families["FAMILIES"]:
        text = families["model_file"](family, 12)
        assert parse_model(text).warnings == parse_model(text.partition("[parameters]")[0]).warnings == ()
