"""A user's `latex` name, read into boxes. Only letters, scripts, accents and alphabets are understood."""

import re

from symbolic.notation.alphabet import ACCENTS, LETTERS, SIGNS
from symbolic.notation.boxes import NEGATIVE, STAR, THIN, Accent, Box, Glyph, Row, Scripts, Style, row

_LONGEST = 120
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
_ALPHABETS = {
    **dict.fromkeys(("mathrm", "text", "textrm", "mathsf", "operatorname", "rm"), Style.UPRIGHT),
    **dict.fromkeys(("mathit", "textit"), Style.ITALIC),
    **dict.fromkeys(("mathcal", "mathscr", "cal"), Style.CALLIGRAPHIC),
    **dict.fromkeys(("mathbf", "boldsymbol", "bm"), Style.BOLD),
    "mathbb": Style.BLACKBOARD,
}
_ACCENTS = {name: name for name in ACCENTS} | {"widehat": "hat", "overline": "bar", "widetilde": "tilde"}


class BadLabel(ValueError):
    """The text is more than a symbol. The message says what is in the way."""


def read_label(text: str) -> Box:
    if len(text) > _LONGEST:
        raise BadLabel(f"it is longer than {_LONGEST} characters")
    tokens = _TOKEN.findall(text.strip().strip("$"))[::-1]
    box = _sequence(tokens, Style.ITALIC)
    if tokens:
        raise BadLabel("its braces do not match")
    return box


def _sequence(tokens: list[str], style: Style) -> Box:
    items: list[Box] = []
    while tokens and tokens[-1] != "}":
        if tokens[-1] in (r"\rm", r"\cal"):
            style = _ALPHABETS[tokens.pop()[1:]]
        elif tokens[-1] in "_^'":
            if not items:
                raise BadLabel("a script has nothing to stand on")
            items.append(_scripted(items.pop(), tokens, style))
        else:
            _append(items, _atom(tokens, style))
    if not items:
        raise BadLabel("it has an empty part")
    return row(*items)


def _append(items: list[Box], box: Box) -> None:
    """Digits join into a number and upright letters into a word."""
    last = items[-1] if items else None
    joins = isinstance(last, Glyph) and isinstance(box, Glyph) and last.style is box.style
    if (
        joins
        and isinstance(last, Glyph)
        and isinstance(box, Glyph)
        and box.style in (Style.NUMBER, Style.UPRIGHT)
    ):
        items[-1] = Glyph(last.text + box.text, box.style)
    else:
        items.append(box)


def _scripted(base: Box, tokens: list[str], style: Style) -> Box:
    scripts: dict[str, Box] = {}
    while tokens and tokens[-1] in "_^'":
        mark = tokens.pop()
        script = Glyph("′", Style.SIGN) if mark == "'" else _atom(tokens, style)
        place = "_" if mark == "_" else "^"
        scripts[place] = Row((scripts[place], script)) if place in scripts else script
    return Scripts(base, scripts.get("_"), scripts.get("^"))


def _atom(tokens: list[str], style: Style) -> Box:
    if not tokens:
        raise BadLabel("it ends too soon")
    token = tokens.pop()
    name = token[1:] if token[0] == "\\" else ""
    if token == "{":
        box = _sequence(tokens, style)
        if not tokens:
            raise BadLabel("its braces do not match")
        tokens.pop()
        return box
    if name in _ALPHABETS:
        return _atom(tokens, _ALPHABETS[name])
    if name in _ACCENTS:
        return Accent(_atom(tokens, style), _ACCENTS[name])
    if name in LETTERS:
        return Glyph(LETTERS[name], Style.ITALIC)
    if name in SIGNS:
        return Glyph(SIGNS[name], Style.SIGN)
    if name in (",", ";", " "):
        return THIN
    if token in "0123456789":
        return Glyph(token, Style.NUMBER)
    if token.isalpha():
        capitals_only = style in (Style.CALLIGRAPHIC, Style.BLACKBOARD) and not token.isupper()
        return Glyph(token, style if token.isascii() and not capitals_only else Style.ITALIC)
    if token in "+-*,./()[]|":
        return {"-": NEGATIVE, "*": STAR}.get(token, Glyph(token, Style.SIGN))
    raise BadLabel(f"{token} has no place in a symbol")
