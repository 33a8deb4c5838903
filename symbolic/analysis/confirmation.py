"""The flow check and R0 as `analyze` gives them: with what they state put to the checker."""

from dataclasses import replace
from typing import TYPE_CHECKING

from symbolic.analysis.flows.check import FlowCheck, flow_steps
from symbolic.analysis.threshold.conditions import Hypothesis
from symbolic.analysis.threshold.reproduction import ReproductionNumber
from symbolic.errors import Notice
from symbolic.steps import Items, plain_text, say

if TYPE_CHECKING:
    from symbolic.certification.certify import Certified
    from symbolic.study import Study


def _invariance(study: "Study") -> "Certified":
    if study.flows.feasible:
        return study.referee.theorem("region_invariant", region=study.flows.feasible)
    return study.referee.theorem("nonnegative")


def confirmed_flows(study: "Study") -> FlowCheck:
    found = study.flows
    if not (found.nonnegative or found.feasible):
        return found
    if (answer := study.once(_invariance)).stands:
        return replace(found, steps=(*found.steps, *answer.caveat))
    message = f"It could not be proved that solutions stay non-negative: {plain_text(answer.objection)}."
    warnings = (*found.warnings, Notice("negative-state", message))
    found = replace(found, nonnegative=found.nonnegative and None, feasible=(), confined=None)
    return replace(found, steps=tuple(flow_steps(found)), warnings=warnings)


def _condition(study: "Study", condition: Hypothesis) -> "Certified | None":
    """None where there is nothing to put to the checker: A3 is how F is made."""
    if not condition.holds or condition.name == "A3":
        return None
    if condition.name == "A2":
        return study.once(_invariance) if study.flows.nonnegative or study.flows.feasible else None
    return study.referee.theorem(f"condition_{condition.name}")


def confirmed_r0(study: "Study") -> ReproductionNumber:
    found = study.r0
    answers = [_condition(study, condition) for condition in found.conditions]
    conditions = tuple(
        c if answer is None or answer.stands else replace(c, holds=None, reason=answer.objection)
        for c, answer in zip(found.conditions, answers, strict=True)
    )
    before, after = (Items(tuple(c.sentence for c in listed)) for listed in (found.conditions, conditions))
    steps = [after if step == before else step for step in found.steps]
    warnings = found.warnings
    if (formula := study.referee.is_r0()) and not formula.stands:
        doubt = say("The formula of ", found.name, " is not confirmed: ", formula.objection, ".")
        warnings = (*warnings, Notice("not-confirmed", plain_text(doubt)))
    steps += next((answer.caveat for answer in (*answers, formula) if answer and answer.caveat), ())
    return replace(found, conditions=conditions, steps=tuple(steps), warnings=warnings)
