"""Equations with a running index, as in `\\dot S_i = ... \\sum_{j=1}^3 ..., i = 1, 2, 3`, written out."""

import re
from collections.abc import Mapping

from symbolic.errors import InputError
from symbolic.expressions.limits import MAX_COMPARTMENTS, check_compartment_count
from symbolic.readers.latex.letters import parts_of
from symbolic.readers.written.statements import parts
from symbolic.readers.written.tokens import OVER, RELATIONS, Token, Tokens, check_token_count, closing, quoted

_CURE = "Give the last index as a number, as in n = 3, or write the equations out."
Sizes = Mapping[str, str]


def sizes_in(statements: list[list[Token]]) -> Sizes:
    """The names, such as n, that are set to a whole number."""
    return {
        s[0].text: s[2].text for s in statements if len(s) == 3 and s[1].text == "=" and s[2].text.isdecimal()
    }


def _count(first: str, last: str, sizes: Sizes, shown: Tokens) -> list[str]:
    first, last = sizes.get(first, first), sizes.get(last, last)
    if not (first.isdecimal() and last.isdecimal()):
        raise InputError(f"the index in {quoted(shown)} has no known end", _CURE, line=shown[0].line)
    start, stop = int(first[:9]), int(last[:9])
    check_compartment_count(min(stop - start + 1, MAX_COMPARTMENTS + 1))
    return [str(k) for k in range(start, stop + 1)]


def _has_index(key: str, index: str) -> bool:
    return any(
        index in part and len(part.replace("plus", "").replace("minus", "")) < 4 for part in parts_of(key)[2:]
    )


def _at(tokens: Tokens, index: str, value: str) -> list[Token]:
    def shifted(match: re.Match[str]) -> str:
        return str(int(match[1]) + int(match[3]) * (1 if match[2] == "plus" else -1))

    def changed(token: Token) -> Token:
        if token.kind != "name" or index not in token.text:
            return token
        if token.text == index:
            return token._replace(kind="number" if value.isdecimal() else "name", text=value)
        if not _has_index(token.text, index):
            return token
        start = re.search(r"[_^]|$", token.text).start()  # type: ignore[union-attr]
        tail = re.sub(rf"plus|minus|{index}", lambda m: value if m[0] == index else m[0], token.text[start:])
        return token._replace(text=token.text[:start] + re.sub(r"(\d+)(plus|minus)(\d+)", shifted, tail))

    return [changed(token) for token in tokens]


def without_sums(tokens: Tokens, sizes: Sizes) -> list[Token]:
    """A sum sign reaches to the end of the product that follows it."""
    found = list(tokens)
    for start in reversed([place for place, token in enumerate(found) if token.text == r"\sum"]):
        end = first = closing(found, start + 1) + 1
        limits = ["".join(t.text for t in part) for part in parts(found[start + 2 : first - 1], {","})]
        if len(limits) != 3 or not re.fullmatch("[a-z]", limits[0]):
            raise InputError("a sum has no limits of the form j = 1 to 3", _CURE, line=found[start].line)
        while end < len(found) and found[end].text not in {"+", "-", ")", ",", OVER, *RELATIONS}:
            end = (closing(found, end) if found[end].text == "(" else end) + 1
        values = _count(limits[1], limits[2], sizes, found[start:first])
        check_token_count(len(found) + len(values) * (end - first + 1))
        left, plus, right = (Token("sign", sign, found[start].line) for sign in "(+)")
        terms = [token for value in values for token in (plus, *_at(found[first:end], limits[0], value))]
        found[start:end] = [left, *terms, right]
    return found


def take_indices(statements: list[list[Token]], sizes: Sizes, keys: set[str]) -> dict[str, list[str]]:
    """Remove statements such as `i = 1, 2, 3` and `i \\in \\{h, v\\}`, and return what they say."""
    found: dict[str, list[str]] = {}
    for place in reversed(range(len(statements))):
        tokens, end = list(statements[place]), place + 1
        if len(tokens) < 3 or not re.fullmatch("[a-z]", tokens[0].text) or tokens[1].text not in ("=", "∈"):
            continue
        while (
            end < len(statements)
            and all(t.kind != "sign" or t.text in ",…" for t in statements[end])
            and len(statements[end]) < 3
        ):
            tokens += [tokens[1]._replace(text=","), *statements[end]]
            end += 1
        listed = re.sub(r"[()]", "", "".join(token.text for token in tokens[2:]))
        if not re.fullmatch(r"\w+([,…]+\w+)+", listed) or not any(
            _has_index(key, tokens[0].text) for key in keys
        ):
            continue
        values = re.split("[,…]+", listed)
        found[tokens[0].text] = _count(values[0], values[-1], sizes, tokens) if "…" in listed else values
        del statements[place:end]
    return found


def written_out(tokens: list[Token], indices: Mapping[str, list[str]]) -> list[list[Token]]:
    """One statement for each value of the indices on its left side."""
    left = [token.text for token in parts(tokens, {"="})[0] if token.kind == "name"]
    found = [tokens]
    for index, values in indices.items():
        if any(_has_index(key, index) for key in left):
            check_token_count(len(found) * len(values) * len(tokens))
            found = [_at(statement, index, value) for statement in found for value in values]
    return found
