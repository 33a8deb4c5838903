"""Every analysis of the examples and the papers, against numbers."""

import pytest

from derivations.library import bundled_papers, load_paper
from symbolic.study import Study
from tests.analysis.oracles import Oracle
from tests.support import EXAMPLES, studied

PARTS = [("kumar-jain", "tb"), ("kumar-jain", "hiv"), ("sharomi", "tb"), ("sharomi", "hiv"), ("omale", "tb")]


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    Oracle(studied(name)).everything()


@pytest.mark.parametrize("name", bundled_papers())
def test_paper(name):
    Oracle(Study(load_paper(name))).everything()


@pytest.mark.parametrize(("name", "submodel"), PARTS)
def test_submodel(name, submodel):
    oracle = Oracle(Study(load_paper(name).submodel(submodel)))
    oracle.everything()
    assert oracle.bifurcations() == 3
