"""Long formulas in lines. A part is opened only if it is wider than a line, so breaks fall between terms."""

from dataclasses import dataclass, replace

from symbolic.notation.boxes import (
    HALF,
    ONE,
    TIMES,
    Box,
    Bracket,
    Fence,
    Fraction,
    Marked,
    Root,
    Row,
    Scripts,
    Shrunk,
    bracketed,
    is_tall,
    row,
)
from symbolic.notation.measure import width

_SLACK = 3.0  # ems kept free for the signs and brackets that cling to a piece


@dataclass(frozen=True)
class Piece:
    """What is kept on one line. A line that starts with a factor starts with a times sign."""

    box: Box
    is_factor: bool = False


def _glued(groups: list[list[Piece]]) -> list[Piece]:
    """The groups in order, with no break where one meets the next."""
    found = list(groups[0])
    for first, *rest in groups[1:]:
        found[-1:] = [replace(found[-1], box=row(found[-1].box, first.box)), *rest]
    return found


def _opened(box: Box, room: float, bar_room: float) -> list[Piece]:
    if width(box) <= (bar_room if isinstance(box, Fraction | Root) else room):
        return [Piece(box)]
    match box:
        case Row(items, ""):
            return _glued([_opened(item, room, bar_room) for item in items])
        case Row(items, joint):
            found: list[Piece] = []
            for item in items:
                first, *rest = _opened(item, room, bar_room)
                found += [replace(first, is_factor=joint == "product" and bool(found)), *rest]
            return found
        case Fence(inner, pair):
            left, right = ([Piece(Bracket(side, is_tall(inner)))] for side in pair)
            return _glued([left, _opened(inner, room, bar_room), right])
        case Fraction(top, bottom, flat):
            if width(bottom) > bar_room / 2:
                return _opened(flat, room, bar_room)
            numerator = bracketed(top) if isinstance(top, Row) and top.joint == "sum" else top
            return _opened(Row((Fraction(ONE, bottom, flat), numerator), "product"), room, bar_room)
        case Root(inner):
            return _opened(Scripts(bracketed(inner), above=HALF), room, bar_room)
        case Scripts(Fence() as base):
            *before, last = _opened(base, min(room, width(base) - 0.1), bar_room)
            assert isinstance(last.box, Row)
            *start, bracket = last.box.items
            return [*before, replace(last, box=row(*start, replace(box, base=bracket)))]
        case Marked(inner):
            return [replace(piece, box=Marked(piece.box)) for piece in _opened(inner, room, bar_room)]
    return [Piece(box)]


def pieces(box: Box, room: float, narrow: float | None = None) -> list[Piece]:
    """The box in pieces, none wider than `room`. With `narrow`, all but fractions and roots are cut that fine."""
    if width(box) <= (narrow or room):
        return [Piece(box)]
    inside = max(room - _SLACK, room / 2)
    found = _opened(box, min(narrow or inside, inside), inside)
    widths = [width(piece.box) for piece in found]
    return [
        piece if size <= room else replace(piece, box=Shrunk(piece.box, max(0.9 * room / size, 0.001)))
        for piece, size in zip(found, widths, strict=True)
    ]


def lines(box: Box, room: float, indent: float) -> list[Box]:
    """The box in lines that fit `room`, all but the first after an indent."""
    if width(box) <= room:
        return [box]
    found: list[list[Box]] = [[]]
    left = room
    for piece in pieces(box, room - indent - width(TIMES)):
        size = width(piece.box)
        if size > left and found[-1]:
            found.append([TIMES] if piece.is_factor else [])
            left = room - indent - piece.is_factor * width(TIMES)
        found[-1].append(piece.box)
        left -= size
    return [row(*line) for line in found]
