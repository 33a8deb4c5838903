"""Steps as HTML with MathML. Browsers do not break formulas, so each comes in pieces that wrap."""

import re
from collections.abc import Sequence
from html import escape

from symbolic.notation.boxes import Box, is_tall, row
from symbolic.notation.breaking import pieces
from symbolic.notation.mathml import math
from symbolic.notation.measure import width
from symbolic.notation.passages import Block, Display, Line, Paragraph
from symbolic.notation.writer import Writer, is_numeric, tagged
from symbolic.steps import Cite, Heading, Inline, Items, Sentence, Table, plain_text

_UNBROKEN = 9.0  # ems: about half the width of a phone
_PHONE = 17.0
_ABREAST = 15.0  # ems: equations this short share a row

# What the markup relies on. A page may add to it.
STYLE = """\
.epiproof .display { margin: 0.7em 0 0.7em min(2em, 2vw); padding: 0.2em 0; overflow: auto hidden; }
.epiproof .display { display: grid; row-gap: 0.6em; align-items: baseline; }
.epiproof .aligned { grid-template-columns: auto minmax(0, 1fr); }
.epiproof .aligned > math { justify-self: end; }
.epiproof .abreast { grid-template-columns: repeat(auto-fill, var(--column)); column-gap: 1.5em; }
.epiproof .side { padding-left: 1.3em; text-indent: -1.3em; }
.epiproof .side math { text-indent: 0; margin: 0.15em 0; }
.epiproof math > mi:only-child { padding-right: 0.1em; }
.epiproof .whole { grid-column: 1 / -1; }
.epiproof .tagged { margin-left: 1.2em; }
.epiproof .tied { white-space: nowrap; }
.epiproof .table { overflow-x: auto; }
.epiproof th, .epiproof td { text-align: left; vertical-align: baseline; }
.epiproof .number { text-align: right; white-space: nowrap; }
.epiproof .narrow { display: none; }
@media screen and (max-width: 40em) {
  .epiproof .wide { display: none; }
  .epiproof .narrow { display: inline; }
}
"""
_CLINGING = re.compile(r"(<math>(?:(?!<math).)*?</math>)([.,;:)]+)")


class HtmlWriter(Writer):
    def inline(self, item: "Inline | Box") -> str:
        text = "".join(
            escape(plain_text(run)) if isinstance(run, str | Cite) else self._formula(run, is_tall(run))
            for run in self.runs(item)
        )
        # A browser would start a line with the comma after a formula.
        return _CLINGING.sub(r'<span class="tied">\1\2</span>', text)

    def _formula(self, box: Box, display: bool) -> str:
        return "<wbr>".join(
            self._piece(piece.box, display) for piece in pieces(box, self.room - 6, _UNBROKEN)
        )

    def _piece(self, box: Box, display: bool) -> str:
        """A fraction too wide for a phone comes in a second form, and the style sheet shows one."""
        if len(narrow := pieces(box, _PHONE, _UNBROKEN) if width(box) > _PHONE else []) < 2:
            return math(box, display)
        broken = "<wbr>".join(math(piece.box, display) for piece in narrow)
        return f'<span class="wide">{math(box, display)}</span><span class="narrow">{broken}</span>'

    def blocks(self, blocks: Sequence[Block]) -> str:
        return "\n".join(map(self._block, blocks))

    def _block(self, block: Block) -> str:
        match block:
            case Paragraph():
                return f"<p>{self.inline(block.text).strip()}</p>"
            case Display():
                return self._display(block.lines)
            case Heading():
                return f"<h{self.depth + 2}>{self.inline(block.title)}</h{self.depth + 2}>"
            case Table():
                return self._table(block)
            case Items():
                return "<ul>\n" + "".join(self._item(*tagged(item)) for item in block.items) + "</ul>"

    def _item(self, tag: str, text: Sentence) -> str:
        marker = f""" class="tagged" style="list-style-type: '{tag} '\"""" if tag else ""
        return f"<li{marker}>{self.inline(text)}</li>\n"

    def _display(self, lines: Sequence[Line]) -> str:
        short = [line.width for line in lines if line.width <= _ABREAST and not line.alone]
        if len(short) < max(3, len(lines) / 2):
            return '<div class="display aligned">\n' + "".join(map(self._line, lines)) + "</div>"
        cells = "".join(self._whole(line, "" if line.width <= _ABREAST else " whole") for line in lines)
        return f'<div class="display abreast" style="--column: {max(short):.1f}em">\n{cells}</div>'

    def _whole(self, line: Line, kind: str) -> str:
        return f'<div class="side{kind}">{self._formula(row(line.left, line.right), True)}</div>\n'

    def _line(self, line: Line) -> str:
        if width(line.left) > _UNBROKEN * 0.7:
            return self._whole(line, " whole")
        return f'{math(line.left, True)}<div class="side">{self._formula(line.right, True)}</div>\n'

    def _table(self, table: Table) -> str:
        if not table.rows:
            return ""
        kinds = [' class="number"' if is_numeric(table, k) else "" for k in range(len(table.header))]

        def cells(items: Sequence[Inline], tag: str) -> str:
            pairs = zip(kinds, items, strict=True)
            return "<tr>" + "".join(f"<{tag}{kind}>{self.inline(c)}</{tag}>" for kind, c in pairs) + "</tr>\n"

        body = "".join(cells(items, "td") for items in table.rows)
        head = f"<thead>{cells(table.header, 'th')}</thead>"
        return f'<div class="table"><table>\n{head}\n<tbody>\n{body}</tbody></table></div>'
