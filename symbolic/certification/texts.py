"""A model, a claim and a witness as the JSON of a certificate: expressions are text in the model file's syntax."""

import json
from collections.abc import Mapping
from decimal import Decimal
from numbers import Integral, Rational, Real
from typing import Any

from sympy import Expr, S, Symbol

from derivations.checker.expressions import Node
from symbolic.algebra.chain import Chain
from symbolic.errors import TooLarge, Unavailable
from symbolic.expressions.nodes import Implicit
from symbolic.expressions.printer import to_text
from symbolic.expressions.tree import needed, size, unfold
from symbolic.model.entries import as_expression
from symbolic.model.model import Model, Parameter

_LONGEST = 60_000
_WIDTH = 110


def dumps(data: Any, indent: int | None = None) -> str:
    """JSON in which a decimal keeps its digits. With `indent`, what does not fit on a line is spread over several."""
    if isinstance(data, Decimal):
        return f"{data}e0" if str(data).lstrip("-").isdecimal() else str(data)
    if not isinstance(data, dict | list):
        return json.dumps(data)
    if indent is not None and len(line := dumps(data)) + indent <= _WIDTH:
        return line
    deeper = None if indent is None else indent + 1
    if isinstance(data, dict):
        ends, items = "{}", [f"{json.dumps(key)}: {dumps(value, deeper)}" for key, value in data.items()]
    else:
        ends, items = "[]", [dumps(item, deeper) for item in data]
    if indent is None:
        return ends[0] + ", ".join(items) + ends[1]
    return "\n".join(
        [ends[0], ",\n".join(" " * (indent + 1) + item for item in items), " " * indent + ends[1]]
    )


def as_written(raw: Any) -> Any:
    """The keys of a claim. Text and printed digits stay as they are."""
    if isinstance(raw, Mapping):
        return {str(key): as_written(value) for key, value in raw.items() if value is not None}
    if isinstance(raw, list | tuple):
        return [as_written(item) for item in raw]
    if isinstance(raw, Symbol):
        return raw.name
    if isinstance(raw, Expr):  # in brackets, a decimal stays an exact formula
        return f"({to_text(as_expression(raw, ()))})"
    if isinstance(raw, str | bool) or (isinstance(raw, Decimal) and raw.is_finite()):
        return raw
    if isinstance(raw, Integral):
        return int(raw)
    if isinstance(raw, Real) and not isinstance(raw, Rational):
        return as_written(Decimal(repr(float(raw))))
    return str(raw)


def _parameter(parameter: Parameter) -> dict[str, Any]:
    entry: dict[str, Any] = {} if parameter.value is None else {"value": to_text(parameter.value)}
    if (parameter.lower, parameter.upper) != (S.Zero, S.Infinity):
        ends = (parameter.lower, parameter.upper)
        entry["range"] = [to_text(end) if end.is_Rational else str(float(end)) for end in ends]
    return entry


def model_tables(model: Model) -> dict[str, Any]:
    """The tables of its model file that bear on the truth of a claim."""

    def table(entries: Mapping[Symbol, Expr]) -> dict[str, str]:
        return {name.name: to_text(body, model.states_in) for name, body in entries.items()}

    def names(symbols: tuple[Symbol, ...]) -> list[str]:
        return [symbol.name for symbol in symbols]

    found = {
        "name": model.name,
        "infected": names(model.infected),
        **{key: table(getattr(model, key)) for key in ("definitions", "equations")},
        "parameters": {name.name: _parameter(entry) for name, entry in model.parameters.items()},
        **{key: table(getattr(model, key)) for key in ("initial", "new_infections", "disease_free")},
        "submodels": {
            title: {"zero": names(part.zero)} | ({"infected": names(part.infected)} if part.infected else {})
            for title, part in model.submodels.items()
        },
        "variants": {title: {"equations": table(v.equations)} for title, v in model.variants.items()},
        "notation": as_written(model.attachments.get("notation") or {}),
    }
    return {key: entries for key, entries in found.items() if entries}


def witness_text(chain: Chain, expression: Expr) -> str:
    """With the derived names written out, since the checker knows only the model's own."""
    derived = {
        name: body
        for name, body in needed([expression], chain.definitions).items()
        if name not in chain.given
    }
    whole = unfold(expression, derived)
    if size(whole) > _LONGEST:
        raise TooLarge("a witness is too long to write out")
    if whole.has(Implicit):
        raise Unavailable("a witness has no closed form")
    return to_text(whole)


def node_text(node: Node) -> str:
    """One of the checker's expressions."""
    if node.kind == "variable":
        return node.name
    if node.kind == "number":
        return str(node.value) if node.value >= 0 and node.whole is not None else f"({node.value})"
    args = [node_text(arg) for arg in node.args]
    joins = {"sum": " + ", "product": "*", "power": "^"}
    return f"({joins[node.kind].join(args)})" if node.kind in joins else f"{node.kind}({', '.join(args)})"
