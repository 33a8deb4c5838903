"""What the LaTeX and the HTML writer share: turning running text into runs of words and mathematics."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from sympy import Expr

from symbolic.expressions.conditions import Comparison
from symbolic.notation import numerals
from symbolic.notation.boxes import Box
from symbolic.notation.expressions import Notation
from symbolic.notation.measure import text_width, width
from symbolic.notation.passages import Block, Display, arrange
from symbolic.references import REFERENCES
from symbolic.steps import Cite, Inline, Sentence, Step, Table, plain_text

_SIGN = re.compile(r"(?:^|(?<=[ (]))-(?=\d)")  # a hyphen that stands for a minus


class Writer(ABC):
    """Sets steps in lines `room` ems wide. `depth` is how many headings stand above theirs."""

    def __init__(self, notation: Notation, room: float, depth: int = 1) -> None:
        self.notation, self.room, self.depth = notation, room, depth

    def runs(self, item: "Inline | Box") -> Iterator[str | Cite | Box]:
        match item:
            case Sentence():
                for before, part in zip(("", *item.parts), item.parts, strict=False):
                    if isinstance(part, Cite) and isinstance(before, str) and before.endswith("("):
                        yield f"{REFERENCES[part.key].authors}, {REFERENCES[part.key].year}"
                    else:
                        yield from self.runs(part)
            case Comparison():
                yield self.notation.comparison(item)
            case Expr():
                yield self.notation.box(item, bars=False)
            case float():
                yield numerals.rounded(item)
            case int():
                yield numerals.integer(item)
            case " = ":
                yield "\u00a0=\u00a0"
            case str():
                yield _SIGN.sub("−", item)
            case _:
                yield item

    def length(self, item: "Inline | Box") -> float:
        """The width of running text, if it were set on one line."""
        runs = self.runs(item)
        return sum(text_width(plain_text(r)) if isinstance(r, str | Cite) else width(r) for r in runs)

    def steps(self, steps: Sequence[Step | Display]) -> str:
        return self.blocks(arrange(steps, self.notation, self.room))

    @abstractmethod
    def inline(self, item: "Inline | Box") -> str: ...

    @abstractmethod
    def blocks(self, blocks: Sequence[Block]) -> str: ...


def tagged(item: Sentence) -> tuple[str, Sentence]:
    """An item's own tag, such as (A1), if it starts with one, and the rest of it."""
    first, *rest = item.parts or [""]
    match = re.match(r"(\([A-Za-z]{0,3}\d{0,2}\)) (.*)", first, re.DOTALL) if isinstance(first, str) else None
    return (match[1], Sentence((match[2], *rest))) if match else ("", item)


def is_numeric(table: Table, column: int) -> bool:
    """Whether a column holds only rounded numbers, and so is set flush right."""
    cells = [row[column] for row in table.rows if row[column] != ""]
    return bool(cells) and all(isinstance(cell, float | int) for cell in cells)
