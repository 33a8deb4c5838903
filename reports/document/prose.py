"""The program's plain messages, with the model's names in them set as mathematics."""

import re
from collections.abc import Collection

from sympy import Symbol

from symbolic.errors import EpiproofError, Notice
from symbolic.model.entries import as_expression
from symbolic.notation.alphabet import LETTERS
from symbolic.notation.definitions import is_open
from symbolic.results import Scope
from symbolic.steps import Inline, Sentence, say

_NAME = r"[^\W\d]\w*"
_FACTOR = r"(?:[\w.]*\w|\([\w+\-*/^. ]+\))"
_FORMULA = re.compile(rf"(?<![\w\[-]){_FACTOR}(?:[*/^]{_FACTOR})*(?![\w\]-])")


def message(text: str, scope: Scope, mentioned: Collection[str] = ()) -> Sentence:
    """A lone name such as A or force may be a word, so it counts only if it is among those `mentioned`."""
    model = scope.model
    known = {symbol.name for symbol in (*model.equations, *model.parameters, *scope.definitions)}
    parts: list[Inline] = []
    done = 0
    for match in _FORMULA.finditer(text):
        found, names = match[0], re.findall(_NAME, match[0])
        assigned = text.startswith(" = ", match.end())
        formula: Inline = found
        if found == "R0" and found not in known:
            formula = Symbol("R_0")
        elif (
            names
            and known.issuperset(names)
            and (not found.isalpha() or found in mentioned or found in LETTERS or assigned)
        ):
            try:
                formula = as_expression(found, ())
            except EpiproofError:
                continue
        parts += [text[done : match.start()], formula] if formula is not found else []
        done = match.end() if formula is not found else done
    return say(*parts, text[done:])


def caption(text: str, scope: Scope) -> Sentence:
    """A caption stays text, but for a parameter that is given a number, as in beta_H = 0.14."""
    known = {symbol.name for symbol in scope.model.parameters}
    pieces = re.split(rf"(?<!\w)({_NAME})( = )(?=-?\d)", text)
    return say(*(Symbol(piece) if k % 3 == 1 and piece in known else piece for k, piece in enumerate(pieces)))


def notice_sentence(notice: Notice, scope: Scope) -> Sentence:
    first, *rest = message(notice.message, scope, notice.compartments).parts
    # Only a plain word takes a capital: a name of the model's is case-sensitive.
    is_word = isinstance(first, str) and re.match(r"(the|an?|no|there|it) ", first)
    return closed(say(str(first)[0].upper() + str(first)[1:] if is_word else first, *rest))


def closed(sentence: Sentence) -> Sentence:
    """With a full stop, if it lacks one."""
    return say(sentence, ".") if is_open(sentence) else sentence


def counted(number: int, noun: str) -> str:
    words = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
    return f"{words[number] if number < len(words) else number} {noun}{'' if number == 1 else 's'}"
