"""What a statement says, judged by its left side."""

import re
from dataclasses import dataclass
from typing import Literal

from symbolic.errors import InputError
from symbolic.readers.written.tokens import ARROW, OVER, RELATIONS, Token, Tokens, closing, quoted

Kind = Literal["rate", "value", "initial", "flow", "range", "other"]

_X = r"(?P<x>[^\W\d][\w^~]*)"  # ^ and ~ join the upper index and the accent of a LaTeX name
_T = r"(?:t|tau|τ|T|s|time)"
_RATES = [
    re.compile(pattern)
    for pattern in (
        rf"[d∂D]{_X}/[d∂D]{_T}",
        rf"[d∂]/[d∂]t{_X}",
        rf"{_X}'",
        rf"(?:diff|Derivative|D){_X},t",
        rf"d{_X}_?dt".replace("]*", "]*?"),
        rf"{_X}_?dot".replace("]*", "]*?"),
    )
]
_CALLED = re.compile(rf"(?:diff|der|D|D_t|∂_t|d_t)\({_X}\)|(?:D_t|∂_t)(?P<y>[^\W\d][\w^~]*)")
_LIKE_A_RATE = re.compile(rf"'|/[d∂]{_T}(?![a-z])|∂|D(?:_\w+)?\^")


@dataclass(frozen=True)
class Statement:
    """`name(arguments) = sides[0] = sides[1] ...`. Flows, ranges and the rest keep only their tokens."""

    kind: Kind
    tokens: Tokens
    name: str = ""
    arguments: tuple[str, ...] = ()
    sides: tuple[Tokens, ...] = ()
    in_passing: bool = False  # in a sentence, where it may be an example or a remark

    @property
    def line(self) -> int:
        return self.tokens[0].line


def parts(tokens: Tokens, separators: frozenset[str] | set[str]) -> list[Tokens]:
    """The runs between separators outside brackets."""
    found, start, depth = [], 0, 0
    for place, token in enumerate(tokens):
        depth += (token.text == "(") - (token.text == ")")
        if not depth and token.text in separators:
            found.append(tokens[start:place])
            start = place + 1
    return [*found, tokens[start:]]


def _joined(tokens: Tokens) -> str:
    return re.sub(rf"\({_T}\)(?!$)|\((?:t|tau|τ)\)$", "", "".join(t.text for t in tokens).replace(OVER, "/"))


def _differentiated(left: Tokens) -> str | None:
    """The X of dX/dt, X' and their like."""
    if len(left) > 40:
        return None
    whole = "".join(token.text for token in left).replace(OVER, "/")
    text = re.sub(r"\((?:t|tau|τ)\)", "", whole)
    if called := _CALLED.fullmatch(text):
        return called["x"] or called["y"]
    text = re.sub(r"[()]", "", text)
    return next((match["x"] for pattern in _RATES if (match := pattern.fullmatch(text))), None)


def named(tokens: Tokens) -> tuple[str, tuple[str, ...]] | None:
    """The name and arguments, if the tokens are only `f`, `f(x, y)` or `f(0)`."""
    if not tokens or tokens[0].kind != "name":
        return None
    if len(tokens) == 1:
        return tokens[0].text, ()
    if tokens[1].text != "(" or closing(tokens, 1) != len(tokens) - 1:
        return None
    arguments = parts(tokens[2:-1], {","})
    if all(a and (a[0].kind == "name" or a[0].text == "0") and _joined(a) == a[0].text for a in arguments):
        return tokens[0].text, tuple(argument[0].text for argument in arguments)
    return None


def classify(tokens: list[Token], in_passing: bool = False) -> Statement:
    def statement(kind: Kind, name: str = "", arguments: tuple[str, ...] = ()) -> Statement:
        return Statement(kind, tokens, name, arguments, tuple(sides), in_passing)

    signs = {token.text for token in tokens}
    left, *sides = parts(tokens, {"="})
    if ARROW in signs:
        return statement("flow")
    if not sides or any(token.text in RELATIONS for token in left):
        return statement("range" if signs & RELATIONS else "other")
    if name := _differentiated(left):
        return statement("rate", name)
    head = named(left)
    if head is None and len(sides) == 1 and named(sides[0]) and not _LIKE_A_RATE.search(_joined(left)):
        head, sides = named(sides[0]), [left]  # S + I + R = N
        if any(token.text != "+" and token.text not in "()" and token.kind != "name" for token in left):
            return statement("other")
    if head is None:
        return statement("other")
    if head[1] in (("0",), ("t_0",), ("t0",)):
        return statement("initial", head[0])
    return statement("value", *head)


def looks_like_a_rate(statement: Statement) -> bool:
    """Whether it is a differential equation of a kind that is not read."""
    return bool(statement.sides and _LIKE_A_RATE.search(_joined(parts(statement.tokens, {"="})[0][:60])))


def not_understood(statement: Statement) -> InputError:
    if looks_like_a_rate(statement):
        cause = f"{quoted(parts(statement.tokens, {'='})[0])} is not the first derivative in time of one name"
        cure = "Only ordinary first-order equations are read. Write each as dX/dt = ..."
    elif statement.sides:
        cause = f"the left side of {quoted(statement.tokens)} is not a name or a derivative"
        cure = "Write dX/dt = ..., name = ... or X(0) = ..."
    else:
        cause = f"{quoted(statement.tokens)} is not an equation, a value or a flow"
        cure = "If it goes on from the line above, put + or - or * between them; else make it a comment."
    return InputError(cause, cure, line=statement.line)
