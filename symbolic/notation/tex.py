"""Steps as LaTeX. The text needs amsmath, amssymb, array, booktabs, graphicx and longtable."""

from collections.abc import Sequence

from symbolic.notation import tex_displays, tex_tables
from symbolic.notation.boxes import Box, is_tall
from symbolic.notation.breaking import pieces
from symbolic.notation.definitions import first_word
from symbolic.notation.measure import width
from symbolic.notation.passages import Block, Display, Paragraph
from symbolic.notation.tex_math import math
from symbolic.notation.tex_text import escape
from symbolic.notation.writer import Writer, tagged
from symbolic.steps import Cite, Heading, Inline, Items, Table, plain_text

_HEADINGS = ("section*", "subsection*", "subsubsection*")
_UNBROKEN = 13.0  # ems of a formula in running text that stay on one line
# A line that starts with a factor starts with a times sign.
_BREAKS = {False: r"\allowbreak", True: r"\discretionary{}{\hbox{$\times\,$}}{}"}
_TIED = 6.0


class TexWriter(Writer):
    def inline(self, item: "Inline | Box", room: float | None = None) -> str:
        """Running text, for lines `room` wide if they are narrower than the page's."""
        room = room or self.room - 3
        return "".join(
            escape(plain_text(run)) if isinstance(run, str | Cite) else self._formula(run, room)
            for run in self.runs(item)
        )

    def _formula(self, box: Box, room: float) -> str:
        first, *rest = pieces(box, room, min(room, _UNBROKEN))
        body = math(first.box) + "".join(f" {_BREAKS[piece.is_factor]} {math(piece.box)}" for piece in rest)
        if "=" in body and width(box) <= _TIED:
            body = f"{{{body}}}"  # TeX would end a line at the sign
        return rf"$\displaystyle {body}$" if is_tall(box) else f"${body}$"

    def blocks(self, blocks: Sequence[Block]) -> str:
        found = []
        for before, block in zip([None, *blocks], blocks, strict=False):
            # A display belongs to the paragraph around it.
            joined = isinstance(block, Display) or (
                isinstance(before, Display)
                and isinstance(block, Paragraph)
                and first_word(block.text)[:1].islower()
            )
            found += ["\n" if joined else "\n\n", self._block(block)]
        return "".join(found[1:])

    def _block(self, block: Block) -> str:
        match block:
            case Paragraph():
                return self.inline(block.text).strip()
            case Display():
                return tex_displays.display(block, self.room)
            case Heading():
                return rf"\{_HEADINGS[min(self.depth, 2)]}{{\boldmath {self.inline(block.title)}}}"
            case Table():
                return tex_tables.table(self, block)
            case Items():
                items = "".join(
                    f"\\item[{tag or '--'}] {self.inline(text)}\n" for tag, text in map(tagged, block.items)
                )
                return items and f"\\begin{{itemize}}\n{items}\\end{{itemize}}"
