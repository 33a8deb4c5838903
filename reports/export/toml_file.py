"""A model as a model file. Reading the text back gives the same model, claims and figures included."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Mapping
from datetime import date, time
from decimal import Decimal
from typing import Any

from sympy import Expr, Symbol

from symbolic.expressions.limits import room_to_recurse
from symbolic.expressions.printer import decimal_text, to_text
from symbolic.model.model import Label, Model, Parameter

_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t"}


def _is_plain(letter: str) -> bool:
    """Whether it survives an editor, and the tidying that every file gets when it is read."""
    return (letter.isascii() and letter.isprintable()) or (
        letter.isprintable()
        and not unicodedata.combining(letter)
        and unicodedata.is_normalized("NFC", letter)
    )


def _string(text: str) -> str:
    if "\\" in text and "'" not in text and all(map(_is_plain, text)):
        return f"'{text}'"
    return '"' + "".join(_ESCAPES.get(c) or (c if _is_plain(c) else f"\\U{ord(c):08X}") for c in text) + '"'


def _key(name: Any) -> str:
    return str(name) if re.fullmatch(r"[A-Za-z0-9_-]+", str(name)) else _string(str(name))


def _value(data: Any) -> str:
    if isinstance(data, bool):
        return str(data).lower()
    if isinstance(data, Decimal):  # its digits are kept, since a printed number is judged by them
        text = str(data).lower().replace("infinity", "inf")
        return f"{text}e0" if text.lstrip("-").isdecimal() else text
    if isinstance(data, int | float):
        return str(data)
    if isinstance(data, date | time):
        return data.isoformat()
    if isinstance(data, Mapping):
        return "{ " + ", ".join(_entries(data)) + " }" if data else "{}"
    if isinstance(data, list | tuple):
        return f"[{', '.join(map(_value, data))}]"
    return _string(to_text(data) if isinstance(data, Expr) else str(data))


def _entries(table: Mapping[Any, Any]) -> list[str]:
    return [f"{_key(name)} = {_value(data)}" for name, data in table.items()]


def _number(value: Expr) -> Any:
    """A TOML number where one is exact, else the expression."""
    if value.is_infinite:
        return float(value)
    if value.is_Integer:
        return int(value) if abs(value) < 2**63 else value
    return Decimal(text) if value.is_Rational and (text := decimal_text(value)) else value


def _label(label: Label) -> dict[str, str]:
    return {key: text for key, text in (("latex", label.latex), ("description", label.description)) if text}


def _parameter(parameter: Parameter, label: Label) -> Any:
    entry: dict[str, Any] = {} if parameter.value is None else {"value": _number(parameter.value)}
    if (parameter.lower, parameter.upper) != (Parameter.lower, Parameter.upper):
        entry["range"] = [_number(parameter.lower), _number(parameter.upper)]
    entry |= _label(label)
    return entry["value"] if list(entry) == ["value"] else entry


def _tables(model: Model) -> Iterator[tuple[str, Mapping[Any, Any]]]:
    def formulas(table: Mapping[Symbol, Expr]) -> dict[Symbol, str]:
        return {name: to_text(body, model.states_in) for name, body in table.items()}

    yield "[definitions]", formulas(model.definitions)
    yield "[equations]", formulas(model.equations)
    yield (
        "[parameters]",
        {x: _parameter(p, model.labels.get(x, Label())) for x, p in model.parameters.items()},
    )
    yield "[initial]", {name: _number(value) for name, value in model.initial.items()}
    yield "[new_infections]", formulas(model.new_infections)
    yield "[disease_free]", formulas(model.disease_free)
    labels = ((x, label) for x, label in model.labels.items() if x not in model.parameters)
    yield "[labels]", {x: _label(label) if label.description else label.latex for x, label in labels}
    for title, part in model.submodels.items():
        yield (
            f"[submodels.{_key(title)}]",
            {"zero": part.zero} | ({"infected": part.infected} if part.infected else {}),
        )
    for title, variant in model.variants.items():
        equations: dict[Any, Any] = formulas(variant.equations)
        if {"reason", "equations"} & {name.name for name in equations}:
            equations = {"equations": equations}
        yield f"[variants.{_key(title)}]", {"reason": variant.reason, **equations}
    for title, data in model.attachments.items():
        if _is_tables(data):
            yield from ((f"[[{_key(title)}]]", entry) for entry in data)
        elif isinstance(data, Mapping) and data:
            yield f"[{_key(title)}]", data


def _is_tables(data: Any) -> bool:
    return isinstance(data, list | tuple) and bool(data) and all(isinstance(e, Mapping) and e for e in data)


def _comment(text: str) -> list[str]:
    plain = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.wrap(plain, 110, initial_indent="# ", subsequent_indent="#   ")


@room_to_recurse()
def to_toml(model: Model) -> str:
    """The text of a model file. The model's warnings come first, as comments."""
    lines = [line for notice in model.warnings for line in _comment(f"Warning: {notice.message}")]
    head = {key: getattr(model, key) for key in ("citation", "description", "infected")}
    lines += _entries({"name": model.name} | {key: said for key, said in head.items() if said})
    loose = {
        k: d for k, d in model.attachments.items() if not _is_tables(d) and not (isinstance(d, Mapping) and d)
    }
    lines += _entries(loose)
    if model.time_dependence:
        lines += _comment(
            "Remove the next line to simulate these equations, which hold at time 0, as they are."
        )
        lines += _entries({"time_dependence": model.time_dependence})
    for header, table in _tables(model):
        lines += ["", header, *_entries(table)] if table else []
    return "\n".join(lines) + "\n"
