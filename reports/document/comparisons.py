"""Printed forms beside derived ones: in two columns where they fit, else one above the other."""

from collections.abc import Iterator, Sequence
from typing import Any

from derivations.verdicts import SideBySide
from symbolic.expressions.tree import size
from symbolic.notation.boxes import QUAD, Box, Glyph, Style, row
from symbolic.notation.expressions import Notation
from symbolic.notation.measure import width
from symbolic.notation.passages import Display, Line
from symbolic.steps import Step, Table, say

_MOST_AGREEING = 40
_MARKED_WHOLE = 25  # names and numbers: with nothing finer to point at, a formula this short is shaded whole
_ABREAST = 32.0  # ems
_TOO_LONG = "too long to show"


def shown(comparisons: Sequence[SideBySide]) -> list[SideBySide]:
    """Where some entries of many differ, those alone."""
    differing = [pair for pair in comparisons if not pair.agrees]
    return differing if differing and len(comparisons) > 4 else list(comparisons[:_MOST_AGREEING])


def _sides(pair: SideBySide, notation: Notation) -> tuple[Box, Box | str]:
    marked = pair.marked
    if not (pair.agrees or marked) and size(pair.printed) <= _MARKED_WHOLE:
        marked = (pair.printed,)
    printed = notation.marking(marked).box(pair.printed)
    # A symbol that is out of place in print may be in its place in the derived form.
    missing = [part for part in marked if not pair.printed.has(part, -part)]
    return printed, _TOO_LONG if pair.derived is None else notation.marking(missing).box(pair.derived)


def _entries(pairs: list[SideBySide], sides: list[tuple[Box, Box | str]]) -> Table:
    widest = sum(
        max(0 if isinstance(s, str) else width(s) for s in column) for column in zip(*sides, strict=True)
    )
    rows: list[tuple[Any, ...]] = []
    if widest <= _ABREAST:
        rows += [(pair.place, *both) for pair, both in zip(pairs, sides, strict=True)]
        return Table(("Entry", "Printed", "Derived"), tuple(rows))
    for pair, (printed, derived) in zip(pairs, sides, strict=True):
        rows += [(pair.place, "printed", printed), ("", "derived", derived)]
    return Table(("Entry", "Form", "Expression"), tuple(rows))


def side_by_side(comparisons: Sequence[SideBySide], notation: Notation) -> Iterator[Step | Display]:
    pairs = shown(comparisons)
    sides = [_sides(pair, notation) for pair in pairs]
    if any(pair.place.parts for pair in pairs):
        yield _entries(pairs, sides)
    else:
        for both in sides:
            named = zip(("Printed:", "Derived:"), both, strict=True)
            yield Display(
                tuple(Line(Glyph(n, Style.UPRIGHT), row(QUAD, s)) for n, s in named if not isinstance(s, str))
            )
            yield from [say(f"The derived form is {_TOO_LONG}.")] if both[1] == _TOO_LONG else []
    if others := len(comparisons) - len(pairs):
        yield say("The other entry agrees." if others == 1 else f"The other {others} entries agree.")
