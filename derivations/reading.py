"""What the names in a claim mean: the model's own, the paper's notation, and derived things."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from sympy import Expr, Function, S, Symbol
from sympy.core.function import AppliedUndef

from derivations.bench import Bench
from derivations.claims import Part
from derivations.setting import Setting
from derivations.vocabulary import BARE, FUNCTIONS
from symbolic.algebra.thresholds import both
from symbolic.algebra.tidy import tidy
from symbolic.analysis.bifurcation.centre import Centre
from symbolic.analysis.bifurcation.direction import centre_of, setting
from symbolic.analysis.equilibria.faces import Face
from symbolic.errors import InputError, Unavailable, suggestion
from symbolic.expressions.conditions import ALWAYS, Comparison, Condition
from symbolic.expressions.names import name_key
from symbolic.expressions.parser import parse_condition
from symbolic.expressions.tree import leaves, size, substitute, symbols_in
from symbolic.model.entries import as_expression, as_names, as_table
from symbolic.study import Study
from symbolic.workspace import POSITIVE

_SHORT = 5
_STATES = ("disease_free", "endemic", "interior", "any")


def _variable(study: Study, name: str, signed: bool) -> Symbol:
    return study.work.chain.fresh(name, bounds=(-S.Infinity, S.Infinity, False) if signed else POSITIVE)


class Reading:
    """One part of a claim, read against one study. `branch` picks among the equilibria that may exist."""

    def __init__(self, bench: Bench, part: Part, branch: int = 0) -> None:
        self.bench, self.part, self.branch = bench, part, branch
        whole = bench.model
        self.setting = Setting(bench, part)
        self.study, self.at = self.setting.study(), self.setting.at
        self.work, self.chain, self.model = self.study.work, self.study.work.chain, self.study.model
        try:
            self.valued = self.model.with_values(self.at) if self.at else self.model
        except InputError as error:
            raise part.error("at", error.cause, error.cure) from None
        self.state = part["state"] or ("any" if part["lyapunov"] or part["region"] else "disease_free")
        if self.state not in (*_STATES, *self.model.submodels):
            raise part.error(
                "state",
                f"there is no state {self.state}",
                suggestion(self.state, (*_STATES, *self.model.submodels)),
            )
        notation = as_table(whole.attachments.get("notation"), ("notation",))
        self._bodies = {
            name_key(str(name)): (str(name), raw) for name, raw in {**notation, **part["where"]}.items()
        }
        self.locals: dict[str, Expr] = {}
        for symbol in as_names(part["free"] or (), part.place("free")):
            self.locals[name_key(symbol.name)] = self.study.once(_variable, symbol.name, False)
        self.entry: tuple[Symbol, ...] = ()  # the row and column being read
        self.at_threshold, self.branches, self.error = False, 0, 0.0
        self.uses_r0 = self.uses_state = self.names_vectors = False
        self.kept_totals: Mapping[Symbol, Expr] = {}
        self._open: list[str] = []

    def keep_totals(self, expressions: Iterable[Expr]) -> None:
        """A claim that names no conserved total speaks of the population that the file starts with."""
        used, values = leaves(map(self.fixed, expressions), self.chain.definitions), self.valued.values
        unnamed = (p for p in self.study.totals if p not in used and p not in self.bench.model.parameters)
        self.kept_totals = {p: values[p] for p in unnamed if p in values}

    def expression(self, raw: Any, *key: str) -> Expr:
        """Compartments stay symbols here; `fixed` puts the state in."""
        place = self.part.place(*key)
        try:
            tree = as_expression(raw, place, FUNCTIONS)
            if key == (
                "quantity",
            ):  # what a claim is about is the derived thing, even if the model has the name
                chosen = [
                    s
                    for s in symbols_in(tree)
                    if s.name in BARE and (s == tree or s.name == "R0" or (self.entry and s.name not in "ab"))
                ]
                tree = substitute(tree, {s: Function(s.name)() for s in chosen})
            return self.resolve(tree)
        except InputError as error:
            raise error.located(key=place) from None

    def condition(self, key: str) -> Condition:
        try:
            parsed = parse_condition(self.part[key], FUNCTIONS) if self.part[key] else ALWAYS
            return tuple(tuple(c.map(self.resolve) for c in case) for case in parsed)
        except InputError as error:
            raise error.located(key=self.part.place(key)) from None

    def resolve(self, node: Expr) -> Expr:
        if isinstance(node, AppliedUndef):
            function, least, most = FUNCTIONS[node.func.__name__]
            if not least <= len(node.args) <= most:
                raise InputError(
                    f"{node.func.__name__} is given {len(node.args)} arguments", function.__doc__ or ""
                )
            return function(self, *node.args)
        if node.is_Symbol:
            return self._name(node)
        args = [self.resolve(arg) for arg in node.args]
        return node if args == list(node.args) else node.func(*args)

    def declare(self, symbol: Symbol) -> None:
        """Take a name that means nothing yet as the variable of a polynomial."""
        if not self.knows(symbol):
            self.locals[name_key(symbol.name)] = self.study.once(_variable, symbol.name, True)

    def knows(self, symbol: Symbol) -> bool:
        own, key = self.model.symbol(symbol), name_key(symbol.name)
        tables = (self.model.parameters, self.model.equations, self.model.definitions)
        return key in self.locals or key in self._bodies or any(own in table for table in tables)

    def _name(self, symbol: Symbol) -> Expr:
        key, own, whole = name_key(symbol.name), self.model.symbol(symbol), self.bench.model
        if key in self.locals:
            return self.locals[key]
        if key in self._bodies:
            return self._local(key, *self._bodies[key])
        if self.knows(symbol):
            return own
        if whole.symbol(symbol) in whole.states_in:
            return S.Zero  # absent from this sub-model
        if (
            (stem := self.model.symbol(symbol.name.removesuffix("0").removesuffix("_")))
            in self.model.states_in
            and symbol.name[-1] == "0"
            and key != name_key("R0")
        ):
            return self.resolve(Function("disease_free")(stem))
        if symbol.name in BARE or key == name_key("R0"):
            return self.resolve(Function(symbol.name if symbol.name in BARE else "R0")())
        known = [
            *self.model.parameters,
            *self.model.equations,
            *self.model.definitions,
            *(name for name, _ in self._bodies.values()),
            "R0",
        ]
        raise InputError(
            f"{symbol} is not a name of the model",
            f"{suggestion(symbol.name, known)} A paper's own shorthand goes under `where`.",
        )

    def _local(self, key: str, name: str, raw: Any) -> Expr:
        own = self.model.symbol(name)
        if own in self.model.parameters or own in self.model.equations or own in self.model.definitions:
            raise self.part.error("where", f"{name} is already a name of the model", "Choose another.")
        if key in self._open:
            raise self.part.error(
                "where", f"{name} is defined through itself", "Break the circle, or list it under `free`."
            )
        self._open.append(key)
        body = self.expression(raw, "where", name)
        self._open.pop()
        self.locals[key] = body if body.is_Atom else self.chain.call(body, name, f"{name}_bar")
        return self.locals[key]

    def symbol_in(self, node: Expr | str, *tables: Mapping[Symbol, Any], what: str) -> Symbol:
        symbol = self.model.symbol(str(node))
        if not any(symbol in table for table in tables):
            raise InputError(
                f"{node} is not a {what}", suggestion(str(node), [s for table in tables for s in table])
            )
        return symbol

    @cached_property
    def faces(self) -> list[Face]:
        """The endemic equilibria that the claim speaks of: all, the interior ones, or those of a sub-model."""
        faces = self.study.landscape.endemic
        if self.state in self.model.submodels:
            return [face for face in faces if set(self.model.submodels[self.state].zero).isdisjoint(face)][
                -1:
            ]
        return [f for f in faces if not self.study.landscape.absent(f)] if self.state == "interior" else faces

    @cached_property
    def endemic(self) -> Mapping[Symbol, Expr]:
        candidates = self.study.landscape.branches(self.faces[-1]).candidates if self.faces else []
        if not candidates:
            raise Unavailable("the model has no such equilibrium")
        self.branches = len(candidates)
        state = {x: candidates[self.branch].get(x, S.Zero) for x in self.model.compartments}
        return self._starred(state)

    def _starred(self, state: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
        """With the totals and forces there too. Long values get the names that a paper gives them."""
        ending = self.state if self.state in self.model.submodels else ("star", "hat", "bar")[self.branch % 3]
        found = {x: v if size(v) <= _SHORT else self.chain.call(v, f"{x}_{ending}") for x, v in state.items()}
        for name, body in self.model.definitions.items():
            if name in self.model.states_in:
                value = tidy(self.chain, substitute(body, found))
                found[name] = value if size(value) <= _SHORT else self.chain.call(value, f"{name}_{ending}")
        return found

    @cached_property
    def centre(self) -> Centre:
        components, definitions = self.study.r0.components, self.chain.definitions
        parameter = self.part["parameter"] and self.symbol_in(
            self.part["parameter"], self.model.parameters, what="parameter"
        )
        holding = [c for c in components if not parameter or parameter in leaves([c.name], definitions)]
        if len(holding) != 1:
            cause = f"{parameter or 'the claim'} belongs to {len(holding)} components of R0"
            raise self.part.error("parameter", cause, "Name a bifurcation parameter that is in exactly one.")
        return centre_of(self.study, holding[0], parameter)

    @property
    def point(self) -> Mapping[Symbol, Expr]:
        if self.state in ("any", "disease_free"):
            return {} if self.state == "any" else self.study.disease_free.point
        return self.endemic

    def in_state(self, expression: Expr) -> Expr:
        if leaves([expression], self.chain.definitions).isdisjoint(self.model.equations):
            return expression
        self.uses_state = self.state != "any"
        return self.chain.substitute([expression], self.point)[0]

    def fixed(self, expression: Expr, *, with_at: bool = True) -> Expr:
        """At the claim's state, threshold and given values. Read all its expressions before fixing any."""
        expression = self.in_state(expression)
        if self.at_threshold:
            expression = self.centre.at_threshold([expression])[0]
        if with_at and self.at:
            expression = self.chain.substitute([expression], self.at)[0]
        if expression.has(S.ComplexInfinity, S.NaN):
            raise Unavailable("an expression divides by zero at the given state or values")
        return expression

    def given(self, when: Condition, *, with_at: bool = True) -> Condition:
        """The claim's condition, with what its equilibrium or threshold needs in order to exist."""
        when = tuple(tuple(c.map(self.in_state) for c in case) for case in when)
        needs = self.study.landscape.branches(self.faces[-1]).existence(self.branch) if self.branches else []
        exists = [Comparison(need, ">", S.Zero) for need in needs]
        if self.uses_r0 or self.uses_state or self.part["theorem"] or self.part["lyapunov"]:
            exists += self.work.domain[0]
        exists += [Comparison(total, "=", value) for total, value in self.kept_totals.items()]
        cases = both(
            when,
            (tuple(c for c in exists if self.chain.strict_sign(c.margin) != 1),),
            setting(self.centre) if self.at_threshold else ALWAYS,
        )
        return tuple(
            tuple(c.map(lambda side: self.fixed(side, with_at=with_at)) for c in case) for case in cases
        )
