"""Round points at which some formulas hold, to refute a claim or to save a hopeless proof."""

import random
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from flint import fmpq

from derivations.checker import signs
from derivations.checker.balls import Balls
from derivations.checker.conditions import Formula
from derivations.checker.expressions import Node, Range

_SEED = 20_020_529
_ROUND = [
    fmpq(1),
    fmpq(2),
    fmpq(1, 2),
    fmpq(3),
    fmpq(10),
    fmpq(1, 10),
    fmpq(5),
    fmpq(1, 5),
    fmpq(100),
    fmpq(1, 100),
]


def placed(where: Range, odds: Any) -> Any:
    """A value inside a range, from a positive number."""
    lower, upper, _ = where
    if lower is not None:
        return lower + (odds if upper is None else (upper - lower) * odds / (1 + odds))
    return odds - 1 / odds if upper is None else upper - odds


def points(variables: Sequence[Node], count: int) -> Iterator[dict[Node, Any]]:
    """The plainest first. Few different numbers are drawn, so that values often coincide."""
    chance = random.Random(_SEED)
    for number in range(count):
        yield {x: placed(x.range, chance.choice(_ROUND[: 1 + 3 * number])) for x in variables}


def holds_at(formulas: Sequence[Formula], point: Mapping[Node, Any]) -> bool:
    value = Balls(point)
    return all(
        any(all(signs.within(signs.of_number(value(c.node)), c.signs) for c in case) for case in formula)
        for formula in formulas
    )


def satisfying_points(formulas: Sequence[Formula], count: int) -> Iterator[dict[Node, Any]]:
    nodes = (c.node for formula in formulas for case in formula for c in case)
    variables = sorted(frozenset().union(*(node.variables for node in nodes)), key=lambda x: x.name)
    return (point for point in points(variables, count) if holds_at(formulas, point))
