"""The first page: what the model is and what was found."""

from collections.abc import Iterator

from reports.document.prose import counted, message
from symbolic.analysis.sections import Analysis
from symbolic.analysis.threshold.reproduction import ReproductionNumber
from symbolic.expressions.nodes import Implicit
from symbolic.expressions.tree import needed, size
from symbolic.notation.definitions import Glossary
from symbolic.steps import Equation, Sentence, Step, listing, say

_MOST_SYMBOLS = 130  # in R0 and its named parts, for it to stand on the first page


def _model(analysis: Analysis) -> Sentence:
    model = analysis.model
    infected = say(
        ", of which ", listing(model.infected), " is" if len(model.infected) == 1 else " are", " infected,"
    )
    return say(
        f"The model has {counted(len(model.compartments), 'compartment')}",
        (infected if len(model.infected) <= 8 else f", {len(model.infected)} of them infected,")
        if model.infected
        else "",
        f" and {counted(len(model.used_parameters), 'parameter')}.",
    )


def _reproduction_number(r0: ReproductionNumber) -> Iterator[Step]:
    chain = needed([r0.name], r0.scope.definitions)
    if sum(map(size, chain.values())) <= _MOST_SYMBOLS and not any(
        body.has(Implicit) for body in chain.values()
    ):
        yield say("Its basic reproduction number is")
        yield Equation(r0.name, r0.formula.expression, r0.value)
        yield from (
            Equation(c.name, c.formula.expression, c.formula.value)
            for c in r0.components
            if c.name != r0.name
        )
        return
    form = "has no closed form" if not r0.formula.is_closed_form else "has a formula too long for this page"
    value = "" if r0.value is None else say(" At the model's values it is ", r0.value, ".")
    yield say("Its basic reproduction number ", r0.name, f" {form}; it is derived below.", value)


def summary_steps(analysis: Analysis, warnings: int) -> tuple[Step, ...]:
    steps: list[Step] = [_model(analysis)]
    if isinstance(r0 := analysis.sections.get("r0"), ReproductionNumber):
        steps += _reproduction_number(r0)
        if isinstance(steps[-1], Equation):
            steps = Glossary().annotate(steps, r0.scope)
    elif reason := analysis.unavailable.get("r0"):
        steps.append(
            say("No reproduction number was derived: ", message(reason.rstrip("."), analysis.scope), ".")
        )
    if warnings:
        many = warnings > 1
        steps.append(
            say(f"{counted(warnings, 'point')} to check {'follow' if many else 'follows'} the equations.")
        )
    return tuple(steps)
