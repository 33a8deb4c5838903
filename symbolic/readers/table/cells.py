"""The cells of a spreadsheet: a name in any spelling, and a number in any country's way of writing it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from symbolic.errors import InputError
from symbolic.expressions.limits import MAX_NAME
from symbolic.expressions.names import NAME, name_key

_NUMERAL = re.compile(r"([-+]?)(\d[\d.,' ’]*|[.,]\d+)((?:[eE][-+]?\d+)?)\s*(%?)")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in (".", ",", " '’")}
_DATE = re.compile(
    r"(?i)(?:\d{4}[-/.]\d\d?[-/.]\d\d?|[0-3]?\d([-/.])[0-3]?\d\1(?:\d\d){1,2})(?:[ T].*)?"
    r"|(?:\d+[-. ]+)?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?(?:[-. ]+\d+)*"
)
_INTERVAL = re.compile(r"[\[(]?\d[\d.,]*\s*(?:-|to|±)\s*\d[\d.,]*[\])]?")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_MISSING = frozenset(
    ("", "-", "–", "—", "na", "n/a", "nan", "null", "none", "?", "variable", "varies", "varied")
)


def trimmed(cell: str) -> str:
    """Without the marks that make a spreadsheet keep a cell as text, or as a formula."""
    return cell.translate(_FULL_WIDTH).strip().lstrip("'=").strip('"$ \t\n')


class Spellings:
    """Finds the model's name for `β₁`, `$\\beta_{1}$`, `beta1` or `S(0)`."""

    def __init__(self, names: Iterable[str]) -> None:
        self.exact = {name_key(name): name for name in names}
        self.loose: dict[str, list[str]] = defaultdict(list)
        for key, name in self.exact.items():
            self.loose[self._loosely(key)].append(name)

    @staticmethod
    def _loosely(key: str) -> str:
        return re.sub(r"^var(?=epsilon|phi|theta|rho)|_", "", key)

    def find(self, cell: str) -> str | None:
        text = re.sub(r"\\(?:mathrm|text|rm)\b|[\\{}$^]", "", trimmed(cell)[: MAX_NAME + 1])
        text = re.sub(r"(?<=\w)\s*\(0\)$", "", text)
        if len(text) > MAX_NAME or not NAME.fullmatch(text):
            return None
        key = name_key(text)
        alike = self.loose.get(self._loosely(key), [])
        return self.exact.get(key) or (alike[0] if len(alike) == 1 else None)


def is_missing(cell: str) -> bool:
    return trimmed(cell).lower() in _MISSING


def is_numeric(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+−(]?[.,]?\d[\d\s.,'’eE+\-−/*×^%()⁰-⁻¹²³]*", trimmed(cell)[:2000]))


def _readings(digits: str) -> dict[str, str]:
    """The plain number under each decimal mark that makes sense of it."""
    found = {}
    for mark, other in (".,", ",."):
        whole, _, fraction = digits.strip().partition(mark)
        grouped = any(_GROUPED[marks].fullmatch(whole) for marks in (other, " '’"))
        if re.fullmatch(r"\d*", fraction) and (grouped or re.fullmatch(r"\d*", whole)):
            found[mark] = re.sub(r"\D", "", whole) + f".{fraction}" * bool(fraction)
    return found


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell leaves no doubt about."""
    numerals = (_NUMERAL.fullmatch(trimmed(cell).replace("−", "-")) for cell in cells)
    readings = (_readings(numeral[2]) for numeral in numerals if numeral)
    return {mark for reading in readings if len(reading) == 1 for mark in reading}


def value_text(cell: str, marks: set[str], default: str) -> str:
    """The cell as an expression. `marks` are the table's decimal marks; if it has none, `default` is."""
    text = trimmed(cell).replace("−", "-").replace("–", "-")
    if numeral := _NUMERAL.fullmatch(text):
        sign, digits, exponent, percent = numeral.groups()
        readings = _readings(digits)
        choices = set(readings.values())
        if len(choices) > 1 and (
            len(marks) == 1 or exponent or (not marks and default and default in digits)
        ):
            choices = {
                readings[next(mark for mark in ".," if mark in digits) if exponent else min(marks or default)]
            }
        if len(choices) > 1:
            cause = f'"{text}" is ambiguous: it may be {" or ".join(sorted(choices))}'
            raise InputError(cause, "Write it without a thousands separator, or with one more decimal.")
        if choices:
            return sign + choices.pop() + exponent + "/100" * bool(percent)
    if _DATE.fullmatch(text) and any(letter.isdecimal() for letter in text):
        cure = "A spreadsheet may have made it of a fraction or a decimal. Enter the number again."
        raise InputError(f'"{text[:40]}" is a date', cure)
    if _INTERVAL.fullmatch(text):
        raise InputError(f'"{text[:40]}" is a range', "Give one value.")
    if re.fullmatch(r"[\d.,/]+(\s+|\s*/\s*)(per |day|year|week|month).*", text):
        raise InputError(f'"{text[:40]}" has a unit', "Put units in a column of their own.")
    if numeral or re.match(r"(?i)[#<>~≈]|[-+]?(inf|infinity|∞)$|[a-z.]+ +\d", text):
        raise InputError(f'"{text[:40]}" is not a number', "Mend that cell in the spreadsheet.")
    text = re.sub("[⁰¹²³⁴-⁻]+", lambda raised: f"^({unicodedata.normalize('NFKC', raised[0])})", text)
    text = re.sub(r"(?<=\d)\s*(?:x|\\times)\s*(?=10\^)", "*", text).replace("{", "(").replace("}", ")")
    return re.sub(r"(?<=\d),(?=\d)", ".", text) if marks == {","} else text
