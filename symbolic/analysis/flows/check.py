"""The flow check: who goes where, how each total changes, and whether anything can go negative."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from sympy import Add, Expr, S, Symbol

from symbolic.algebra.graph import connected_groups, edges_of
from symbolic.algebra.prover import Decision
from symbolic.algebra.search import QUICK
from symbolic.algebra.signs import Sign
from symbolic.algebra.tidy import product
from symbolic.analysis.flows.pairing import Flow, Kind, Pairing
from symbolic.analysis.flows.rates import as_expression, combined, positive
from symbolic.analysis.flows.terms import Term
from symbolic.analysis.wording import point_text
from symbolic.errors import Notice
from symbolic.expressions.conditions import Comparison
from symbolic.expressions.printer import to_text
from symbolic.results import Formula, Result
from symbolic.steps import Equation, Rate, Step, listing, say
from symbolic.workspace import Workspace


@dataclass(frozen=True)
class Population:
    """Compartments that trade members. `total` is their sum, under the model's name for it if it has one."""

    compartments: tuple[Symbol, ...]
    total: Expr
    rate: Formula

    @property
    def conserved(self) -> bool:
        return bool(self.rate.expression == 0)


@dataclass(frozen=True)
class FlowCheck(Result):
    flows: tuple[Flow, ...]
    populations: tuple[Population, ...]
    counters: tuple[Symbol, ...]  # they record a flow and are no part of a population
    inert: tuple[Symbol, ...]  # no equation depends on them
    nonnegative: bool | None  # True if it is proved that no compartment can go negative


def _population(work: Workspace, pairing: Pairing, members: list[Symbol], terms: list[Term]) -> Population:
    by_shape: dict = {}
    for term in terms:
        amounts = pairing.rates.amounts(term.coefficient)
        # A total is multiplied out here, so that births mu*N cancel deaths mu*S.
        sums = [
            base
            for base, _ in term.shape
            if len(term.shape) == 1 and base.is_Add and pairing.splitter.is_renewal(term)
        ]
        plain = sums and all(x in work.model.equations for x in sums[0].args)
        for shape in [frozenset({(x, 1)}) for x in sums[0].args] if plain else [term.shape]:
            by_shape[shape] = combined(by_shape.get(shape, {}), amounts, 1 if term.gain else -1)
    total = work.chain.name_of(Add(*members)) or Add(*members)
    own = [by_shape.get(frozenset({(x, 1)}), {}) for x in members]
    common = (
        {m: a for m, a in own[0].items() if all(other.get(m) == a for other in own)}
        if len(members) > 1
        else {}
    )
    for x, amounts in zip(members, own, strict=True):
        by_shape[frozenset({(x, 1)})] = combined(amounts, common, -1)
    # Classes that die at the same rate stand together, as in d_H*(H + C).
    alike = edges_of(
        ((m, a), pairing.splitter.written(s)) for s, amounts in by_shape.items() for m, a in amounts.items()
    )
    groups = edges_of((Add(*shapes), pair) for pair, shapes in alike.items())
    parts = [_signed(dict(pairs), shapes) for shapes, pairs in groups.items()]
    rate = Add(_signed(common, total), *parts)
    return Population(tuple(members), total, work.formula(S.Zero if work.chain.is_zero(rate) else rate))


def _signed(amounts: dict, shape: Expr) -> Expr:
    """Gains and losses apart, as in rho*C - (d + mu)*C."""
    gained = as_expression({m: a for m, a in amounts.items() if a > 0})
    lost = as_expression({m: -a for m, a in amounts.items() if a < 0})
    return Add(product(gained, shape), product(S.NegativeOne, lost, shape))


def _unmatched(work: Workspace, pairing: Pairing, flow: Flow) -> Notice:
    rates = set(positive(pairing.rates.amounts(flow.coefficient)))
    donors = [x for x in flow.drivers if x != flow.target]
    rivals = [
        f.target
        for f in pairing.flows
        if f.kind == Kind.TRANSFER and (f.shape, f.coefficient) == (flow.shape, flow.coefficient)
    ]
    gainers = sorted({flow.target, *rivals}, key=pairing.order.__getitem__)
    rate, losers = to_text(flow.rate, work.model.states_in), " or ".join(map(str, donors))
    if rivals:
        message = f"{' and '.join(map(str, gainers))} each gain {rate}, which {losers} loses only once."
    else:
        message = f"{flow.target} gains {rate}, which {losers} never loses."
    stray = [
        f for f in pairing.flows if f.kind == Kind.LOSS and rates <= set(pairing.rates.amounts(f.coefficient))
    ]
    if len(stray) == 1 and stray[0].source:
        lost = to_text(flow.coefficient * pairing.splitter.written(stray[0].shape), work.model.states_in)
        message += f" {stray[0].source} loses {lost}, which arrives nowhere: was that meant?"
        donors.append(stray[0].source)
    else:
        message += " Add the loss; if this is a birth, there is nothing to mend."
    return Notice("unmatched-flow", message, tuple(dict.fromkeys(map(str, [*gainers, *donors]))))


def _boundary(work: Workspace, pairing: Pairing, x: Symbol, terms: list[Term]) -> Decision:
    """Whether the rate of a compartment is non-negative when it is empty."""
    chain, splitter = work.chain, pairing.splitter

    def harmless(term: Term) -> bool:
        if any(
            exponent > 0 and base.as_base_exp()[0] == x and chain.strict_sign(base.as_base_exp()[1]) == 1
            for base, exponent in term.shape
        ):
            return True
        signs = (chain.sign(part) for part in (term.coefficient, *(base for base, _ in term.shape)))
        return term.gain and all(sign.within(Sign.NOT_NEGATIVE) for sign in signs)

    if all(map(harmless, terms)):
        return Decision(True, say())
    rate = Add(*(t.written if t.gain else -t.written for t in terms))
    # A remainder such as 1 - I counts people, so only states in which it is positive make sense.
    remainders = {base for term in pairing.terms for base, _ in term.shape if splitter.is_remainder(base)}
    rate, *left = chain.substitute([rate, *sorted(remainders, key=str)], {x: S.Zero})
    given = tuple(Comparison(remainder, ">", S.Zero) for remainder in left)
    return work.prover.decide(Comparison(rate, ">=", S.Zero), (given,), QUICK)


def _negative(work: Workspace, x: Symbol, decision: Decision) -> Notice:
    if decision.counterexample is None:
        return Notice("negative-state", f"It could not be proved that {x} stays non-negative.", (x.name,))
    message = (
        f"{x} can go negative: its rate is below zero at {x} = 0, {point_text(decision.counterexample)}. "
        f"Check that each loss from {x} is in proportion to {x}, and give fractions a range."
    )
    return Notice("negative-state", message, (x.name,))


def _steps(
    populations: list[Population], counters: list[Symbol], matched: bool, nonnegative: bool | None
) -> Iterator[Step]:
    opening = "Each transfer leaves one compartment and arrives in another. " if matched else ""
    shown = [population for population in populations if len(population.compartments) > 1]
    if shown:
        yield say(opening, "Adding the equations", " of each population" if len(shown) > 1 else "", " gives")
        yield from (Equation(Rate(population.total), population.rate.expression) for population in shown)
    if counters:
        yield say("Counting flows, and no part of a total: ", listing(counters), ".")
    if nonnegative:
        yield say(
            "No rate is negative when its compartment is empty, so solutions that start non-negative stay so."
        )


def check_flows(work: Workspace) -> FlowCheck:
    pairing = Pairing(work)
    flows, compartments = pairing.flows, work.model.compartments
    received = {f.target for f in flows if f.kind != Kind.COUNT}
    counters = [x for x in compartments if x not in received and any(f.target == x for f in flows)]
    terms = edges_of((term.compartment, term) for term in pairing.terms)
    joined = [(f.source, f.target) for f in flows if f.source and f.target]
    joined += [
        (f.drivers[0], f.target) for f in flows if f.kind == Kind.UNMATCHED and f.is_linear and f.target
    ]
    for total in filter(lambda members: work.chain.name_of(Add(*members)), pairing.totals):
        joined += pairwise(total)
    groups = connected_groups([x for x in compartments if x not in counters], joined)
    populations = [_population(work, pairing, g, [t for x in g for t in terms.get(x, ())]) for g in groups]
    slips = [_unmatched(work, pairing, flow) for flow in flows if flow.kind == Kind.UNMATCHED]
    decisions = {x: _boundary(work, pairing, x, terms.get(x, [])) for x in compartments if x not in counters}
    verdicts = {decision.holds for decision in decisions.values()}
    nonnegative = False if False in verdicts else None if None in verdicts else True
    return FlowCheck(
        tuple(flows),
        tuple(populations),
        tuple(counters),
        tuple(x for x in compartments if x in pairing.inert),
        nonnegative,
        steps=tuple(_steps(populations, counters, not slips, nonnegative)),
        scope=work.scope,
        warnings=(*slips, *(_negative(work, x, d) for x, d in decisions.items() if not d.holds)),
    )
