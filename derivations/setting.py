"""Which study a claim is about: its sub-model, and the values that must be written into the equations."""

import re
from collections.abc import Mapping
from contextlib import suppress

from sympy import Expr, Symbol

from derivations.bench import Bench
from derivations.claims import Part
from symbolic.analysis.bifurcation.critical import find_critical
from symbolic.errors import EpiproofError, InputError
from symbolic.expressions.tree import leaves
from symbolic.model.entries import as_expression, as_names
from symbolic.study import Study

_LAST_ARGUMENT = re.compile(r"(?:,|critical\()\s*(\w+)\s*[,)]")


class Setting:
    """A theorem is about the model with its `at` values in it. A formula is derived first, then evaluated."""

    def __init__(self, bench: Bench, part: Part) -> None:
        self.bench, self.part, whole = bench, part, bench.model
        given = {
            whole.symbol(name): whole.respell(as_expression(raw, part.place("at", name)))
            for name, raw in part["at"].items()
        }
        self.initial = {x: value for x, value in given.items() if x in whole.equations}
        self.at = {p: value for p, value in given.items() if p not in whole.equations}
        self.pins: Mapping[Symbol, Expr] = {}
        self._unvalued: tuple[Symbol, ...] = ()
        self._infected = as_names(part["infected"] or (), part.place("infected"))
        if part["quantity"] is None or isinstance(part["printed"], str | list | Mapping):
            self._generalise()
        if "bifurcation" in (part["theorem"] or ""):
            self._free_the_threshold()
        known = {p: value for p, value in self.at.items() if p in whole.parameters}
        if part["theorem"] or not self._has_r0():
            self.pins = {**self.pins, **known}
        elif off := {p: value for p, value in known.items() if value == 0}:
            self._switch_off(off)

    def study(self, submodel: str | None = None) -> Study:
        """The claim's own, or that of another sub-model with the same values."""
        name, infected = (submodel, ()) if submodel else (self.part["submodel"], self._infected)
        try:
            return self.bench.study(name, infected, self.pins, self.initial, self._unvalued)
        except InputError as error:
            raise self.part.error("infected" if infected else "submodel", error.cause, error.cure) from None

    def _has_r0(self) -> bool:
        study = self.study()
        with suppress(EpiproofError):
            return bool(study.r0)
        return False

    def _generalise(self) -> None:
        """A state that is right only at the file's values must not be used at others."""
        assumed = self.study().disease_free.assumed if self._has_r0() else {}
        self._unvalued = tuple(p for p, value in assumed.items() if value == 0)
        tied = {p: value for p, value in assumed.items() if value != 0 and {p, value}.isdisjoint(self.at)}
        self.pins, self.at = tied or {p: v for p, v in self.at.items() if assumed}, {**tied, **self.at}

    def _free_the_threshold(self) -> None:
        """A table of values includes the bifurcation parameter, which the threshold then sets."""
        study = self.study()
        with suppress(EpiproofError):
            for component in study.r0.components:
                inside = leaves([component.name], study.work.chain.definitions)
                if self.part["parameter"] or inside <= self.at.keys() | {*study.totals}:
                    chosen = self.part["parameter"] or find_critical(study, component).parameter
                    self.at.pop(study.model.symbol(chosen), None)

    def _switch_off(self, off: Mapping[Symbol, Expr]) -> None:
        """A rate of zero can change the model's structure, so derive again without it where that is possible."""
        general, before = self.study(), self.pins
        text = " ".join(str(value) for key, value in self.part.keys.items() if key not in ("at", "parts"))
        varied = set(map(self.bench.model.symbol, _LAST_ARGUMENT.findall(text)))
        there = general.work.chain.substitute([*general.disease_free.point.values(), general.r0.name], off)
        defined = None not in map(general.work.chain.somewhere, there)
        self.pins = {**before, **{p: value for p, value in off.items() if not (defined and p in varied)}}
        self.pins = self.pins if self._has_r0() else before
