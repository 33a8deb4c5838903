"""Local stability: the Jacobian at a state, its characteristic polynomial by blocks, and Routh-Hurwitz."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from sympy import Expr, Mul, S, Symbol

from symbolic.algebra.hurwitz import hurwitz_conditions
from symbolic.analysis.characteristic import (
    by_channels,
    by_elimination,
    characteristic_coefficients,
    polynomial,
    split_polynomial,
)
from symbolic.analysis.linearisation import Linearisation
from symbolic.analysis.spectrum import Spectrum, blocks_of
from symbolic.analysis.threshold.margins import through_threshold
from symbolic.analysis.threshold.next_generation import Component
from symbolic.analysis.wording import F, V, eigenvalue_sentence
from symbolic.errors import TooLarge
from symbolic.expressions.conditions import Comparison
from symbolic.frozen import FrozenDict
from symbolic.results import Formula, Result
from symbolic.steps import Cite, Equation, Items, Matrix, Step, Table, listing, say
from symbolic.workspace import Workspace

if TYPE_CHECKING:
    from symbolic.study import Study

_EXPANDED = 5
_SHOWN_ENTRIES = 300


@dataclass(frozen=True)
class Factor:
    """A factor of det(x*I - J). Its roots have negative real parts exactly when all `conditions` hold."""

    compartments: tuple[Symbol, ...]
    formula: Formula | None  # None if it is too long to write
    coefficients: tuple[Expr, ...]  # from the top; none if the factor is not multiplied out
    conditions: tuple[Comparison, ...]
    threshold: Comparison | None = None  # the same conditions, through a component of R0


@dataclass(frozen=True)
class Stability(Result):
    variable: Symbol
    factors: tuple[Factor, ...]
    jacobian: Matrix = field(repr=False)
    growth_rate: float | None  # at the model's values, with conserved totals and counters taken out


def stability_variable(study: "Study") -> Symbol:
    return study.work.chain.fresh("x", "z", "s", bounds=(S.NegativeInfinity, S.Infinity, False))


def _factors(
    study: "Study", block: list[Symbol], entries: dict, components: Sequence[Component]
) -> Iterator[Factor]:
    work, x, inside = study.work, study.once(stability_variable), set(block)
    component = next((c for c in components if c.compartments[0] in inside), None)
    is_threshold = component and study.r0.transitions_sound
    threshold = Comparison(component.name, "<", S.One) if component and is_threshold else None
    if len(block) > _EXPANDED:
        try:
            if component:
                split = study.next_generation.split
                channels = [split.channels[a] for a in component.channels]
                whole = by_channels(work.chain, block, split.V, channels, x)
            else:
                whole = by_elimination(work.chain, block, entries, x)
            yield Factor(tuple(block), Formula(whole, None, work.scope), (), (), threshold)
        except TooLarge:
            yield Factor(tuple(block), None, (), (), threshold)
        return
    parts = split_polynomial(work.chain, characteristic_coefficients(work, block, entries), x)
    for terms in parts:
        if component:
            terms[-1] = through_threshold(work, terms[-1], component)
        if len(terms) > 2:
            terms = [work.chain.name(c, "a c e", 8) for c in terms]
        conditions = tuple(Comparison(c, ">", S.Zero) for c in hurwitz_conditions(work.chain, terms))
        formula = Formula(polynomial(terms, x), None, work.scope)
        varies = any(work.chain.strict_sign(c.left) != 1 for c in conditions)
        yield Factor(tuple(block), formula, tuple(terms), conditions, threshold if varies else None)


def _steps(work: Workspace, J: Matrix, x: Symbol, factors: Sequence[Factor]) -> Iterator[Step]:
    if len(J.entries) <= _SHOWN_ENTRIES:
        yield say("The Jacobian at this state is")
        yield J
    yield say("Its characteristic polynomial in ", x, " is a product over its irreducible blocks.")
    plain = [
        f for f in factors if len(f.coefficients) == 2 and work.chain.strict_sign(f.coefficients[1]) == 1
    ]
    zeros = [f for f in factors if f.coefficients == (1, 0)]
    if plain:
        yield say("These linear factors have negative roots:")
        rows = ((listing(f.compartments), f.formula.expression) for f in plain if f.formula)
        yield Table(("Block", "Factor"), tuple(rows))
    if zeros:
        classes = listing(dict.fromkeys(y for f in zeros for y in f.compartments))
        yield say("Zero is a root for ", classes, ": a total is conserved, or a class only collects.")
    others = [factor for factor in factors if not any(factor is f for f in (*plain, *zeros))]
    for number, factor in enumerate(others, 1):
        if factor.formula is None or work.is_long(factor.formula.expression):
            yield say("The factor of the block of ", listing(factor.compartments), " is too long to print.")
        else:
            yield say("The block of ", listing(factor.compartments), " gives")
            yield Equation(Symbol(f"P_{number}_char"), factor.formula.expression)
        open_ = [c for c in factor.conditions if work.chain.strict_sign(c.left) != 1]
        if factor.conditions and not open_:
            yield say("Its Routh–Hurwitz conditions hold for all values.")
        elif len(open_) > 2:
            yield say("By the Routh–Hurwitz criterion its roots have negative real parts exactly when")
            yield Items(tuple(say(c, "." if c is open_[-1] else ",") for c in open_))
        elif len(factor.coefficients) == 2:
            yield say("Its root is negative exactly when ", factor.threshold or open_[0], ".")
        elif open_:
            yield say("Its roots have negative real parts exactly when ", listing(open_), " (Routh–Hurwitz).")
        elif not factor.threshold:
            yield say("The block is too large for its Routh–Hurwitz conditions to be listed.")
        if factor.threshold and len(factor.coefficients) != 2:
            yield say("As a block of ", F - V, " it is stable exactly when ", factor.threshold, ".")


def _stability(study: "Study", linear: Linearisation, components: Sequence[Component]) -> Stability:
    work, x = study.work, study.once(stability_variable)
    keys = work.model.compartments
    J = Matrix(
        Symbol("J"), keys, keys, FrozenDict({place: work.abbreviated(e) for place, e in linear.full.items()})
    )
    factors = [
        f
        for block, inside in blocks_of(keys, linear.full)
        for f in _factors(study, block, inside, components)
    ]
    steps, growth = list(_steps(work, J, x, factors)), None
    if components and all(condition.holds for condition in study.r0.conditions):
        below, above = (Comparison(study.r0.name, relation, S.One) for relation in ("<", ">"))  # type: ignore[arg-type]
        fixed = " among states with the same totals" if linear.dependent else ""
        stable = say("So the disease-free state is locally asymptotically stable", fixed, " if ", below)
        steps.append(say(stable, ", and unstable if ", above, " (", Cite("next-generation"), ")."))
    if not work.unvalued(J.entries.values()):
        leading = Spectrum(linear.kept, linear.reduced(linear.kept)).leading(work.floats)
        if np.isfinite(leading):
            growth = leading.real
            steps.append(
                say("At the model's values the leading eigenvalue is ", eigenvalue_sentence(leading), ".")
            )
    return Stability(x, tuple(factors), J, growth, steps=tuple(steps), scope=work.scope)


def disease_free_stability(study: "Study") -> Stability:
    return _stability(study, study.linearisation, study.r0.components)


def stability_at(study: "Study", state: Mapping[Symbol, Expr]) -> Stability:
    """At any state. A compartment that is not given stays a symbol."""
    return _stability(study, Linearisation(study.work, study.flows, study.work.at(state)), ())


def characteristic_polynomial(stability: Stability) -> Expr:
    if any(factor.formula is None for factor in stability.factors):
        raise TooLarge("the characteristic polynomial is too long to write")
    return Mul(*(factor.formula.expression for factor in stability.factors if factor.formula))
