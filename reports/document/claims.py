"""Checked claims as parts of a report."""

import re
import shlex
from collections.abc import Iterable, Iterator

from sympy import Expr, Symbol

from derivations.verdicts import Audit, CheckedClaim, Finding
from reports.document.comparisons import shown, side_by_side
from reports.document.parts import Claim, Part, Passage, Text
from reports.document.prose import closed
from symbolic.expressions.conditions import Comparison
from symbolic.expressions.printer import to_text
from symbolic.expressions.tree import leaves
from symbolic.model.model import Model
from symbolic.notation.definitions import Glossary
from symbolic.notation.expressions import Notation
from symbolic.results import Scope
from symbolic.steps import Step, expressions_in, listing, say

_DEPTH = 2


def unique_slugs(names: Iterable[str], taken: Iterable[str] = ()) -> Iterator[str]:
    """For each name, one that is safe as a label, a link and a file name, and that no other has."""
    used = {*taken}
    for name in names:
        slug = stem = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:60] or "item"
        number = 1
        while slug in used:
            slug = f"{stem}-{(number := number + 1)}"
        used.add(slug)
        yield slug


def _changed(finding: Finding, model: Model) -> dict[Symbol, Expr]:
    """The counterexample, less the values that the model has anyway."""
    return {s: value for s, value in (finding.counterexample or {}).items() if model.values.get(s) != value}


def _replay(finding: Finding, variant: str, model: Model) -> tuple[str, ...]:
    """The options that set a counterexample's parameters."""
    changed = _changed(finding, model).keys() & model.parameters.keys()
    if not changed:
        return ()
    # A value such as 1.3*k_1 would move with what it rests on, so it is set too.
    changed |= {
        p
        for p, body in model.formulas.items()
        if leaves([body], {**model.definitions, **model.formulas}) & changed
    }
    point = {p: value for p, value in (finding.counterexample or {}).items() if p in changed}
    chosen = [("--variant", variant), ("--submodel", finding.submodel)]
    settings = [("--set", f"{name}={to_text(value)}") for name, value in point.items()]
    return tuple(f"{flag} {shlex.quote(value)}" for flag, value in (*chosen, *settings) if value)


def _part(finding: Finding, variant: str, glossary: Glossary, default: Scope) -> Part:
    scope = finding.scope or default
    opening: list[Step] = [closed(finding.statement)] if finding.statement.parts else []
    statement: list = glossary.annotate(opening, scope)
    statement += side_by_side(finding.comparisons, Notation(scope))
    sides = (side for pair in shown(finding.comparisons) for side in (pair.printed, pair.derived))
    if new := glossary.introduce((side for side in sides if side is not None), scope):
        statement += [say("Here"), *new]
    explanation: list[Step] = [closed(finding.explanation)]
    said = {e for step in (finding.explanation, *finding.steps) for e in expressions_in(step)}
    if not said.issuperset(changed := _changed(finding, scope.model)):
        values = listing(
            (Comparison(name, "=", value) for name, value in changed.items()), most=len(changed) + 4
        )
        explanation.append(say("The counterexample has ", values, ", and the model's other values."))
    return Part(
        Text(say(finding.label) if finding.label else say(), scope),
        finding.verdict,
        "" if finding.method == "none" else finding.method,
        Passage(tuple(statement), scope, _DEPTH),
        Passage(tuple(glossary.annotate(explanation, scope)), scope, _DEPTH),
        _replay(finding, variant, scope.model),
        Passage(tuple(glossary.annotate(finding.steps, scope)), scope, _DEPTH),
    )


def _claim(checked: CheckedClaim, anchor: str, variant: str, glossary: Glossary, scope: Scope) -> Claim:
    parts = tuple(_part(finding, variant, glossary, scope) for finding in checked.parts)
    # A variant with the same verdict is reported in a line, and its argument is left out.
    variants = tuple(
        _claim(other, "", name, glossary if other.verdict is not checked.verdict else glossary.copy(), scope)
        for name, other in checked.variants.items()
    )
    gist = Text(closed(checked.decisive.explanation), checked.decisive.scope or scope)
    return Claim(variant or checked.id, anchor, checked.source, checked.verdict, gist, parts, variants)


def claims_of(audit: Audit, glossary: Glossary, scope: Scope) -> tuple[Claim, ...]:
    """Each claim defines any name that the derivations did not, since readers come to it by a link."""
    anchors = unique_slugs(claim.id for claim in audit.claims)
    return tuple(_claim(claim, next(anchors), "", glossary.copy(), scope) for claim in audit.claims)
