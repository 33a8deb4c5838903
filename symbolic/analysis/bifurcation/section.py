"""The direction of the bifurcation for each component of R0, after Castillo-Chavez and Song."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from sympy import Expr, S, Symbol

from symbolic.algebra.search import Effort
from symbolic.analysis.bifurcation.centre import Centre
from symbolic.analysis.bifurcation.critical import find_critical
from symbolic.analysis.threshold.next_generation import Component
from symbolic.analysis.turning import Turning, crossing, turning_point
from symbolic.analysis.wording import point_sentence
from symbolic.errors import Unavailable
from symbolic.expressions.conditions import Comparison, Condition, Relation
from symbolic.expressions.tree import leaves, needed, size
from symbolic.frozen import FrozenDict
from symbolic.results import Formula, Result
from symbolic.steps import Cite, Equation, Heading, Partial, Sentence, Step, listing, say

if TYPE_CHECKING:
    from symbolic.study import Study

Way = Literal["forward", "backward", "conditional", "degenerate", "undecided"]
_EFFORT = Effort(2000, 8, 25)
_SHOWN = 24
_MOST_LEAVES = 450
SIGN_OF_A: dict[Way, Relation] = {"forward": "<", "backward": ">"}
A, B = Symbol("a"), Symbol("b")


@dataclass(frozen=True)
class Bifurcation:
    """`direction` is over all values in the ranges. Where it is conditional, `turning` says when a > 0."""

    component: Symbol
    parameter: Symbol
    critical: Formula
    w: Mapping[Symbol, Formula] = field(repr=False)
    v: Mapping[Symbol, Formula] = field(repr=False)
    a: Formula = field(repr=False)
    b: Formula = field(repr=False)
    direction: Way
    turning: Turning | None = None


@dataclass(frozen=True)
class Bifurcations(Result):
    """One for each component of R0 that has one."""

    results: tuple[Bifurcation, ...]

    def __iter__(self) -> Iterator[Bifurcation]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __getitem__(self, index: int) -> Bifurcation:
        return self.results[index]


def centre_of(study: "Study", component: Component, parameter: Symbol | None = None) -> Centre:
    return study.once(_centre, study.r0.components.index(component), parameter)


def _centre(study: "Study", index: int, parameter: Symbol | None) -> Centre:
    component = study.r0.components[index]
    if not study.r0.conditions[3].holds:
        raise Unavailable("condition A4 fails, so R0 = 1 need not be where an eigenvalue crosses zero")
    return Centre(study, component, find_critical(study, component, parameter))


def others_below_one(centre: Centre) -> list[Comparison]:
    others = [c.name for c in centre.study.r0.components if c is not centre.component]
    return [Comparison(other, "<", S.One) for other in centre.at_threshold(others)]


def setting(centre: Centre) -> Condition:
    """Where the theorem applies. Another component matters to a only if it feeds this one, or is fed by it."""
    touched = {*centre.w, *centre.v}
    linked = [
        c.name
        for c in centre.study.r0.components
        if c is not centre.component and touched & {*c.compartments}
    ]
    exists = (c.map(lambda side: centre.at_threshold([side])[0]) for c in centre.work.domain[0])
    return (
        (*centre.critical.needs, *exists, *(Comparison(r, "<", S.One) for r in centre.at_threshold(linked))),
    )


def drivers(centre: Centre) -> list[Symbol]:
    """First the parameters that R0 does not hold, such as a rate of reinfection."""
    definitions = centre.chain.definitions
    inside, linear = leaves([centre.a], definitions), leaves([centre.component.name], definitions)
    vectors = leaves([*centre.w.values(), *centre.v.values()], definitions)
    found = [p for p in centre.work.model.parameters if p in inside]
    return sorted(found, key=lambda p: (p in linear, p in vectors, not centre.chain.bounds(p)[1].is_Rational))


def sign_proof(
    centre: Centre, relation: Relation, given: Condition, thorough: bool = False
) -> Sentence | None:
    """Why a is positive, or negative, for the values that satisfy the condition."""
    prover, claim = centre.work.prover, Comparison(centre.a, relation, S.Zero)
    if thorough or centre.chain.strict_sign(centre.a):
        return prover.proof(claim, given)
    if centre.study.r0.transitions_sound and len(centre.component.channels) > 1:
        loose = Comparison(centre.a_for_any_positive_vectors(), relation, S.Zero)
        if prover.quick_proof(loose):
            return say(
                "the infected entries of ",
                Symbol("w"),
                " and ",
                Symbol("v"),
                " are positive, and that fixes the sign of each term",
            )
    return prover.quick_proof(claim, given)


def _direction(centre: Centre) -> tuple[Way, Sentence]:
    prover, given = centre.work.prover, setting(centre)
    if not centre.chain.strict_sign(centre.a) and centre.chain.is_zero(centre.a):
        return "degenerate", say(
            "Here ",
            Comparison(A, "=", S.Zero),
            " for all values, so second-order terms do not fix the direction.",
        )
    points: dict[Way, Mapping[Symbol, Expr] | None] = {}
    for thorough in (False, True):
        for way, relation in SIGN_OF_A.items():
            hopeful = not thorough or points.get(way) is not None
            if hopeful and (reason := sign_proof(centre, relation, given, thorough)):
                return way, say(
                    "For all values ",
                    Comparison(A, relation, S.Zero),
                    ": ",
                    reason,
                    f". The bifurcation is {way}.",
                )
        for way in SIGN_OF_A if centre.critical.number is None and not thorough else ():
            opposite = Comparison(centre.a, ">=" if way == "forward" else "<=", S.Zero)
            points[way] = prover.counterexample(opposite, given, _EFFORT)
        if points.get("forward") is not None and (backward := points["backward"]) is not None:
            return "conditional", say(
                "The sign of ",
                A,
                " depends on the values. It is positive, for example, at ",
                point_sentence(backward),
                ".",
            )
    return "undecided", say("The sign of ", A, " over all values was neither proved nor seen to change.")


def _hypotheses(centre: Centre) -> Iterator[Step]:
    study, others = centre.study, others_below_one(centre)
    fixed = " With each conserved total fixed, zero" if study.linearisation.dependent else " Zero"
    provided = say(", provided that ", listing(others)) if others else say()
    if all(condition.holds for condition in study.r0.conditions):
        yield say(
            "This block of the Jacobian is irreducible.",
            fixed,
            " is then a simple eigenvalue, and the others have negative real parts",
            provided,
            ".",
        )
    else:
        yield say(
            "The theorem needs zero to be a simple eigenvalue and the others to be stable. "
            "That is so where conditions A1 to A5 hold, which is not proved for all values",
            provided,
            ".",
        )
    for other in others[:_SHOWN]:
        if (value := centre.formula(other.left).value) is not None and value >= 1:
            yield say(
                "At the model's values ",
                other.left,
                " is ",
                value,
                ", so the branch that starts here is unstable whatever its direction.",
            )


def _vector(centre: Centre, letter: str, vector: Mapping[Symbol, Expr]) -> Iterator[Step]:
    for x in [x for x in centre.equations if x in vector][:_SHOWN]:
        name = vector[x] if vector[x].is_Symbol else Symbol(f"{letter}_{x}")
        body = centre.chain.definitions.get(vector[x], vector[x])
        yield Equation(name, body, None if body.is_Integer else centre.formula(body).value)
    if len(vector) > _SHOWN:
        yield say(f"and {len(vector) - _SHOWN} more entries.")


def _coefficients(centre: Centre, found: Bifurcation) -> Iterator[Step]:
    used = needed([centre.a, centre.b], centre.chain.definitions)
    counting = {x: entry for x, entry in centre.v.items() if entry in used or entry.is_Number}
    named = {*centre.w.values(), *centre.v.values()}
    others = [name for name in used if name not in named]
    if len(named) > 2 * _SHOWN or sum(size(used[name]) for name in others) + size(centre.a) > _MOST_LEAVES:
        yield say(
            "The null vectors and the coefficients of ", Cite("centre-manifold"), " are too long to print."
        )
        if found.a.value is not None and found.b.value is not None:
            yield say(
                "At the model's values ", A, " is ", found.a.value, " and ", B, " is ", found.b.value, "."
            )
        return
    yield say("The entries of a right null vector that do not vanish are")
    yield from _vector(centre, "w", centre.w)
    yield say(
        "and those of a left null vector",
        ", as far as they are needed," if len(counting) < len(centre.v) else "",
        " are",
    )
    yield from _vector(centre, "v", counting)
    if bends := list(centre.second_derivatives()):
        yield say("The second derivatives that count, and do not vanish, are")
        yield from (Equation(Partial(Symbol(f"f_{k}"), x, y), entry) for k, x, y, entry in bends)
    yield say("The coefficients of ", Cite("centre-manifold"), " are")
    yield from (Equation(name, f.expression, f.value) for name, f in ((A, found.a), (B, found.b)))


def _steps(centre: Centre, found: Bifurcation, verdict: Sentence) -> Iterator[Step]:
    critical, work = centre.critical, centre.work
    yield say(
        "Take ",
        critical.parameter,
        " as the bifurcation parameter. Then ",
        Comparison(found.component, "=", S.One),
        " at",
    )
    if critical.number is None:
        yield work.equation(critical.name)
    else:
        yield say(
            "a value ",
            critical.name,
            " with no closed form; at the model's values it is ",
            float(critical.number),
            ".",
        )
    if critical.needs:
        yield say("This needs ", listing(critical.needs), ".")
    yield from _hypotheses(centre)
    yield from _coefficients(centre, found)
    yield verdict
    if found.turning:
        yield say("The bifurcation is backward exactly when ", found.turning.positive_when, ", where")
        yield work.equation(found.turning.threshold.expression)
    elif found.direction == "conditional":
        for parameter in drivers(centre)[:6]:
            if near := crossing(work, centre.a, parameter):
                side = " rises above " if near[1] else " falls below "
                yield say("With the other values fixed, it turns backward as ", parameter, side, near[0], ".")
                break
    if found.direction in ("conditional", "undecided") and found.a.value:
        yield say(f"At the model's values it is {'backward' if found.a.value > 0 else 'forward'}.")


def _bifurcation(centre: Centre, steps: list[Step]) -> Bifurcation:
    direction, verdict = _direction(centre)
    turning = None
    if direction == "conditional":
        turning = turning_point(centre.work, centre.a, drivers(centre), setting(centre))
    zero = centre.formula(S.Zero)
    w, v = (
        FrozenDict({x: centre.formula(vector[x]) if x in vector else zero for x in centre.equations})
        for vector in (centre.w, centre.v)
    )
    critical = centre.formula(centre.chain.definitions.get(centre.critical.name, centre.critical.name))
    a, b = centre.formula(centre.a), centre.formula(centre.b)
    found = Bifurcation(
        centre.component.name, centre.critical.parameter, critical, w, v, a, b, direction, turning
    )
    steps += _steps(centre, found, verdict)
    return found


def find_bifurcations(study: "Study", parameter: Symbol | None = None) -> Bifurcations:
    components, definitions = study.r0.components, study.work.chain.definitions
    if parameter:
        components = tuple(c for c in components if parameter in leaves([c.name], definitions))
    steps: list[Step] = []
    found, reasons = [], []
    for component in components:
        if len(study.r0.components) > 1:
            steps.append(Heading(say("At ", Comparison(component.name, "=", S.One))))
        try:
            found.append(_bifurcation(centre_of(study, component, parameter), steps))
        except Unavailable as error:
            reasons.append(str(error))
            steps.append(say(f"There is no result: {error}."))
    if not found:
        raise Unavailable(reasons[0] if reasons else f"R0 does not depend on {parameter or 'any parameter'}")
    return Bifurcations(tuple(found), steps=tuple(steps), scope=study.work.scope)
