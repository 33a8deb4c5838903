"""Boxes as MathML Core, which browsers set without scripts."""

import unicodedata
from html import escape

from symbolic.notation.alphabet import ACCENTS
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
from symbolic.notation.measure import width

_ALPHABETS = {
    Style.CALLIGRAPHIC: "SCRIPT",
    Style.BOLD: "BOLD",
    Style.BLACKBOARD: "DOUBLE-STRUCK",
    Style.ITALIC: "ITALIC",
}
_TIGHT = ' lspace="0" rspace="0"'
# Spaces are spelled out: a piece of a broken formula may start with a sign, which is not then a prefix.
_SPACES = {Style.BINARY: "0.22em", Style.RELATION: "0.28em"}


def _in_alphabet(char: str, alphabet: str) -> str:
    """MathML Core has no alphabets but Unicode's, whose oldest letters stand apart from the rest."""
    if not (char.isascii() and char.isalpha()):
        return char
    letter = f"{alphabet} {'CAPITAL' if char.isupper() else 'SMALL'} {char.upper()}"
    if letter == "ITALIC SMALL H":
        return "ℎ"
    try:
        return unicodedata.lookup(f"MATHEMATICAL {letter}")
    except KeyError:
        return unicodedata.lookup(letter)


def _glyph(glyph: Glyph, spaced: bool) -> str:
    text, style = escape(glyph.text), glyph.style
    match style:
        case Style.SPACE:
            return f'<mspace width="{width(glyph)}em"></mspace>'
        case Style.NUMBER:
            return f"<mn>{text}</mn>"
        case Style.BINARY | Style.RELATION if spaced:
            return f'<mo lspace="{_SPACES[style]}" rspace="{_SPACES[style]}">{text}</mo>'
        case Style.COMMA:
            return f"<mo>{text}</mo>"
        case Style.FUNCTION:
            return f'<mo lspace="0.1em" rspace="0.1em">{text}</mo>'
        case Style.SIGN | Style.BINARY | Style.RELATION:
            return f'<mo stretchy="false"{_TIGHT}>{text}</mo>'
    if style is Style.UPRIGHT or (len(text) == 1 and "Α" <= text <= "Ω"):
        return f'<mi mathvariant="normal">{text}</mi>'
    if style is Style.ITALIC and len(text) == 1:
        return f"<mi>{text}</mi>"
    return f"<mi>{escape(''.join(_in_alphabet(char, _ALPHABETS[style]) for char in glyph.text))}</mi>"


def _side(char: str, stretchy: bool) -> str:
    return f'<mo stretchy="{str(stretchy).lower()}"{_TIGHT}>{char}</mo>'


def element(box: Box, spaced: bool = True) -> str:
    """One MathML element."""
    match box:
        case Glyph():
            return _glyph(box, spaced)
        case Row():
            return f"<mrow>{''.join(element(item, spaced) for item in box.items)}</mrow>"
        case Scripts(base, below, above):
            tag = "msubsup" if below and above else "msub" if below else "msup"
            tag = "munder" if base == Glyph("lim", Style.FUNCTION) else tag
            scripts = "".join(element(script, False) for script in (below, above) if script)
            return f"<{tag}>{element(base, spaced)}{scripts}</{tag}>"
        case Fraction():
            return f"<mfrac>{element(box.top)}{element(box.bottom)}</mfrac>"
        case Root():
            return f"<msqrt>{element(box.inner, spaced)}</msqrt>"
        case Fence(inner, pair):
            left, right = (_side(char, is_tall(inner)) for char in pair)
            return f"<mrow>{left}{element(inner, spaced)}{right}</mrow>"
        case Grid():
            rows = ("".join(f"<mtd>{element(cell)}</mtd>" for cell in row) for row in box.rows)
            table = "".join(f"<mtr>{row}</mtr>" for row in rows)
            left, right = _side("(", True), _side(")", True)
            return f'<mrow>{left}<mtable displaystyle="true">{table}</mtable>{right}</mrow>'
        case Bracket(text, tall=False):
            return _side(text, False)
        case Bracket(text):
            return f'<mrow><mo stretchy="true" minsize="2.4em" maxsize="2.4em"{_TIGHT}>{text}</mo></mrow>'
        case Accent():
            return f'<mover accent="true">{element(box.base)}{_side(ACCENTS[box.name], False)}</mover>'
        case Marked():
            return f'<mrow class="marked">{element(box.inner, spaced)}</mrow>'
        case Shrunk():
            return element(box.inner, spaced)


def math(box: Box, display: bool = False) -> str:
    style = ' displaystyle="true"' if display else ""
    return f"<math{style}>{element(box)}</math>"
