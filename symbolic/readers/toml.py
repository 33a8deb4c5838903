"""The model file: TOML text to a `Model`, with line numbers in its errors."""

import re
import tomllib
from decimal import Decimal
from typing import Any

from symbolic.errors import InputError
from symbolic.expressions.limits import MAX_COMPARTMENTS, MAX_DIGITS, MAX_NESTING, check_compartment_count
from symbolic.model.build import build_model
from symbolic.model.entries import Key, as_table, shown
from symbolic.model.model import Model

FORMAT = 1
_MODEL_KEYS = (
    "name", "description", "citation", "infected", "equations", "definitions", "parameters", "initial",
    "new_infections", "disease_free", "submodels", "variants", "labels", "time_dependence",
)  # fmt: skip
_ATTACHMENTS = ("claims", "notation", "figures")


def line_of(text: str, key: tuple[str, ...]) -> int | None:
    """The line on which the entry at `key` stands, or the nearest table that holds it."""
    table: tuple[str, ...] = ()
    best, found = 0, None
    for number, whole in enumerate(text.split("\n") if key else (), 1):
        line = whole[:300].strip()
        if header := re.match(r"\[\[?([^\[\]=,]+)\]+\s*(#.*)?$", line):
            path = table = tuple(part.strip(" \"'") for part in header[1].split("."))
        elif entry := re.match(r"""["']?([^\s="']+)["']?\s*=\s*["']?([^"']*)""", line):
            # An entry of a list of tables goes by its id.
            path = (*table, entry[2] if entry[1] == "id" else entry[1])
        else:
            continue
        if len(path) > best and key[: len(path)] == path:
            best, found = len(path), number
            if best == len(key):
                break
    return found


def _too_deep(key: Key = ()) -> InputError:
    return InputError(f"lists or tables nest more than {MAX_NESTING} deep", "Flatten them.", key=key)


def _check_text(text: str) -> None:
    """Refuse what would keep the TOML parser busy for long before the limits could be checked."""
    if text.count(".") > MAX_NESTING:
        part = r"""(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+"""
        if re.search(rf"(?m)(?:^|[\[{{,])[ \t]*+(?:{part}){{{MAX_NESTING}}}", text):
            raise _too_deep()
    if text.count("\n") > MAX_COMPARTMENTS and (start := re.search(r"(?m)^\[equations\]", text)):
        end = text.find("\n[", start.end())
        table = text[start.end() : end if end > 0 else None]
        check_compartment_count(len(re.findall(r"""(?m)^[ \t]*+[\w"']++[ \t]*+=""", table)))


def _check_data(data: Any, key: Key = (), depth: int = 0) -> None:
    if depth > MAX_NESTING:
        raise _too_deep(key[:2])
    if isinstance(data, dict):
        for name, item in data.items():
            _check_data(item, (*key, name), depth + 1)
    elif isinstance(data, list):
        for item in data:
            _check_data(item, key, depth + 1)
    elif isinstance(data, int) and data.bit_length() > MAX_DIGITS / 0.3:
        raise InputError(f"a number has more than {MAX_DIGITS} digits", "Rescale the model.", key=key)


def _syntax_error(text: str, error: tomllib.TOMLDecodeError) -> InputError:
    place = re.search(r" \(at line (\d+), column (\d+)\)$", str(error))
    number = int(place[1]) if place else None
    line = text.split("\n")[number - 1][:300] if number else ""
    cure = 'Put expressions in quotes, as in S = "-beta*S*I", and give each key once.'
    if re.search("[“”‘’„]", line):
        cure = 'Use straight quotes ("), not curly ones.'
    elif re.search(r"=\s*-?\d+,\d", line):
        cure = "Write decimals with a point, and thousands without a separator."
    elif re.search(r"=\s*-?(\.\d|\d+\.(?!\d))", line):
        cure = "Put a digit on each side of the decimal point, as in 0.5."
    elif "\\" in line:
        cure = "Put text with backslashes in single quotes, as in latex = '\\beta'."
    elif not line.partition("=")[0].isascii():
        cure = 'Put a name with Greek letters or subscripts in quotes, as in "β" = 0.5.'
    reason = f"{str(error)[: place.start()][:200]} at column {place[2]}" if place else str(error)[:200]
    return InputError(f"this is not valid TOML: {reason}", cure, line=number)


def _document(text: str) -> dict[str, Any]:
    _check_text(text)
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise _syntax_error(text, error) from None
    except RecursionError:
        raise _too_deep() from None
    except (ValueError, ArithmeticError):
        raise InputError("a number has too many digits", "Rescale the model.") from None


def read_toml(text: str, name: str = "Model") -> Model:
    """Read a model file. Decimals keep their digits, since a printed number is judged by them."""
    document = _document(text)
    try:
        _check_data(document)
        version = document.get("format", FORMAT)
        if version != FORMAT or isinstance(version, bool):
            cause = f"the file has format {shown(version)}, and this release reads format {FORMAT}"
            raise InputError(cause, f"Upgrade epiproof, or write format = {FORMAT}.", key=("format",))
        as_table(document, (), ("format", *_MODEL_KEYS, *_ATTACHMENTS))
        document = {"name": name, "equations": {}, **document}
        return build_model(
            **{key: document[key] for key in _MODEL_KEYS if key in document},
            attachments={key: document[key] for key in _ATTACHMENTS if key in document},
        )
    except InputError as error:
        raise error.located(line=line_of(text, error.key)) from None
