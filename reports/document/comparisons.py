"""Printed forms beside derived ones: in two columns where they fit, else one above the other."""

from collections.abc import Iterator, Sequence
from typing import Any

from derivations.verdicts import SideBySide
from symbolic.notation import MANUSCRIPT_WIDTH
from symbolic.notation.boxes import QUAD, Box, Glyph, Style, row
from symbolic.notation.expressions import Notation
from symbolic.notation.measure import width
from symbolic.notation.passages import Display, Line
from symbolic.steps import Step, Table, say

_MOST_AGREEING = 40
_TOO_LONG = "too long to show"


def shown(comparisons: Sequence[SideBySide]) -> list[SideBySide]:
    """Where some entries of many differ, those alone."""
    differing = [pair for pair in comparisons if not pair.agrees]
    return differing if differing and len(comparisons) > 4 else list(comparisons[:_MOST_AGREEING])


def _sides(pair: SideBySide, notation: Notation) -> tuple[Box, Box | None]:
    # With nothing finer to point at, the whole of what is printed is what differs.
    marking = notation.marking(pair.marked or ([] if pair.agrees else [pair.printed]))
    return marking.box(pair.printed), None if pair.derived is None else marking.box(pair.derived)


def side_by_side(comparisons: Sequence[SideBySide], notation: Notation) -> Iterator[Step | Display]:
    pairs = shown(comparisons)
    sides = [_sides(pair, notation) for pair in pairs]
    placed = any(pair.place.parts for pair in pairs)
    widest = [max((width(box) for box in column if box), default=0) for column in zip(*sides, strict=True)]
    if pairs and sum(widest) <= MANUSCRIPT_WIDTH - (6 if placed else 2):
        rows: list[tuple[Any, ...]] = [
            (pair.place, printed, derived or _TOO_LONG)
            for pair, (printed, derived) in zip(pairs, sides, strict=True)
        ]
        yield Table(("Entry", "Printed", "Derived")[not placed :], tuple(r[not placed :] for r in rows))
    else:
        for pair, boxes in zip(pairs, sides, strict=True):
            if pair.place.parts:
                yield say("For ", pair.place, ":")
            named = zip(("Printed", "Derived"), boxes, strict=True)
            yield Display(
                tuple(Line(Glyph(name, Style.UPRIGHT), row(QUAD, box)) for name, box in named if box)
            )
            if pair.derived is None:
                yield say(f"The derived form is {_TOO_LONG}.")
    if others := len(comparisons) - len(pairs):
        yield say("The other entry agrees." if others == 1 else f"The other {others} entries agree.")
