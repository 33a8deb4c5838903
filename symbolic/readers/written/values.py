"""What stands beside a value: its unit, and its range."""

from collections.abc import Collection

from symbolic.errors import InputError
from symbolic.readers.written.formulas import is_word
from symbolic.readers.written.statements import named, parts
from symbolic.readers.written.tokens import RELATIONS, Token, Tokens, quoted

_TIMES = {unit + plural: unit for unit in ("hour", "day", "week", "month", "year") for plural in ("", "s")}
_TIMES |= {"hr": "hour", "wk": "week", "yr": "year", "yrs": "year", "annum": "year"}
_COUNTS = frozenset(
    ("people", "person", "persons", "individual", "individuals", "capita", "cells", "contacts")
)
UNIT_WORDS = frozenset((*_TIMES, *_COUNTS, "per"))
Range = tuple[str, Tokens | None, Tokens | None]


def without_units(tokens: Tokens, in_use: Collection[str]) -> tuple[Tokens, set[str]]:
    """A number without its unit, and the units of time that it had. `in_use` are the model's own names."""
    if not any(token.kind == "number" for token in tokens[:3]):
        return tokens, set()
    short = {"d": "day", "y": "year", "h": "hour"}.get("".join(token.text for token in tokens[1:2]))
    inverse = "".join(token.text for token in tokens[2:]) in ("^-1", "^(-1)")
    if short and inverse and tokens[1].text not in in_use:
        return tokens[:1], {short}
    names = [token for token in tokens if token.kind == "name"]
    words = {token.text for token in names if token.text not in in_use}
    if names and all(n.text in words and n.text in UNIT_WORDS for n in names):
        plain: list[Token] = []
        for token in tokens:
            if token.text == "per" or (token.text in ("(", "1") and plain and plain[-1].kind == "number"):
                plain += [Token("sign", "*", token.line)] * bool(plain and plain[-1].text != "(")
            if token.text != "per":
                follows = bool(plain) and (plain[-1].kind == "number" or plain[-1].text == ")")
                unit = [Token("sign", "*", token.line)] * follows + [Token("number", "1", token.line)]
                plain += unit if token.kind == "name" else [token]
        return plain, {_TIMES[word] for word in words & _TIMES.keys()}
    if len(tokens) > 1 and tokens[0].kind == "number" and tokens[1].spaced:
        remark = (tokens[1].kind == "name" or tokens[1].text in "(-") and any(map(is_word, words))
        if (remark and all(n.text in words for n in names)) or (tokens[1].text == "(" and not names):
            cause = f"{quoted(tokens[1:])} may be a remark on the value {tokens[0].text}, or a factor"
            raise InputError(cause, "Make a remark a comment; put * before a factor.", line=tokens[0].line)
    return tokens, set()


def before_relation(tokens: Tokens) -> Tokens:
    """The S_0 of `S(0) = S_0 > 0`, and the 0.4 of `p = 0.4 in [0, 1]`."""
    return parts(tokens, RELATIONS)[0]


def read_range(tokens: Tokens) -> Range | None:
    """The name and the ends in `0 < p < 1`, `k > 1`, `p in [0, 1]` or `p = 0.4 in [0, 1]`."""
    signs = [token.text for token in tokens if token.text in RELATIONS]
    sides = parts(tokens, RELATIONS)
    if len(sides) != len(signs) + 1:
        return None
    if signs[0] == "=":
        signs, sides = signs[1:], [sides[0], *sides[2:]]
    if signs == ["∈"] and len(sides[1]) > 2 and sides[1][0].text == "(":
        signs, (lower, *upper) = ["<", "<"], parts(sides[1][1:-1], {","})
        sides = [lower, sides[0], *upper]
    if set(signs) == {">"}:
        sides.reverse()
    elif set(signs) != {"<"}:
        return None
    lone = [
        place
        for place, side in enumerate(sides)
        if any(token.kind == "name" and token.text not in ("inf", "oo") for token in side)
    ]
    if len(lone) != 1 or lone[0] > 1 or len(sides) - lone[0] > 2 or not all(sides):
        return None
    head, place = named(sides[lone[0]]), lone[0]
    if head is None or head[1]:
        return None
    return head[0], sides[0] if place else None, sides[-1] if place < len(sides) - 1 else None
