"""One meaning for K_3 throughout a report.

The analysis and each check number their sub-expressions as they come to them. Here a claim's are renumbered,
so that an expression keeps the name it was first given and no number is used for two.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from itertools import count
from typing import Any

from sympy import Expr, Symbol

from derivations.verdicts import Audit, CheckedClaim, Finding
from reports.document.findings import expressions_of
from symbolic.expressions.limits import MAX_NAME
from symbolic.expressions.names import NAME, name_key
from symbolic.expressions.tree import Definitions, needed, substitute, symbols_in
from symbolic.results import Scope

# Small letters are coefficients, whose numbers give their place in a polynomial or a matrix.
_NUMBERED = re.compile(r"(?!R_)[A-Z]_\d+")


def _renamed(item: Any, names: Mapping[Symbol, Symbol]) -> Any:
    if isinstance(item, Expr):
        return substitute(item, names)
    if isinstance(item, tuple):
        return tuple(_renamed(part, names) for part in item)
    if isinstance(item, Mapping):
        return {key: _renamed(value, names) for key, value in item.items()}
    if is_dataclass(item) and not isinstance(item, type | Scope):
        return replace(item, **{f.name: _renamed(getattr(item, f.name), names) for f in fields(item)})
    return item


def _written(item: object) -> Iterator[str]:
    """Every word in a file's tables, keys included."""
    if isinstance(item, Mapping | list | tuple):
        for part in item.items() if isinstance(item, Mapping) else item:
            yield from _written(part)
    else:
        yield from NAME.findall(str(item))


class _Register:
    def __init__(self, scope: Scope, findings: list[Finding]) -> None:
        model = scope.model
        # What the file names, in a claim or anywhere else, keeps its name.
        own = (*model.equations, *model.parameters, *model.definitions, *_written(model.attachments))
        self._own = {name_key(str(name)[:MAX_NAME]) for name in own}
        self._bodies = dict(scope.definitions)
        self._names = {body: name for name, body in reversed(self._bodies.items()) if self._is_numbered(name)}
        # A symbol that some claim leaves free, or prints, cannot be given to anything else.
        self._kept: set[Symbol] = set()
        for finding in findings:
            definitions = finding.scope.definitions if finding.scope else {}
            shown = list(expressions_of(finding))
            used = {s for e in (*shown, *needed(shown, definitions).values()) for s in symbols_in(e)}
            self._kept |= {s for s in used if s not in definitions or not self._is_numbered(s)}

    def _is_numbered(self, name: Symbol) -> bool:
        return bool(_NUMBERED.fullmatch(name.name)) and name_key(name.name) not in self._own

    def _name(self, name: Symbol, body: Expr, in_use: Definitions) -> Symbol:
        known = self._names.get(body)
        if known is not None and known not in self._kept and known not in in_use:
            return known
        stem = name.name.rpartition("_")[0]
        candidates = (Symbol(f"{stem}_{number}") for number in count(1))
        new = next(
            s for s in candidates if self._is_numbered(s) and s not in self._bodies and s not in self._kept
        )
        self._bodies[new] = body
        self._names[body] = new
        return new

    def finding(self, finding: Finding) -> Finding:
        if finding.scope is None:
            return finding
        names: dict[Symbol, Symbol] = {}
        definitions: dict[Symbol, Expr] = {}
        for name, body in needed(expressions_of(finding), finding.scope.definitions).items():
            body = substitute(body, names)
            if self._is_numbered(name):
                names[name] = self._name(name, body, definitions)
            definitions[names.get(name, name)] = body
        return replace(_renamed(finding, names), scope=Scope(finding.scope.model, definitions))

    def claim(self, claim: CheckedClaim) -> CheckedClaim:
        parts = tuple(map(self.finding, claim.parts))
        return replace(
            claim, parts=parts, variants={name: self.claim(c) for name, c in claim.variants.items()}
        )


def with_names_of(scope: Scope, audit: Audit) -> Audit:
    """The audit, with its numbered names in step with those of `scope` and with each other."""
    findings = [
        part for claim in audit.claims for case in (claim, *claim.variants.values()) for part in case.parts
    ]
    return replace(audit, claims=tuple(map(_Register(scope, findings).claim, audit.claims)))
