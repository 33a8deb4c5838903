"""Mathematics as it stands on the page: a small tree that is measured, broken and written as LaTeX or MathML.

A box holds characters, never markup, so nothing that a user wrote can become a command.
"""

from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Literal, TypeAlias


class Style(Enum):
    ITALIC = auto()  # a letter, or a word used as one name
    UPRIGHT = auto()
    CALLIGRAPHIC = auto()
    BOLD = auto()
    BLACKBOARD = auto()
    NUMBER = auto()
    FUNCTION = auto()
    SIGN = auto()  # takes no space around it: a leading minus, a star, a slash
    BINARY = auto()
    RELATION = auto()
    COMMA = auto()
    SPACE = auto()


@dataclass(frozen=True)
class Glyph:
    text: str
    style: Style


@dataclass(frozen=True)
class Row:
    """Boxes side by side. With a `joint`, a line may end between any two of them."""

    items: tuple["Box", ...]
    joint: Literal["", "sum", "product"] = ""
    # Breaking a formula measures its parts again at each level of brackets.
    widths: dict[bool, float] = field(default_factory=dict, init=False, repr=False, compare=False)

    @cached_property
    def is_tall(self) -> bool:
        return any(map(is_tall, self.items))


@dataclass(frozen=True)
class Scripts:
    base: "Box"
    below: "Box | None" = None
    above: "Box | None" = None


@dataclass(frozen=True)
class Fraction:
    """`flat` is the same value without a bar, for a line that is too short."""

    top: "Box"
    bottom: "Box"
    flat: "Box"


@dataclass(frozen=True)
class Root:
    inner: "Box"


@dataclass(frozen=True)
class Fence:
    inner: "Box"
    pair: str = "()"


@dataclass(frozen=True)
class Grid:
    """A matrix, in its brackets."""

    rows: tuple[tuple["Box", ...], ...]


@dataclass(frozen=True)
class Bracket:
    """One side of a fence that runs over several lines."""

    text: str
    tall: bool


@dataclass(frozen=True)
class Accent:
    base: "Box"
    name: str  # a key of `alphabet.ACCENTS`


@dataclass(frozen=True)
class Marked:
    """A part to which the reader's eye is drawn."""

    inner: "Box"


@dataclass(frozen=True)
class Shrunk:
    """The last resort for what is wider than a line and has no place to break."""

    inner: "Box"
    factor: float


Box: TypeAlias = Glyph | Row | Scripts | Fraction | Root | Fence | Grid | Bracket | Accent | Marked | Shrunk

ONE, HALF = (
    Glyph("1", Style.NUMBER),
    Row((Glyph("1", Style.NUMBER), Glyph("/", Style.SIGN), Glyph("2", Style.NUMBER))),
)
PLUS, MINUS, TIMES, DOT = (Glyph(sign, Style.BINARY) for sign in "+−×⋅")
NEGATIVE, SLASH, STAR = (Glyph(sign, Style.SIGN) for sign in "−/∗")
COMMA = Glyph(",", Style.COMMA)
THIN, QUAD = Glyph("thin", Style.SPACE), Glyph("quad", Style.SPACE)


def row(*items: Box) -> Box:
    return items[0] if len(items) == 1 else Row(items)


def with_commas(items: list[Box]) -> Box:
    """`a, b, c`, which may break after any comma."""
    return Row((*(row(item, COMMA) for item in items[:-1]), items[-1]), "sum") if len(items) > 1 else items[0]


def parts(box: Box) -> tuple[Box, ...]:
    """What stands on the same line as the box, inside it."""
    match box:
        case Row():
            return box.items
        case Scripts() | Accent():
            return (box.base,)
        case Root() | Fence() | Marked() | Shrunk():
            return (box.inner,)
    return ()


def leftmost(box: Box) -> Box:
    """The glyph, fence or fraction that the box starts with."""
    return leftmost(parts(box)[0]) if isinstance(box, Row | Scripts | Marked) else box


def is_tall(box: Box) -> bool:
    if isinstance(box, Row):
        return box.is_tall
    return isinstance(box, Fraction | Grid) or any(map(is_tall, parts(box)))


def bracketed(inner: Box) -> Fence:
    """In round brackets, or in square ones if round ones stand directly inside."""

    def has_round(box: Box) -> bool:
        return box.pair == "()" if isinstance(box, Fence) else any(map(has_round, parts(box)))

    return Fence(inner, "[]" if has_round(inner) else "()")
