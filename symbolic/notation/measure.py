"""Widths in ems, from the metrics of Computer Modern, rounded up so that what is said to fit does."""

from functools import lru_cache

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


def _table(groups: dict[float, str]) -> dict[str, float]:
    return {char: width for width, chars in groups.items() for char in chars}


_ITALIC = _table({
    0.35: "il", 0.42: "tιℓ", 0.45: "bcϵς", 0.5: "ejoqrsδθξεο", 0.55: "adgkpvyzIζηρτϱ", 0.6: "fhnuxγκλνυϕϑ",
    0.65: "Jαβμπσχ", 0.7: "LSψωφΓΛΞ", 0.75: "wATΠΣΦΩ", 0.8: "CEFGOPQRUZΘΥΨϰ", 0.85: "BVYΔ", 0.9: "mDϖ",
    0.95: "HKNX", 1.1: "MW",
})  # fmt: skip
_ROMAN = _table({
    0.28: "il.,:;!'[]|′", 0.34: " fj-", 0.4: "rstI()", 0.45: "cez", 0.5: "ago0123456789/*∗⋆{}⋅†∘?",
    0.55: "kqvxyJ", 0.57: "bdhnpuS∂", 0.7: "LZEFP", 0.75: "wABCHNRTUVXY",
    0.8: "DGKOQ+−×±=<>≤≥≠≈∝≡&", 0.85: "m%#",
})  # fmt: skip
_WIDEST = 1.05
_UNSET = 5.0  # a character that TeX's own fonts lack is shown as its code
_SCRIPT = 0.82
_AROUND = {Style.BINARY: 0.45, Style.RELATION: 0.56, Style.COMMA: 0.17, Style.FUNCTION: 0.34}
_BOLDER = {Style.BOLD: 1.2, Style.CALLIGRAPHIC: 1.3, Style.BLACKBOARD: 1.1, Style.ITALIC: 1.08}


@lru_cache(maxsize=1 << 12)
def text_width(text: str) -> float:
    return sum(_ROMAN.get(c) or _ITALIC.get(c) or (0.8 if "À" <= c <= "ſ" else _other(c)) for c in text)


def _other(char: str) -> float:
    return _WIDEST if char < "ƀ" or "Α" <= char <= "ω" or char in "∫∞→–—‘’“”" else _UNSET


def width(box: Box, spaced: bool = True) -> float:
    """The width of a box. In scripts, which are not `spaced`, signs take no room around them."""
    match box:
        case Glyph(text, Style.SPACE):
            return 1.0 if text == "quad" else 0.17
        case Glyph(text, Style.ITALIC) if text in _ITALIC:
            return _ITALIC[text]
        case Glyph(text, style):
            return text_width(text) * _BOLDER.get(style, 1) + spaced * _AROUND.get(style, 0)
        case Row():
            if spaced not in box.widths:
                box.widths[spaced] = sum(width(item, spaced) for item in box.items)
            return box.widths[spaced]
        case Scripts():
            script = max(width(part, False) for part in (box.below, box.above) if part)
            return width(box.base, spaced) + _SCRIPT * script + 0.05
        case Fraction():
            return max(width(box.top, spaced), width(box.bottom, spaced)) + 0.3
        case Root():
            return width(box.inner, spaced) + 1.05
        case Fence():
            return width(box.inner, spaced) + (
                1.95 if is_tall(box.inner) else 1.0 if box.pair == "{}" else 0.8
            )
        case Grid():
            return sum(max(map(width, column)) + 1.0 for column in zip(*box.rows, strict=True)) + 0.9
        case Bracket():
            return 0.8 if box.tall else 0.58
        case Accent():
            return width(box.base, spaced)
        case Marked():
            return width(box.inner, spaced) + 0.3
        case Shrunk():
            return width(box.inner, spaced) * box.factor
