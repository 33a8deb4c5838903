"""The disease-free state, block by block: open and closed populations, vaccinated classes, logistic growth."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from sympy import Add, Expr, S, Symbol

from symbolic.algebra.calculus import gradient
from symbolic.algebra.graph import strong_components
from symbolic.algebra.linear import BlockSolver, Singular
from symbolic.algebra.signs import Sign
from symbolic.algebra.solve import positive_roots
from symbolic.algebra.systems import Family, System
from symbolic.algebra.tidy import tidy
from symbolic.analysis.flows.check import FlowCheck
from symbolic.analysis.flows.infected import infer_infected
from symbolic.analysis.totals import ASK, Totals
from symbolic.analysis.wording import names_text
from symbolic.errors import EpiproofError, InputError, Notice, Unavailable
from symbolic.expressions.conditions import Comparison
from symbolic.expressions.printer import to_text
from symbolic.expressions.tree import leaves
from symbolic.frozen import FrozenDict
from symbolic.results import Formula, Result
from symbolic.steps import Sentence, Step, listing, say
from symbolic.workspace import Workspace


@dataclass(frozen=True)
class DiseaseFree(Result):
    state: Mapping[Symbol, Formula]
    totals: Mapping[
        Symbol, tuple[Symbol, ...]
    ]  # parameters that stand for conserved totals, and who is in them
    accumulating: tuple[Symbol, ...]  # classes that only count or collect, and never come to rest
    exact: bool  # False if it is an equilibrium only at the model's values

    @property
    def point(self) -> dict[Symbol, Expr]:
        return {x: formula.expression for x, formula in self.state.items()}


class _Solver:
    def __init__(self, work: Workspace, flows: FlowCheck, off: Collection[Symbol] = ()) -> None:
        """The rates in `off` are taken to be zero."""
        self.work, self.chain, self.flows = work, work.chain, flows
        self.model = model = work.model
        self.state: dict[Symbol, Expr] = dict.fromkeys(model.infected, S.Zero)
        self.remarks: list[Sentence] = []
        self.warnings: list[Notice] = []
        self.accumulating: list[Symbol] = []
        healthy = work.at(self.state)
        self.rates = {x: healthy.value(rate) for x, rate in model.equations.items() if x not in self.state}
        if off:
            self.rates = dict(
                zip(
                    self.rates,
                    self.chain.substitute(self.rates.values(), dict.fromkeys(off, S.Zero)),
                    strict=True,
                )
            )
        self.uses = {
            x: leaves([rate], self.chain.definitions) & self.rates.keys() for x, rate in self.rates.items()
        }
        for x, value in model.disease_free.items():
            if (x in self.state and value != 0) or leaves([value], model.definitions) & set(model.equations):
                cause = f"the disease-free value of {x} must be " + (
                    "0" if x in self.state else "in parameters alone"
                )
                raise InputError(
                    cause, "Correct it, or leave it out.", key=("disease_free", x.name), file=model.file
                )
            self.state[x] = value
        self.blocks = strong_components([x for x in self.rates if x not in self.state], self.uses)
        self.totals = Totals(work, flows)

    def solve(self) -> None:
        """Blocks whose size the equations leave open get a stand-in, until it is known which of them hold people."""
        open_blocks: dict[Symbol, list[Symbol]] = {}
        for block in self.blocks:
            rates = self.chain.substitute([self.rates[x] for x in block], self.state)
            slopes = {
                (x, y): s
                for x, rate in zip(block, rates, strict=True)
                for y, s in gradient(self.chain, rate, block).items()
            }
            if any(leaves([slope], self.chain.definitions) & set(block) for slope in slopes.values()):
                self.state |= self._nonlinear(block, rates, slopes)
                continue
            inflow = dict(zip(block, self.chain.substitute(rates, dict.fromkeys(block, S.Zero)), strict=True))
            entries = {place: -slope for place, slope in slopes.items() if not self.chain.is_zero(slope)}
            if any(rate != 0 for rate in inflow.values()):
                entries = {place: self.work.shortened(entry) for place, entry in entries.items()}
            try:
                solver = BlockSolver(self.chain, block, entries)
                solver.determinant()  # a block with no inflow is empty only if it is not singular
                solved = solver.solve(inflow)
            except Singular:
                solved = self._open_block(block, entries, inflow, open_blocks)
            self.state |= {x: solved.get(x, S.Zero) for x in block}
        sizes = self.totals.sizes(open_blocks, self.uses)
        values = self.chain.substitute(self.state.values(), sizes)
        self.state = {x: tidy(self.chain, value) for x, value in zip(self.state, values, strict=True)}

    def _open_block(
        self, block: list[Symbol], entries: dict, inflow: dict, open_blocks: dict
    ) -> dict[Symbol, Expr]:
        if not all(map(self.chain.is_zero, inflow.values())):
            if not set(block) <= set(self.flows.inert):
                raise Unavailable(
                    f"there is no disease-free state: without infection, {names_text(block)} only grows"
                )
            self.accumulating += block
            return {}
        size = self.chain.fresh("size", bounds=(S.Zero, S.Infinity, False))
        open_blocks[size] = block
        first, *others = block
        right = {x: -entries[x, first] for x in others if (x, first) in entries}
        try:
            shares = {first: S.One} | BlockSolver(
                self.chain, others, {(i, j): e for (i, j), e in entries.items() if first not in (i, j)}
            ).solve(right)
        except Singular:
            raise InputError(
                "the equations leave the disease-free state open", ASK, file=self.model.file
            ) from None
        return {x: size * tidy(self.chain, share / Add(*shares.values())) for x, share in shares.items()}

    def _nonlinear(self, block: list[Symbol], rates: list[Expr], slopes: Mapping) -> dict[Symbol, Expr]:
        """Of several equilibria, the one with people in it that is stable without disease."""
        try:
            system = System(self.chain, rates, [block])
            families = [system.family(solution) for solution in system.solutions()[0]]
        except Unavailable as error:
            if len(block) > 1 or not (roots := positive_roots(self.chain, rates[0], block[0])):
                raise InputError(
                    f"the disease-free state was not found: {error}", ASK, file=self.model.file
                ) from None
            families = [Family({block[0]: root}, None, (), ()) for root in roots]
        options = []
        for family in families:
            for root in family.radicals() if family.variable else [S.Zero]:
                values = self.chain.substitute(
                    family.values.values(), {family.variable: root} if family.variable else {}
                )
                options.append(
                    {
                        x: self.chain.call(v, f"{x}_0") if len(family.coefficients) > 2 else v
                        for x, v in zip(family.values, values, strict=True)
                    }
                )
        empty = dict.fromkeys(block, S.Zero)
        can_be_empty = all(rate == 0 for rate in self.chain.substitute(rates, empty))
        possible = [o for o in options if not any(self._negative(value) for value in o.values())]
        stable = [o for o in possible if self._stable(block, slopes, o) is not False]
        if len(stable) > 1 or not (stable or can_be_empty):
            cause = f"{names_text(block)} can rest at {len(stable) or 'no'} stable disease-free states"
            raise InputError(cause, ASK, file=self.model.file)
        if len(possible) + can_be_empty > 1:
            message = f"Of the {len(possible) + can_be_empty} disease-free states of {names_text(block)}, "
            message += "the one that is stable without disease is taken."
            self.remarks.append(say(message))
            self.warnings.append(Notice("several-disease-free-states", message, tuple(map(str, block))))
        return stable[0] if stable else empty

    def _negative(self, value: Expr) -> bool:
        if not self.work.unvalued([value]):
            return self.work.exact.sign(value) != 1
        return bool(self.work.prover.proof(Comparison(value, "<=", S.Zero)))

    def _stable(self, block: list[Symbol], slopes: Mapping, option: Mapping[Symbol, Expr]) -> bool | None:
        entries = self.chain.substitute([slopes.get((x, y), S.Zero) for x in block for y in block], option)
        numbers = [self.work.value(entry) for entry in entries]
        if None not in numbers:
            return bool(
                np.linalg.eigvals(np.array(numbers, dtype=float).reshape(len(block), -1)).real.max() < 0
            )
        sign = self.chain.strict_sign(entries[0]) if len(block) == 1 else None
        return None if sign is None else sign < 0

    def check(self) -> bool:
        """Put the state back into the equations. False if they vanish only at the model's values."""
        at, exact = self.work.at(self.state), True
        for x, rate in self.model.equations.items():
            if x in self.accumulating or self.chain.is_zero(left := at.value(rate)):
                continue
            cause = f"d{x}/dt is {to_text(tidy(self.chain, left))} there, not 0"
            if self.work.exact.sign(left) == 0:
                if not exact:
                    continue
                exact = False
                message = f"The disease-free state is an equilibrium only at the model's values: in general {cause}."
                self.warnings.append(Notice("disease-free-at-values", message, (x.name,)))
            elif self.model.disease_free:
                raise InputError(
                    f"this state is not an equilibrium: {cause}",
                    "Correct it, or leave the table out.",
                    key=("disease_free",),
                    file=self.model.file,
                )
            else:
                raise Unavailable(f"there is no state free of {names_text(self.model.infected)}: {cause}")
        return exact


def _switched_off(work: Workspace, flows: FlowCheck) -> list[Symbol]:
    """The rates whose value is zero, if the general state is then not the model's: nobody is ever vaccinated."""
    model, states = work.model, []
    healthy = leaves(
        [rate for x, rate in model.equations.items() if x not in model.infected], model.definitions
    )
    off = [p for p, value in model.values.items() if value == 0 and p in healthy]
    for rates in ((), off) if off and not model.disease_free else ():
        try:
            (trial := _Solver(Workspace(model), flows, rates)).solve()
        except EpiproofError:
            return []
        states.append([trial.work.value(trial.state[x]) for x in model.compartments])
    return off if states and None not in states[1] and states[0] != states[1] else []


def _existence(work: Workspace, values: Iterable[Expr]) -> tuple[Comparison, ...]:
    """What the parameters must satisfy for the state to be positive, as for a vector that can die out."""
    needs: list[Comparison] = []
    for value in (value for value in values if value != 0 and work.chain.strict_sign(value) != 1):
        if work.prover.quick_proof(claim := Comparison(value, ">", S.Zero)):
            work.chain.record(value, Sign.POSITIVE)
        elif not (needs and work.prover.quick_proof(claim, (tuple(needs),))):
            needs.append(claim)
    return tuple(needs)


def _steps(work: Workspace, solver: _Solver, inferred: bool) -> Iterator[Step]:
    model, state = work.model, solver.state
    filled = [x for x in model.compartments if state[x] != 0]
    empty = [x for x in model.compartments if state[x] == 0 and x not in model.infected]
    yield say(
        "The infected compartments, inferred from the equations, are "
        if inferred
        else "The infected compartments are ",
        listing(model.infected),
        ". ",
        *solver.totals.remarks,
        *solver.remarks,
    )
    if filled:
        yield say("With these empty, and the rates of the others set to zero,")
        yield from (work.equation(Symbol(f"{x}_star"), work.chain.body(state[x])) for x in filled)
    if work.domain[0]:
        yield say("It exists only if ", listing(work.domain[0]), ", which is assumed from here on.")
    if empty:
        yield say(listing(empty), " is" if len(empty) == 1 else " are", " empty as well.")


def find_disease_free(work: Workspace, flows: FlowCheck) -> DiseaseFree:
    if inferred := not work.model.infected:
        work.use(work.model.with_infected(infer_infected(work.model, flows)))
    solver = _Solver(work, flows, _switched_off(work, flows))
    solver.solve()
    model = work.model
    if solver.rates and all(value == 0 for value in solver.state.values()) and solver.totals.susceptible:
        cause = "without infection the population has no positive equilibrium: it grows or dies out"
        raise InputError(
            cause,
            "If births balance deaths, use one name for both rates; else write the model in fractions.",
            file=model.file,
        )
    exact = solver.check()
    work.domain = (_existence(work, solver.state.values()),)
    for x in model.compartments:
        if work.exact.sign(solver.state[x]) == -1:
            solver.warnings.append(
                Notice(
                    "negative-disease-free",
                    f"At the model's values, {x} is negative at the disease-free state.",
                    (x.name,),
                )
            )
    return DiseaseFree(
        work.formulas({x: solver.state[x] for x in model.compartments}),
        FrozenDict(solver.totals.parameters),
        tuple(solver.accumulating),
        exact,
        steps=tuple(_steps(work, solver, inferred)),
        scope=work.scope,
        warnings=(*solver.totals.warnings, *solver.warnings),
    )
