"""Plain text: equations, values and flows, a line each, as people type them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from symbolic.errors import InputError, suggestion
from symbolic.expressions.limits import check_compartment_count
from symbolic.expressions.names import NAME, normal_name
from symbolic.expressions.parser import NUMBER
from symbolic.model.model import Model
from symbolic.readers.decoding import lines_of
from symbolic.readers.written.assembly import assemble
from symbolic.readers.written.splitting import split
from symbolic.readers.written.statements import Statement, classify
from symbolic.readers.written.tokens import SIGNS, Doubts, Token, check_token_count

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER.pattern})"
    rf"|(?P<name>{NAME.pattern}(?:(?<=_)\{{[\w, ]{{1,40}}\}}|\[\d+\])?)"
    rf"|(?P<raised>[{_RAISED}]+)|-->|->|=>|\*\*|\.\.\.|\.[*/^]|[<>=:]=|\S"
)
_PERCENT = re.compile(r"(?<![\w.^])(\d[\d.]*+)(?:%(?=\s*(?:$|[-,;*/)+]|in\b|per\b))| %\s*$)")
_CONTINUED = re.compile(r"(?:\\|\.\.\.|…)\s*$")
_RULE = re.compile(r"\s*(?:[-=_*~]{3,}|```\w*)\s*")
_BULLET = re.compile(r"\s*(?:[-*•·–]|\(?\d{1,3}[.)])\s+(?=[^=]*=|.*(?:->|→))")
_CAPTION = re.compile(r"\s*[^\W\d][\w ]{0,60}:(?!=)(?=.*(?:=|->|→))")  # infection: S -> I: ...
_VALUE_WITH_COLON = re.compile(
    r"(?i)^(?!name|title|model|table|system)([^\W\d]\w*(?:\(0\))?) ?:(?= *-?\.?\d)"
)
_HEADING = re.compile(r"\s*([^\W\d][\w ]{0,40}?)\s*([:=])(?!=)\s*(.*)")
_HEADINGS = {
    "name": "name", "title": "name", "model": "name", "description": "description", "citation": "citation",
    "infected": "infected", "infected compartments": "infected", "infected classes": "infected",
}  # fmt: skip
_SECTION = re.compile(
    r"(?i)\s*\[?(?:model )?(?:where|with|and|let|given|equations?|odes?|system|flows|reactions|transitions"
    r"|definitions|(?:parameter )?values|parameters?|params?|init(?:ial)?(?: conditions| values| state)?)"
    r"(?:\]?\s*:|\]?\s*$|\s+(?=[^\W\d]\S*\s*[=(,]))"
)
_LISTS = frozenset(("compartments", "variables", "states"))
_WORDS = frozenset(("and", "where", "with", "for"))
_RATE_LINE = re.compile(r"(?m)^[ \t]*+(d\w++/dt|\w++')[ \t]*+=")


def _name(text: str) -> str:
    return normal_name(re.sub(r"[\[,]", "_", re.sub(r"[{}\] ]", "", text)))


def _dots_apart(line: str) -> str:
    """Ṡ as S', with the dot after the whole name."""
    line = unicodedata.normalize("NFD", line)
    return unicodedata.normalize("NFC", re.sub(r"\u0307(\w*)", r"\1'", line))


def _tokens(line: str, number: int) -> Iterator[Token]:
    if not line.isascii():
        line = re.sub(r"(?<=\d[eE])−(?=\d)", "-", _dots_apart(line)).replace("√", " sqrt ")
    line = re.sub(r"^([^=<]*\S)\s*<-(?!>)", r"\1 =", line) if "<-" in line and "=" not in line else line
    line = re.sub(r"(?<=\d) ?x ?(?=10[\^⁻¹²³⁴-⁹])", "*", line)
    line = re.sub(r"\bin(?=\s*[\[(][^,()\[\]]*,)", "∈", line)
    for match in _TOKEN.finditer(line):
        text, spaced = match[0], match.start() == 0 or line[match.start() - 1].isspace()
        if match["name"]:
            yield (
                Token("break", "&", number) if text in _WORDS else Token("name", _name(text), number, spaced)
            )
        elif match["number"]:
            yield Token("number", text, number, spaced)
        elif match["raised"]:
            yield from _tokens(f"^({unicodedata.normalize('NFKC', text)})", number)
        else:
            yield Token("sign", SIGNS.get(text, text), number, spaced)


def _without_comment(line: str) -> str:
    """A % is a percentage right after a number that ends there, and else starts a comment."""
    line = line.partition("#")[0].partition("//")[0]
    if "%" in line:
        line, _, comment = _PERCENT.sub(r"\1e-2", line).partition("%")
        if comment and re.search(r"=\s*[\d.]+$", line):
            cause = f'"%{comment[:30]}" may be a comment, or make the value a percentage'
            raise InputError(cause, "Start the comment with #.")
    return line.strip()


def _is_prose(line: str) -> bool:
    return not re.search(r"[=<>→∈≤≥⟶⇒]", line)


class _Lines:
    """Sorts the lines into headings, titles and the tokens of statements."""

    def __init__(self) -> None:
        self.tokens: list[Token] = []
        self.headings: dict[str, tuple[Any, int]] = {}
        self.title = ""

    def is_heading(self, line: str, number: int) -> bool:
        match = _HEADING.fullmatch(line)
        word = match[1].lower() if match else ""
        if not match or not match[3]:
            return False
        if word == "infected" and match[2] == "=" and not re.fullmatch(r"""[^\d+*/(-][^+*/(-]*""", match[3]):
            return False  # Infected = I + A defines a name
        if word in _HEADINGS and (match[2] == ":" or match[1] in ("infected", "name")):
            key, said = _HEADINGS[word], match[3].strip().strip("\"'")
            if key == "infected":
                names = [m[0] for m in _TOKEN.finditer(said) if m["name"] or m["number"]]
                self.headings[key] = [_name(name) for name in names if name != "and"], number
            elif word != "model" or _is_prose(line):
                self.headings[key] = said, number
            else:
                return False
            return True
        if match[2] == ":" and _is_prose(line) and not _SECTION.match(line) and word not in _LISTS:
            hint = suggestion(word, dict.fromkeys(_HEADINGS.values()))
            if self.tokens or hint.startswith("Did"):
                raise InputError(f"{match[1]} is not a known key", hint, line=number)
        return word in _LISTS and match[2] == ":"

    def read(self, line: str, number: int) -> None:
        line = _VALUE_WITH_COLON.sub(r"\1 =", line, count=1)
        if _RULE.fullmatch(line) or self.is_heading(line, number):
            return
        if section := _SECTION.match(line):
            line = line[section.end() :]
            if _is_prose(line) and section[0].rstrip().endswith(":"):
                return  # a list of names
        if _is_prose(line) and (not self.tokens or re.fullmatch(r"[\w ]+:", line.strip())):
            if not self.tokens and not re.search(r"/d|[+*]", line):
                self.title = self.title or line.strip(" :\t")
                return
            if line.rstrip().endswith(":"):
                return
        for prefix in (_BULLET, _CAPTION):
            line = line[found.end() :] if (found := prefix.match(line)) else line
        line, continued = _CONTINUED.subn("", line)
        for token in _tokens(line, number):
            self.tokens.append(token)
            check_token_count(len(self.tokens))
        if not continued and self.tokens and self.tokens[-1].text != "\n":
            self.tokens.append(Token("break", "\n", number))


def _as_in_programs(statements: list[Statement]) -> list[Statement]:
    """Where no line has a derivative, `dS = ...` is one, as in R and MATLAB."""
    if any(statement.kind in ("rate", "flow") for statement in statements):
        return statements
    used = {token.text for statement in statements for side in statement.sides for token in side}
    return [
        replace(s, kind="rate", name=s.name[1:].lstrip("_"))
        if s.kind == "value" and re.fullmatch(r"d_?[^\W\d_]\w*", s.name) and s.name not in used
        and any(token.kind == "name" for token in s.sides[0])
        else s
        for s in statements
    ]  # fmt: skip


def read_text(text: str, name: str = "Model") -> Model:
    check_compartment_count(len(set(_RATE_LINE.findall(text))))
    lines = _Lines()
    for number, line in enumerate(lines_of(text), 1):
        try:
            check_token_count(len(line) // 4)  # before any pattern is tried on a line of megabytes
            if line := _without_comment(line):
                lines.read(line, number)
        except InputError as error:
            raise error.located(line=number) from None
    statements = _as_in_programs([classify(tokens) for tokens in split(lines.tokens)])
    return assemble(statements, {"name": (lines.title or name, 1), **lines.headings}, Doubts())
