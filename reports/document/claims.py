"""Checked claims as parts of a report."""

import re
import shlex
from collections.abc import Iterable, Iterator

from derivations.verdicts import Audit, CheckedClaim, Finding
from reports.document.comparisons import shown, side_by_side
from reports.document.parts import Claim, Part, Passage, Text
from reports.document.prose import closed
from symbolic.expressions.conditions import Comparison
from symbolic.expressions.printer import to_text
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


def _replay(finding: Finding, variant: str, scope: Scope) -> tuple[str, ...]:
    """The options that set a counterexample's parameters, where they differ from the model's own."""
    point, model = finding.counterexample or {}, scope.model
    changed = [
        (p, value) for p, value in point.items() if p in model.parameters and model.values.get(p) != value
    ]
    if not changed:
        return ()
    chosen = [("--variant", variant), ("--submodel", finding.submodel)]
    settings = [("--set", f"{name}={to_text(value)}") for name, value in changed]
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
    if finding.counterexample and not said.issuperset(finding.counterexample):
        values = [Comparison(name, "=", value) for name, value in finding.counterexample.items()]
        explanation.append(say("The counterexample is ", listing(values, ", ", most=len(values) + 1), "."))
    return Part(
        Text(say(finding.label) if finding.label else say(), scope),
        finding.verdict,
        finding.method,
        Passage(tuple(statement), scope, _DEPTH),
        Passage(tuple(glossary.annotate(explanation, scope)), scope, _DEPTH),
        _replay(finding, variant, scope),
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
