"""Checking the claims of a model, each under a time budget, as printed and under each variant."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from derivations.bench import Bench
from derivations.claims import Claim, Part, located, read_claims
from derivations.findings import Vacuous, undecided
from derivations.kinds import KINDS
from derivations.reading import Reading
from derivations.statements import circumstances
from derivations.verdicts import Audit, CheckedClaim, Finding, Verdict, worst
from symbolic.analysis.sections import DEFAULT_TIMEOUT
from symbolic.budget.worker import BudgetSpent, Worker, attempt, checked_timeout
from symbolic.errors import InputError, Unavailable
from symbolic.frozen import FrozenDict
from symbolic.model.model import Model
from symbolic.steps import say

Task = tuple[str, Part]  # the variant, or "" for the model as printed


def _on_every_branch(bench: Bench, part: Part) -> Finding:
    """A claim about an equilibrium is about each root that can give one."""
    found: list[Finding] = []
    kind, r = KINDS[part.subject], Reading(bench, part)
    while True:
        try:
            finding: Finding | None = kind.check(r)
        except Unavailable as error:
            finding = undecided(str(error))
            if isinstance(error, Vacuous) and r.branches > 1 and (found or r.branch + 1 < r.branches):
                finding = None  # this root is never positive
        if finding:
            found.append(
                replace(finding, scope=r.work.scope, statement=say(kind.opening(r), circumstances(r)))
            )
        if r.branch + 1 >= r.branches or (finding and finding.verdict == Verdict.REFUTED):
            return worst(found)
        r = Reading(bench, part, r.branch + 1)


def _findings(model: Model, tasks: Sequence[Task]) -> Iterator[Finding]:
    benches: dict[str, Bench] = {}
    as_printed: dict[int, Finding] = {}  # a part is one object under all its variants
    for variant, part in tasks:
        if part.subject == "unreadable":
            yield Finding(Verdict.UNREADABLE, "none", say(part["unreadable"]))
            continue
        if variant not in benches:
            benches[variant] = Bench(model.variant(variant) if variant else model)
        earlier = as_printed.get(id(part))
        benches[variant].hint = (earlier and earlier.counterexample) or {}
        try:
            found = attempt(_on_every_branch, benches[variant], part)
        except InputError as error:
            raise located(error.located(key=part.place("id")) if not error.file else error, model) from None
        finding = undecided(str(found)) if isinstance(found, Unavailable) else found
        as_printed.setdefault(id(part), finding)
        yield finding


def _within(model: Model, tasks: Sequence[Task], seconds: float) -> list[Finding]:
    found: list[Finding] = []
    while len(found) < len(tasks):
        try:
            with Worker(_findings, model, tasks[len(found) :]) as worker:
                while len(found) < len(tasks):
                    found.append(worker.next(seconds))
        except BudgetSpent as error:
            found.append(undecided(f"{error}; raise --timeout for more"))
    return found


def _variants(model: Model, claim: Claim) -> list[str]:
    """Those that change an equation of the model or sub-model that the claim is about."""

    def changes(name: str, part: Part) -> bool:
        absent = model.submodels[part["submodel"]].zero if part["submodel"] else ()
        return part.subject != "unreadable" and any(x not in absent for x in model.variants[name].equations)

    return [name for name in model.variants if any(changes(name, part) for part in claim.parts)]


def audit(
    model: Model, claims: Sequence[Mapping[str, Any]] | None = None, timeout: float | None = DEFAULT_TIMEOUT
) -> Audit:
    """Check the model file's claims, or `claims` with the same keys. Each part gets `timeout` seconds."""
    read = read_claims(model, claims)
    tasks = [
        (variant, part)
        for claim in read
        for variant in ("", *_variants(model, claim))
        for part in claim.parts
    ]
    seconds = checked_timeout(timeout)
    findings = iter(list(_findings(model, tasks)) if seconds is None else _within(model, tasks, seconds))

    def checked(claim: Claim) -> CheckedClaim:
        parts = (
            replace(next(findings), label=part["label"] or "", submodel=part["submodel"] or "")
            for part in claim.parts
        )
        return CheckedClaim(claim.id, claim.source, tuple(parts))

    results = [
        replace(
            checked(claim), variants=FrozenDict({name: checked(claim) for name in _variants(model, claim)})
        )
        for claim in read
    ]
    return Audit(model, tuple(results))


def check(model: Model, *, timeout: float | None = DEFAULT_TIMEOUT, **keys: Any) -> CheckedClaim:
    """One claim, with the keys of a `[[claims]]` table."""
    return audit(model, [{"id": "claim", **keys}], timeout).claims[0]
