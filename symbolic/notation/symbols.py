"""How names look: `beta_1` as β₁, `S_star` as S*, `w_H_1` with the model's own H₁ below it."""

import re
from collections.abc import Mapping
from dataclasses import replace

from sympy import Symbol

from symbolic.errors import Notice
from symbolic.model.model import Model
from symbolic.notation.alphabet import ACCENTS, LETTERS
from symbolic.notation.boxes import COMMA, STAR, Accent, Box, Fence, Glyph, Row, Scripts, Style, row
from symbolic.notation.labels import BadLabel, read_label

_RAISED = {"star": STAR, "prime": Glyph("′", Style.SIGN)}
_GREEK = "|".join(sorted(LETTERS, key=len, reverse=True))
# beta1, R0, betaH and βH carry a subscript without an underscore.
_FUSED = re.compile(rf"({_GREEK}|[^\W\d_])(\d+)|({_GREEK}|[α-ω])([A-Z][A-Z\d]*)")
_SPELLED = {"eps": "ε", "lamda": "λ", "inf": "∞"}


def _word(text: str, style: Style) -> Box:
    """One part of a name. As a subscript, HL1 is a run of letters and `max` is a word."""
    if text in LETTERS or text in _SPELLED:
        return Glyph(LETTERS.get(text) or _SPELLED[text], Style.ITALIC)
    if text.isascii() and text.isdigit():
        return Glyph(text, Style.NUMBER)
    if len(text) == 1:
        return Glyph(text, Style.ITALIC)
    if style is Style.ITALIC or re.search("[a-z]{2}", text):
        return Glyph(text, style)
    return row(*(_word(part, style) for part in re.findall(r"[0-9]+|.", text)))


def with_script(box: Box, below: Box | None = None, above: Box | None = None) -> Box:
    """The box with more scripts after any that it has."""
    old = box if isinstance(box, Scripts) else Scripts(Fence(box) if isinstance(box, Row) else box)
    if below and old.below:
        below = row(old.below, COMMA, below)
    if above and old.above:
        above = row(old.above, above)
    return Scripts(old.base, below or old.below, above or old.above)


def _accented(box: Box, name: str) -> Box:
    return replace(box, base=Accent(box.base, name)) if isinstance(box, Scripts) else Accent(box, name)


class Symbols:
    """The look of every name, given a model's labels. No two of the model's symbols look alike."""

    def __init__(self, model: Model | None) -> None:
        own = (*model.equations, *model.parameters, *model.definitions) if model else ()
        self._taken = {symbol.name for symbol in (*model.equations, *model.parameters)} if model else set()
        self._compartments = {symbol.name for symbol in model.equations} if model else set()
        self._labels: dict[str, Box] = {}
        self._boxes: dict[str, Box] = {}
        self._owners: dict[Box, str] = {}
        self.warnings: list[Notice] = []
        self._read(model.labels if model else {})
        for symbol in sorted(own, key=lambda symbol: symbol.name not in self._labels):
            name, box = symbol.name, self[symbol]
            if self._owners.setdefault(box, name) != name:
                self._boxes[name] = Glyph(name, Style.UPRIGHT)

    def _read(self, labels: Mapping) -> None:
        for symbol, label in labels.items():
            try:
                if label.latex:
                    self._labels[symbol.name] = read_label(label.latex)
            except BadLabel as error:
                message = (
                    f"The latex name of {symbol} is not used, since {error}. "
                    "Write it with letters, digits, scripts and accents."
                )
                self.warnings.append(Notice("latex-name", message))

    def __getitem__(self, symbol: Symbol) -> Box:
        if symbol.name not in self._boxes:
            self._boxes[symbol.name] = self._labels.get(symbol.name) or self._spelled(symbol.name)
        return self._boxes[symbol.name]

    def _spelled(self, name: str) -> Box:
        words = name.split("_")
        if not all(words):
            return Glyph(name, Style.UPRIGHT)
        box, rest = self._stem(words)
        while rest:
            # A derived name may end in one of the model's, as w_H_1 does.
            known = self._known(rest) if name not in self._taken else 0
            word, rest = "_".join(rest[: known or 1]), rest[known or 1 :]
            if known:
                box = with_script(box, self[Symbol(word)])
            elif word in ACCENTS:
                box = _accented(box, word)
            elif word in _RAISED:
                box = with_script(box, above=_RAISED[word])
            else:
                box = with_script(box, _word(word, Style.UPRIGHT))
        return box

    def _known(self, words: list[str]) -> int:
        """How many of the first words make up a compartment or a parameter."""
        return next((n for n in range(len(words), 0, -1) if "_".join(words[:n]) in self._taken), 0)

    def _stem(self, words: list[str]) -> tuple[Box, list[str]]:
        """What the name starts with, and the words that are left."""
        for count in range(len(words) - 1, 0, -1):
            start = "_".join(words[:count])
            if start in self._labels and (words[count] in _RAISED or words[count] in ACCENTS):
                return self._labels[start], words[count:]
        first, rest = words[0], words[1:]
        if fused := _FUSED.fullmatch(first):
            first, rest = fused[1] or fused[3], [fused[2] or fused[4], *rest]
        if first == "R" and rest and self._is_reproduction_number(words):
            return Glyph("R", Style.CALLIGRAPHIC), rest
        return Glyph("Id", Style.UPRIGHT) if words == ["Id"] else _word(first, Style.ITALIC), rest

    def _is_reproduction_number(self, words: list[str]) -> bool:
        """R with a subscript is one, unless it is a compartment or a state of one."""
        plain = [word for word in words if word not in _RAISED and word not in ACCENTS]
        name = "_".join(plain)
        return (
            name in ("R_0", "R0")
            and name not in self._compartments
            or (bool(self._taken) and name != "R" and name not in self._taken)
        )
