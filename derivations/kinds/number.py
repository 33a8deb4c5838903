"""A printed number: right if it is within one unit of its last digit, at the model's values."""

import re
from decimal import Decimal
from typing import Any

from sympy import Rational, S

from derivations.findings import undecided, verified, where
from derivations.reading import Reading
from derivations.statements import subject
from derivations.verdicts import Finding, Verdict
from symbolic.algebra.exact import Exact
from symbolic.algebra.tidy import tidy
from symbolic.analysis.wording import no_values
from symbolic.errors import Unavailable
from symbolic.expressions.tree import leaves
from symbolic.frozen import FrozenDict
from symbolic.steps import say

_DECIMAL = re.compile(r"[-+]?\d*\.\d+([eE][-+]?\d+)?")
_FAR_ABOVE = 100


def is_number(printed: Any) -> bool:
    """A bare number, or a decimal in quotes. "1", "0.5" and "1/3" in quotes are exact formulas."""
    if isinstance(printed, str):
        return bool(_DECIMAL.fullmatch(printed.strip())) and len(Decimal(printed).as_tuple().digits) > 1
    return isinstance(printed, int | float | Decimal) and not isinstance(printed, bool)


def check_number(r: Reading) -> Finding:
    printed = r.expression(r.part["printed"], "printed")
    digits = Decimal(str(r.part["printed"]))
    unit = Rational(10) ** digits.as_tuple().exponent
    quantity, when = r.expression(r.part["quantity"], "quantity"), r.condition("when")
    error, beside = r.error, r.part["beside"] and r.expression(r.part["beside"], "beside")
    derived, values = r.fixed(quantity, with_at=False), r.valued.values
    if leaves([derived], r.chain.definitions) - values.keys():
        derived = tidy(r.chain, derived, unfold=True)
    if missing := [
        s for s in r.chain.ranges if s in leaves([derived], r.chain.definitions) and s not in values
    ]:
        return undecided(say(no_values(missing), "; give them, or put an exact formula in quotes"))
    exact = Exact(r.chain.definitions, values)
    if not any(
        all(
            exact.sign(c.margin) in ((1,) if c.strict else (0,) if c.relation == "=" else (0, 1))
            for c in case
        )
        for case in r.given(when, with_at=False)
    ):
        raise Unavailable("the condition, or the equilibrium, does not hold at the model's values")
    if derived in (S.Infinity, -S.Infinity) or (value := exact.value(derived)) is None:
        return undecided("the quantity has no finite value there")
    slack = Rational(error * abs(value))
    inside = [exact.sign(unit - slack - sign * (derived - printed)) for sign in (1, -1)]
    outside = [exact.sign(sign * (derived - printed) - unit - _FAR_ABOVE * slack) for sign in (1, -1)]
    point = {
        p: v
        for p, v in values.items()
        if p in r.model.used_parameters or p in r.at or p not in r.bench.model.parameters
    }
    method, shown = (
        "simulation" if error else "evaluation",
        float(f"{value:.{max(6, len(digits.as_tuple().digits) + 2)}g}"),
    )
    steps = [say("The integration error is about ", float(f"{float(slack):.1g}"), ".")] if error else []
    if beside and (other := exact.value(r.fixed(beside, with_at=False))) is not None:
        apart = f", {abs(other / float(printed) - 1):.1%} from the printed number" if printed else ""
        steps.append(say("For comparison, ", subject(r, "beside"), " is ", other, apart, "."))
    if unit == 1 and abs(printed) < 10 and abs(value - float(printed)) >= 0.5 and inside == [1, 1]:
        finding = undecided(
            say(
                "the model gives ",
                shown,
                f", and one digit does not say whether {digits} is exact; in quotes it is",
            )
        )
    elif inside == [1, 1]:
        finding = verified(
            method, say("The model gives ", shown, f", which agrees with {digits} to its last digit."), steps
        )
    elif 1 in outside or 0 in outside:
        explanation = say(
            "The model gives ", subject(r), " = ", shown, f", not {digits}, ", where(r, point), "."
        )
        finding = Finding(Verdict.REFUTED, method, explanation, tuple(steps), FrozenDict(point))
    else:
        finding = undecided(say("the value ", shown, " is too near the edge of the printed digits to tell"))
    return finding
