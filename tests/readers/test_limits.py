"""Input past a limit is refused, and input at it is read. benchmarks/readers.py times the refusals."""

import pytest

from benchmarks.readers import AT_THE_LIMITS, PAST_THE_LIMITS
from symbolic.readers import parse_model
from tests.readers.helpers import refusal


def format_of(case):
    if case.endswith("sbml"):
        pytest.importorskip("libsbml", reason="python-libsbml is not installed")
    return case.rpartition(" ")[2]


@pytest.mark.parametrize("case", PAST_THE_LIMITS)
def test_past_the_limits(case):
    make, words = PAST_THE_LIMITS[case]
    assert words in refusal(make(), format_of(case)).cause


@pytest.mark.parametrize("case", AT_THE_LIMITS)
def test_at_the_limits(case):
    make, compartments = AT_THE_LIMITS[case]
    assert len(parse_model(make(), format_of(case)).compartments) == compartments
