"""Boxes as LaTeX mathematics, with amsmath and amssymb alone unless a part is marked or shrunk."""

import re
from collections.abc import Iterable

from symbolic.notation.alphabet import COMMANDS
from symbolic.notation.boxes import (
    Accent,
    Box,
    Bracket,
    Fence,
    Fraction,
    Glyph,
    Grid,
    Marked,
    Root,
    Row,
    Scripts,
    Shrunk,
    Style,
    is_tall,
)
from symbolic.notation.tex_text import escape

_ALPHABETS = {
    Style.ITALIC: "mathit",
    Style.UPRIGHT: "mathrm",
    Style.CALLIGRAPHIC: "mathcal",
    Style.BOLD: "mathbf",
    Style.BLACKBOARD: "mathbb",
}
_BUILT_IN = ("max", "min", "exp", "ln", "lim", "det")
_PMATRIX_COLUMNS = 10  # amsmath refuses more
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")


def _joined(texts: Iterable[str]) -> str:
    found: list[str] = []
    for text in texts:
        if found and text[:1].isalnum() and _ENDS_IN_COMMAND.search(found[-1][-20:]):
            found.append(" ")
        found.append(text)
    return "".join(found)


def _character(char: str) -> str:
    if char in COMMANDS:
        return COMMANDS[char]
    if char.isascii() and (char.isalnum() or char in "+-=<>,./()[]|"):
        return char
    return r"\_" if char == "_" else rf"\text{{{escape(char, breaks=False)}}}"


def _glyph(glyph: Glyph) -> str:
    text = "*" if glyph.text == "∗" else _joined(map(_character, glyph.text))
    match glyph.style:
        case Style.SPACE:
            return r"\quad\mathopen{}" if text == "quad" else r"\,"
        case Style.BINARY | Style.RELATION:
            return f" {text} "
        case Style.COMMA:
            return f"{text} "
        case Style.FUNCTION:
            return f"\\{text}" if text in _BUILT_IN else rf"\operatorname{{{text}}}"
        case Style.ITALIC if len(glyph.text) == 1:
            return text
    return rf"\{_ALPHABETS[glyph.style]}{{{text}}}" if glyph.style in _ALPHABETS else text


def _side(char: str) -> str:
    return f"\\{char}" if char in "{}" else char


def _script(mark: str, box: Box | None) -> str:
    text = "" if box is None else _write(box).strip()
    return text and mark + (text if len(text) == 1 else f"{{{text}}}")


def _grid(grid: Grid) -> str:
    cells = [[rf"\displaystyle {math(c)}" if is_tall(c) else math(c) for c in row] for row in grid.rows]
    ending = r" \\[2ex]" if any(is_tall(cell) for row in grid.rows for cell in row) else r" \\"
    body = f"{ending}\n  ".join(" & ".join(row) for row in cells)
    columns = len(cells[0])
    if columns <= _PMATRIX_COLUMNS:
        return f"\\begin{{pmatrix}}\n  {body}\n\\end{{pmatrix}}"
    return f"\\left(\\begin{{array}}{{@{{}}*{{{columns}}}{{c}}@{{}}}}\n  {body}\n\\end{{array}}\\right)"


def _write(box: Box) -> str:
    match box:
        case Glyph():
            return _glyph(box)
        case Row():
            return _joined(map(_write, box.items))
        case Scripts(base, below, above):
            text = f"{{{_write(base)}}}" if isinstance(base, Scripts | Row) else _write(base)
            return text + _script("_", below) + _script("^", above)
        case Fraction():
            return rf"\frac{{{math(box.top)}}}{{{math(box.bottom)}}}"
        case Root():
            return rf"\sqrt{{{math(box.inner)}}}"
        case Fence(inner, pair):
            left, right = (r"\left", r"\right") if is_tall(inner) else ("", "")
            return f"{left}{_side(pair[0])}{math(inner)}{right}{_side(pair[1])}"
        case Grid():
            return _grid(box)
        case Bracket(text, tall):
            return rf"\{'bigg' if tall else 'big'}{'l' if text in '([{' else 'r'}{_side(text)}"
        case Accent():
            return rf"\{box.name}{{{math(box.base)}}}"
        case Marked():
            text = _write(box.inner)
            return rf"\epiproofmark{{{'{}' if text.startswith(' ') else ''}{text}}}"
        case Shrunk():
            return rf"\text{{\scalebox{{{box.factor:.3f}}}{{$\displaystyle {math(box.inner)}$}}}}"


def math(box: Box) -> str:
    """What goes between dollar signs."""
    return _write(box).strip()
