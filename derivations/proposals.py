"""What the search makes of a part of a claim. It may be wrong: only the gate turns it into a verdict."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum

from sympy import Expr, Symbol

from derivations.verdicts import SideBySide
from symbolic.steps import Sentence, Step


class Outcome(IntEnum):
    """From the worst to the best."""

    FAILS = 0
    OPEN = 1
    UNREFUTED = 2  # no proof was found, and no counterexample
    HOLDS = 3


@dataclass(frozen=True)
class Proposal:
    outcome: Outcome
    method: str
    explanation: Sentence
    steps: tuple[Step, ...] = ()
    counterexample: Mapping[Symbol, Expr] | None = None  # as it is reported
    comparisons: tuple[SideBySide, ...] = ()
    point: Mapping[Symbol, Expr] = field(
        default_factory=dict
    )  # the counterexample in all the study's variables


def worst(proposals: Iterable[Proposal]) -> Proposal:
    """The first with the worst outcome."""
    return min(proposals, key=lambda proposal: proposal.outcome)
