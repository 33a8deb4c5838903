"""Plain text for LaTeX. The output is ASCII, and needs only the fonts that every TeX has in outline."""

import re
import unicodedata

from symbolic.notation.alphabet import COMMANDS

_SPECIAL = {
    **{char: f"\\{char}" for char in "&%#_"},
    **{char: rf"\ensuremath{{{char}}}" for char in "<>|"},
    "{": r"\ensuremath{\{}",
    "}": r"\ensuremath{\}}",
    "\\": r"\ensuremath{\backslash}",
    "$": r"{\upshape\char36}",
    "^": r"{\normalfont\ttfamily\char94}",
    "~": r"{\normalfont\ttfamily\char126}",
    '"': "''",
    "`": "{`}",
    # At the start of a row or an item, these would be read as part of the command before.
    **{char: f"{{{char}}}" for char in "[]*"},
    **dict(zip("–—‘’“”\u00a0", ("--", "---", "{`}", "'", "{``}", "''", "~"), strict=True)),
    **dict(
        zip(
            "ßæÆœŒøØłŁı",
            (rf"{{\{name}}}" for name in ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "i"]),
            strict=True,
        )
    ),
    **dict(
        zip("đĐðÐþÞ¿¡„«»", ("d", "D", "dh", "Dh", "th", "Th", "?`", "!`", ",,", "{``}", "''"), strict=True)
    ),
    "…": r"\ldots{}",
    "°": r"\ensuremath{^\circ}",
    "§": r"\ensuremath{\mathsection}",
    "£": r"\ensuremath{\mathsterling}",
    "€": "EUR",
    "·": r"\ensuremath{\cdot}",
    "•": r"\ensuremath{\bullet}",
    "⁄": "/",
}
_MARKS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0331",
        "`'^~=u.\"rHvdcb",
        strict=True,
    )
)
_MARKS |= {"\u0326": "c", "\u0328": "c"}  # a comma below and an ogonek, by their nearest
_LONGEST_WORD = 16
# Characters such as ₀ and ², and the β1 of plain text.
_LOWERED, _RAISED = "₀₁₂₃₄₅₆₇₈₉", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"


def _character(char: str) -> str | None:
    if char in _SPECIAL:
        return _SPECIAL[char]
    if char.isspace():
        return " "
    if unicodedata.category(char) in ("Cc", "Cf"):
        return ""
    if char.isascii():
        return char
    if char in COMMANDS:
        return rf"\ensuremath{{{COMMANDS[char]}}}"
    base, *marks = list(unicodedata.normalize("NFKD", char))
    if char in _LOWERED or char in _RAISED:
        return rf"\ensuremath{{{{}}{'_' if char in _LOWERED else '^'}{{{COMMANDS.get(base, base)}}}}}"
    if base.isascii() and marks and all(mark in _MARKS for mark in marks):
        below = all(_MARKS[mark] in "dcb" for mark in marks)
        text = rf"\{base}" if base in "ij" and not below else base
        for mark in marks:
            text = rf"\{_MARKS[mark]}{{{text}}}"
        return text
    if base != char and not any(map(unicodedata.combining, marks)):
        parts = [_character(part) for part in (base, *marks)]
        return None if None in parts else "".join(map(str, parts))
    return None


def unset_characters(text: str) -> set[str]:
    """The characters that `escape` can only show by their code."""
    return {char for char in set(unicodedata.normalize("NFC", text)) if _character(char) is None}


def escape(text: str, breaks: bool = True) -> str:
    """Text that prints as itself. With `breaks`, a line may end inside a very long word."""
    found = []
    text = re.sub(r'(^|(?<=[\s(\[]))"(?=\S)', "“", unicodedata.normalize("NFC", text))
    for word in re.split(r"(\s+)", text):
        chars = [rf"{{[}}U+{ord(c):04X}{{]}}" if (tex := _character(c)) is None else tex for c in word]
        if word.isspace():
            found.append("~" if word == "\u00a0" else " ")
        elif breaks and (len(word) > _LONGEST_WORD or unset_characters(word)):
            found.append(r"\penalty500{}".join(chars))
        else:
            found.append(re.sub(r"(?<=-)(?=-)", "{}", "".join(chars)) if "--" in word else "".join(chars))
    return "".join(found)
