"""A model as steps, so that it is set like any result."""

from collections.abc import Sequence

from sympy import Expr, S

from symbolic.expressions.conditions import Comparison
from symbolic.model.model import Label, Model, Parameter
from symbolic.results import Scope
from symbolic.steps import Equation, Inline, Rate, Step, Table, listing, say


def scope_of(model: Model) -> Scope:
    return Scope(model, model.definitions)


def equations(model: Model) -> tuple[Step, ...]:
    return tuple(Equation(Rate(x), rate) for x, rate in model.equations.items())


def _range(parameter: Parameter) -> Inline:
    if (parameter.lower, parameter.upper) == (S.Zero, S.Infinity):
        return ""
    return say("(", parameter.lower, ", ", parameter.upper, ")")


def _value(given: Expr | None, value: Expr | None) -> Inline:
    if given is None or given.is_Rational or value is None:
        return "" if given is None else given
    return Comparison(given, "=", value) if value.is_Rational else say(given, " ≈ ", float(value))


def _without_empty_columns(header: tuple[Inline, ...], rows: Sequence[tuple[Inline, ...]]) -> Table:
    kept = [k for k in range(len(header)) if any(row[k] != "" for row in rows)]
    return Table(tuple(header[k] for k in kept), tuple(tuple(row[k] for k in kept) for row in rows))


def parameter_table(model: Model) -> Table:
    rows = [
        (
            name,
            model.labels.get(name, Label()).description,
            _value(p.value, model.values.get(name)),
            _range(p),
        )
        for name, p in model.parameters.items()
    ]
    return _without_empty_columns(("Parameter", "Meaning", "Value", "Range"), rows)


def compartments(model: Model) -> list[Step]:
    """What the compartments mean and where they start, as far as the model says."""
    meanings = {x: model.labels.get(x, Label()).description for x in model.compartments}
    if any(meanings.values()):
        rows = [(x, meaning, model.initial.get(x, "")) for x, meaning in meanings.items()]
        return [_without_empty_columns(("Compartment", "Meaning", "Initial value"), rows)]
    values = [Comparison(x, "=", value) for x, value in model.initial.items()]
    return [say("Initially ", listing(values, most=len(values) + 4), ".")] if values else []
