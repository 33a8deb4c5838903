"""Where statements end. A line goes on if a bracket is open, or if an operator joins it to the next."""

import re
from collections.abc import Iterable, Iterator

from symbolic.errors import InputError
from symbolic.expressions.limits import MAX_NESTING, too_deep
from symbolic.readers.functions import KNOWN_FUNCTIONS
from symbolic.readers.written.tokens import ARROW, OPERATORS, RELATIONS, Token, quoted

_JOINING = OPERATORS | RELATIONS | {":"}
_PUNCTUATION = frozenset(",;.")
_LABEL = re.compile(r"\((?:[A-Z]\.?)?\d+(?:\.\d+)*[a-z]?\)")


def _without_label(tokens: list[Token]) -> list[Token]:
    """The fragment less an equation number such as (2.3) at its end, which would read as a factor."""
    if tokens[-1].text != ")":
        return tokens
    for start in range(len(tokens) - 3, max(-1, len(tokens) - 7), -1):
        if tokens[start].text == "(":
            apart = start == 0 or (tokens[start].spaced and tokens[start - 1].text not in _JOINING)
            label = "".join(token.text for token in tokens[start:])
            is_time = label == "(0)" or (start > 0 and label[1].isalpha() and "." not in label)
            if apart and not is_time and _LABEL.fullmatch(label):
                return (
                    tokens[:start] if start == 0 or tokens[start - 1].text not in KNOWN_FUNCTIONS else tokens
                )
            break
    return tokens


def _fragments(tokens: Iterable[Token]) -> Iterator[tuple[str, list[Token]]]:
    """The runs between breaks and punctuation outside brackets, each with the marks that stood before it."""
    marks = ""
    current: list[Token] = []
    opened: list[int] = []
    for token in tokens:
        if token.kind == "break" or (not opened and token.text in _PUNCTUATION):
            if current and not opened:
                yield marks, current
                marks, current = "", []
            marks += token.text if not opened and token.text not in marks else ""
            continue
        if token.text == "(":
            opened.append(len(current))
            if len(opened) > MAX_NESTING:
                raise too_deep().located(line=token.line)
        elif token.text == ")":
            if not opened:
                cause = f"a bracket closes that was never opened, in {quoted([*current[-12:], token])}"
                raise InputError(cause, "Remove it, or add the one that it closes.", line=token.line)
            opened.pop()
        elif opened and token.text in ("=", ARROW):
            break
        current.append(token)
    if opened:
        rest = [token for token in current[opened[0] :] if token.line == current[opened[0]].line]
        raise InputError(f"a bracket is never closed in {quoted(rest)}", "Close it.", line=rest[0].line)
    if current:
        yield marks, current


def _is_statement(tokens: list[Token]) -> bool:
    return any(token.text in RELATIONS or token.text == ARROW for token in tokens)


def _awaits_rate(tokens: list[Token]) -> bool:
    signs = {token.text for token in tokens[:50]}
    return ARROW in signs and not signs & {":", "@", "="}


def split(tokens: Iterable[Token]) -> list[list[Token]]:
    """The statements, without their punctuation and equation numbers."""
    found: list[list[Token]] = []
    for marks, whole in _fragments(tokens):
        if not (fragment := _without_label(whole)):
            continue
        last, first = found[-1][-1] if found else None, fragment[0]
        if last is None:
            found.append(fragment)
        elif marks == "," and last.kind == first.kind == "number" and not first.spaced:
            found[-1] += [Token("sign", ",", first.line), *fragment]  # for the formula to explain
        elif marks in (",", ";") and _awaits_rate(found[-1]) and not _is_statement(fragment):
            found[-1] += [Token("sign", ":", first.line), *fragment]
        elif marks == "." and not _is_statement(fragment):
            found[-1] += [Token("sign", "." if first.kind == "number" else "*", first.line), *fragment]
        elif marks not in (",", ";") and (last.text in _JOINING or first.text in _JOINING - {"^"}):
            # Some styles repeat the sign on both sides of a line break. Two minuses are then one.
            repeated = "\n" in marks and last.text == first.text and last.text in _JOINING
            found[-1] += fragment[1:] if repeated else [first._replace(spaced=True), *fragment[1:]]
        else:
            found.append(fragment)
    return found
