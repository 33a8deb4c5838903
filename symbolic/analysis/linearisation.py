"""The Jacobian at an equilibrium, with conserved totals and counters taken out, and the stability of its blocks."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from sympy import Add, Expr, S, Symbol

from symbolic.algebra.expansion import Expansion
from symbolic.algebra.graph import edges_of, strong_components
from symbolic.algebra.hurwitz import hurwitz_conditions
from symbolic.algebra.linear import BlockSolver, Entries, Singular
from symbolic.algebra.matrices import principal_sum
from symbolic.algebra.prover import Decision
from symbolic.algebra.search import QUICK
from symbolic.algebra.signs import Sign
from symbolic.algebra.tidy import tidy
from symbolic.analysis.flows.check import FlowCheck
from symbolic.analysis.wording import point_text
from symbolic.errors import TooLarge, Unavailable
from symbolic.expressions.conditions import Comparison
from symbolic.steps import listing, say
from symbolic.workspace import Workspace

LARGEST_POLYNOMIAL = 7


def reduction(
    work: Workspace, flows: FlowCheck, filled: Sequence[Symbol]
) -> tuple[list[Symbol], dict[Symbol, list[Symbol]]]:
    """The compartments that stability is about, and each one that a conserved total determines from the others.

    What no equation depends on is left out. Of a conserved population, the first filled class is.
    """
    dependent = {}
    for population in flows.populations:
        members = [x for x in population.compartments if x in filled and x not in work.model.infected]
        if population.conserved and members and set(flows.inert).isdisjoint(population.compartments):
            dependent[members[0]] = [x for x in population.compartments if x != members[0]]
        elif population.conserved and len(population.compartments) == 1 and members:
            dependent[members[0]] = []
    return [x for x in work.model.compartments if x not in dependent and x not in flows.inert], dependent


class Linearisation:
    def __init__(self, work: Workspace, flows: FlowCheck, at: Expansion) -> None:
        self.work, self.chain, self.at = work, work.chain, at
        self.kept, self.dependent = reduction(work, flows, [x for x, value in at.state.items() if value != 0])

    def row(self, x: Symbol) -> dict[Symbol, Expr]:
        """A row of the full Jacobian."""
        slopes = self.at.gradient(self.work.model.equations[x]).items()
        return {y: entry for y, entry in slopes if not (entry.is_Add and self.chain.is_zero(entry))}

    @cached_property
    def full(self) -> dict[tuple[Symbol, Symbol], Expr]:
        return {(x, y): entry for x in self.work.model.compartments for y, entry in self.row(x).items()}

    def reduced(self, keys: Sequence[Symbol]) -> dict[tuple[Symbol, Symbol], Expr]:
        """The rows and columns `keys` of the Jacobian on the set where the totals are fixed."""
        entries, inside = {}, set(keys)
        for x in keys:
            row = self.partial_row(x, inside | self.dependent.keys())
            for dependent, others in self.dependent.items():
                for y in others if dependent in row else ():
                    row[y] = row.get(y, S.Zero) - row[dependent]
            entries |= {
                (x, y): e for y, e in row.items() if y in inside and not (e.is_Add and self.chain.is_zero(e))
            }
        return {place: entry for place, entry in entries.items() if entry != 0}

    def partial_row(self, x: Symbol, columns: set[Symbol]) -> dict[Symbol, Expr]:
        if columns.isdisjoint(self.work.model.infected):
            return dict(self._healthy.gradient(self.work.model.equations[x]))
        return self.row(x)

    @cached_property
    def _healthy(self) -> Expansion:
        """The same point, with derivatives by the uninfected alone: a force of infection has none."""
        return self.at.only(set(self.work.model.compartments) - set(self.work.model.infected))

    @cached_property
    def uninfected(self) -> list[Symbol]:
        infected = set(self.work.model.infected)
        return [x for x in self.kept if x not in infected]

    def uninfected_stability(self) -> Decision:
        """Whether the uninfected classes return to the state when nobody is infected."""
        entries, neutral, unproved = self.reduced(self.uninfected), [], None
        for block, inside in blocks_of(self.uninfected, entries):
            try:
                claims = [Comparison(c, ">", S.Zero) for c in stability_conditions(self.work, block, inside)]
            except Singular:
                neutral += block
                continue
            except Unavailable as error:
                unproved = say(str(error))
                continue
            for claim in claims:
                decision = self.work.prover.decide(claim, effort=QUICK)
                if decision.counterexample is not None:
                    where = f" is unstable without disease at {point_text(decision.counterexample)}"
                    return Decision(False, say(listing(block), where), decision.counterexample)
                unproved = unproved if decision.holds else say(claim, " could not be proved")
        if neutral:
            return Decision(
                None,
                say(
                    "V is as it should be, but any level of ",
                    listing(neutral),
                    " is at rest, so the state is only neutrally stable",
                ),
            )
        return (
            Decision(None, unproved)
            if unproved
            else Decision(True, say("the uninfected block of the Jacobian is stable"))
        )


def blocks_of(keys: Sequence[Symbol], entries: Entries) -> Iterator[tuple[list[Symbol], dict]]:
    """The irreducible diagonal blocks, whose eigenvalues together are the matrix's."""
    in_row = edges_of(entries)
    for block in strong_components(keys, in_row):
        members = set(block)
        yield block, {(x, y): entries[x, y] for x in block for y in in_row.get(x, ()) if y in members}


def characteristic_coefficients(work: Workspace, block: Sequence[Symbol], entries: Entries) -> list[Expr]:
    """1, a1, ..., an of det(x*I - J) for a small block."""
    if len(block) > LARGEST_POLYNOMIAL:
        raise TooLarge(f"a block of {len(block)} compartments is too large for its Routh-Hurwitz conditions")
    rows = [[work.shortened(-entries.get((x, y), S.Zero)) for y in block] for x in block]
    if len(block) > 3:
        rows = [[work.chain.name(entry, "J A B", 3) for entry in row] for row in rows]
    return [S.One, *(tidy(work.chain, principal_sum(rows, k)) for k in range(1, len(block) + 1))]


def is_metzler(work: Workspace, entries: Entries) -> bool:
    return all(work.chain.sign(e).within(Sign.NOT_NEGATIVE) for (x, y), e in entries.items() if x != y)


def stability_conditions(work: Workspace, block: Sequence[Symbol], entries: Entries) -> list[Expr]:
    """Quantities that are all positive exactly when the block is stable. Raises `Singular` if 0 is an eigenvalue."""
    if is_metzler(work, entries):
        negated = {place: work.shortened(-entry) for place, entry in entries.items()}
        solver = BlockSolver(work.chain, block, negated)
        minors = [minor for index in range(len(solver.blocks)) for minor in solver.minors(index)]
        columns = edges_of((y, x) for x, y in negated)
        sums = [Add(*(negated[x, y] for x in columns.get(y, ()))) for y in block]
        return sums if len(block) > 1 and all(work.chain.sign(s) == Sign.POSITIVE for s in sums) else minors
    coefficients = characteristic_coefficients(work, block, entries)
    if work.chain.is_zero(coefficients[-1]):
        raise Singular(block)
    return hurwitz_conditions(work.chain, [work.chain.name(c, "a c e", 3) for c in coefficients])
