"""Theorems on the disease-free state: local and global stability, and their opposites."""

from contextlib import suppress

from sympy import S

from derivations.findings import Point, check_possible, complete, refuted, supported, undecided, verified
from derivations.reading import Reading
from derivations.theorems.bifurcation import centres, just_below_backward, on_threshold, point_with_sign
from derivations.theorems.hunting import Hunt, state_sentence
from derivations.theorems.hypotheses import threshold_hypotheses
from derivations.verdicts import Finding
from symbolic.algebra.exact import Exact
from symbolic.algebra.floats import floats_at
from symbolic.algebra.search import HARD, QUICK, Effort
from symbolic.algebra.thresholds import both, cases_of
from symbolic.analysis.bifurcation.section import A
from symbolic.analysis.lyapunov.extinction import Extinction
from symbolic.analysis.lyapunov.region import Region
from symbolic.analysis.spectrum import Spectrum, blocks_of, stability_conditions
from symbolic.analysis.wording import eigenvalue_sentence
from symbolic.errors import Unavailable
from symbolic.expressions.conditions import ALWAYS, Comparison, Condition
from symbolic.steps import Cite, Items, Sentence, Step, listing, say
from symbolic.study import Study


def _given(r: Reading, when: Condition) -> Condition:
    if not r.study.disease_free.exact:
        raise Unavailable("the disease-free state is an equilibrium only at the model's values")
    check_possible(r, given := r.given(when))
    return given


def _spectrum(study: Study) -> Spectrum:
    linear = study.linearisation
    return Spectrum(linear.kept, linear.reduced(linear.kept))


def _conditions(study: Study) -> list[Comparison]:
    """All hold exactly when the Jacobian is stable; if one fails strictly, it is unstable."""
    spectrum = study.once(_spectrum)
    blocks = blocks_of(spectrum.keys, spectrum.entries)
    return [
        Comparison(c, ">", S.Zero)
        for block, inside in blocks
        for c in stability_conditions(study.work, block, inside)
    ]


def _r0_at(r: Reading, point: Point) -> Sentence:
    value = Exact(r.chain.definitions, complete(r, point)).value(r.study.r0.name)
    return say() if value is None else say(" with ", r.study.r0.name, " = ", value)


def _holds_when(r: Reading) -> list[Step]:
    below = Comparison(r.study.r0.name, "<", S.One)
    if all(condition.holds for condition in r.study.r0.conditions):
        return [say("It is stable if ", below, ", and unstable if that is reversed.")]
    with suppress(Unavailable):
        linked = [x for component in r.study.r0.components for x in component.compartments]
        spectrum = r.study.once(_spectrum)
        blocks = [
            (b, inside) for b, inside in blocks_of(spectrum.keys, spectrum.entries) if b[0] not in linked
        ]
        needs = [
            Comparison(c, ">", S.Zero)
            for b, inside in blocks
            for c in stability_conditions(r.work, b, inside)
        ]
        if needs := [need for need in needs if not r.work.prover.quick_proof(need)]:
            return [say("Besides ", below, ", stability needs ", listing(needs), ".")]
    return []


def _with_growth(r: Reading, sign: int, given: Condition, effort: Effort) -> Finding | None:
    spectrum = r.study.once(_spectrum)
    wanted = list(spectrum.entries.values())
    point = r.work.prover.search(
        wanted, given, lambda e: spectrum.growth(e) == sign, lambda f: sign * spectrum.instability(f), effort
    )
    if point is None:
        return None
    leading = spectrum.leading(floats_at(r.chain.definitions, complete(r, point)))
    what = say(
        f"The disease-free state is {'unstable' if sign > 0 else 'stable'}",
        _r0_at(r, point),
        ": the leading eigenvalue is ",
        eigenvalue_sentence(leading),
    )
    return refuted(r, "eigenvalues", point, what, _holds_when(r))


def _backward_at_threshold(r: Reading, given: Condition) -> Finding | None:
    """With the threshold itself allowed, a > 0 makes the state unstable there."""
    for centre in centres(r):
        if (
            point := point_with_sign(r, centre, 1, on_threshold(centre, given, loosely=False), HARD)
        ) is not None:
            what = say(
                "At ",
                Comparison(centre.component.name, "=", S.One),
                " the disease-free state is unstable, since ",
                Comparison(A, ">", S.Zero),
                ",",
            )
            return refuted(r, "centre manifold", point, what, _holds_when(r))
    return None


def _local_proof(r: Reading, given: Condition) -> Finding | None:
    hypotheses, obstacle = threshold_hypotheses(r, given)
    below = Comparison(r.study.r0.name, "<", S.One)
    if not obstacle and (reason := r.work.prover.quick_proof(below, given)):
        steps: list[Step] = [
            say("This rests on the threshold theorem of ", Cite("next-generation"), "."),
            Items((*hypotheses, say(below, ": ", reason, "."))),
        ]
        return verified("next-generation theorem", say("Conditions A1 to A5 hold, and ", below, "."), steps)
    with suppress(Unavailable):
        reasons = []
        for claim in r.study.once(_conditions):
            if r.work.prover.seems_false(claim, given) or not (reason := r.work.prover.proof(claim, given)):
                return None
            reasons.append(say(claim, ": ", reason, "."))
        return verified(
            "Routh–Hurwitz",
            say("Each block of the Jacobian meets its stability conditions."),
            [Items(tuple(reasons))],
        )
    return None


def _extinction(study: Study, given: Condition) -> Extinction:
    return Extinction(study, study.once(Region, given))


def _global_proof(r: Reading, given: Condition) -> Finding | Sentence:
    """The proof, or what stands in its way."""
    for condition in dict.fromkeys([ALWAYS, given]):
        if (extinction := r.study.once(_extinction, condition)).obstacle is None:
            break
    else:
        return extinction.obstacle or say()
    claims = [Comparison(s.component.name, "<=" if s.at_threshold else "<", S.One) for s in extinction.stages]
    for claim in claims:
        if r.work.prover.seems_false(claim, given) or not r.work.prover.proof(claim, given):
            return say("the argument needs ", claim)
    hypotheses = Items(tuple(threshold_hypotheses(r, given)[0]))
    steps: list[Step] = [
        *extinction.region.steps(),
        *extinction.steps(),
        say("The hypotheses on the linearisation are these."),
        hypotheses,
    ]
    return verified(
        "Lyapunov function",
        say("A linear Lyapunov function falls to zero whenever ", listing(claims), "."),
        steps,
    )


def _neutral(r: Reading, given: Condition) -> Finding | None:
    settles = r.study.linearisation.uninfected_stability(given)
    return undecided(settles.reason) if r.study.linearisation.neutral else None


def locally_stable(r: Reading, when: Condition) -> Finding:
    given = _given(r, when)
    if found := _local_proof(r, given) or _with_growth(r, 1, given, QUICK):
        return found
    if isinstance(outcome := _global_proof(r, given), Finding):
        return outcome
    return (
        _with_growth(r, 1, given, HARD)
        or _neutral(r, given)
        or _backward_at_threshold(r, given)
        or supported("values with an unstable eigenvalue")
    )


def _instability_proof(r: Reading, given: Condition) -> Finding | None:
    above = Comparison(r.study.r0.name, ">", S.One)
    if r.study.r0.transitions_sound and (reason := r.work.prover.quick_proof(above, given)):
        hypotheses = [
            r.study.r0.conditions[0].sentence,
            say("The matrix of transitions is a non-singular M-matrix."),
            say(above, ": ", reason, "."),
        ]
        steps: list[Step] = [
            say("This rests on the threshold theorem of ", Cite("next-generation"), "."),
            Items(tuple(hypotheses)),
        ]
        return verified(
            "next-generation theorem",
            say("The infected block of the Jacobian is unstable, since ", above, "."),
            steps,
        )
    with suppress(Unavailable):
        failures = [
            Comparison(c.left, "<", S.Zero)
            for c in r.study.once(_conditions)
            if r.chain.strict_sign(c.left) != 1
        ]
        reasons = []
        for case in cases_of(r.chain, given):
            # Of a block's leading minors, the first that is not positive may be any; the others are then no help.
            if not (
                found := next((c for c in failures if r.work.prover.quick_proof(c, (case,))), None)
                or _own_block(r, case)
            ):
                return None
            reasons.append(say("If ", listing(case), ", then ", found, "."))
        return verified(
            "Routh–Hurwitz",
            say("A block of the Jacobian fails its stability conditions."),
            [Items(tuple(reasons))],
        )
    return None


def _own_block(r: Reading, case: tuple[Comparison, ...]) -> Comparison | None:
    """A component above 1 whose own block is sound, whatever the rest of V is like."""
    for component in r.study.r0.components:
        above = Comparison(component.name, ">", S.One)
        if (
            r.study.r0.conditions[0].holds
            and r.study.next_generation.is_sound(component)
            and r.work.prover.quick_proof(above, (case,))
        ):
            return above
    return None


def _attracting_somewhere(r: Reading, given: Condition) -> Finding | None:
    """A point of the condition at which global stability is proved."""
    extinction = r.study.once(_extinction, ALWAYS)
    enough = tuple(
        Comparison(s.component.name, "<=" if s.at_threshold else "<", S.One) for s in extinction.stages
    )
    edges = [
        (*enough[:k], Comparison(c.left, "=", S.One), *enough[k + 1 :])
        for k, c in enumerate(enough)
        if not c.strict
    ]
    if extinction.obstacle or (point := r.work.prover.witness(both(given, (enough, *edges)))) is None:
        return None
    steps: list[Step] = [
        say("It is globally stable whenever ", listing(enough), "."),
        *extinction.region.steps(),
        *extinction.steps(),
    ]
    return refuted(
        r,
        "Lyapunov function",
        point,
        say("The disease-free state is globally stable", _r0_at(r, point), ","),
        steps,
    )


def unstable(r: Reading, when: Condition) -> Finding:
    given = _given(r, when)
    return (
        _instability_proof(r, given)
        or _with_growth(r, -1, given, QUICK)
        or _attracting_somewhere(r, given)
        or _with_growth(r, -1, given, HARD)
        or _neutral(r, given)
        or supported("values with only stable eigenvalues")
    )


def _coexisting(r: Reading, hunt: Hunt, point: Point) -> Finding:
    _, state = hunt.certified(Exact(r.chain.definitions, complete(r, point)))[-1]
    steps: list[Step] = [
        say(
            "Interval arithmetic encloses an equilibrium at ",
            state_sentence(state),
            ". A solution that starts there stays.",
        )
    ]
    if (extinction := r.study.once(_extinction, ALWAYS)).obstacle is None:
        steps.append(
            say(
                "The theorem does hold if ",
                listing(Comparison(s.component.name, "<", S.One) for s in extinction.stages),
                ".",
            )
        )
    return refuted(
        r, "another equilibrium", point, say("An endemic equilibrium exists", _r0_at(r, point), ","), steps
    )


def globally_stable(r: Reading, when: Condition) -> Finding:
    given = _given(r, when)
    if isinstance(outcome := _global_proof(r, given), Finding):
        return outcome
    if found := _with_growth(r, 1, given, QUICK):
        return found
    hunt = Hunt(r, r.study.landscape.endemic)
    point = hunt.with_at_least(1, given, QUICK) or hunt.first_with(1, given, just_below_backward(r, given))
    if point := point or hunt.with_at_least(1, given, hunt.effort):
        return _coexisting(r, hunt, point)
    healthy = tuple(x for x in hunt.land.faces.active if hunt.land.rest[x] != 0)
    several = r.study.once(Region, ALWAYS).not_linear(healthy) and Hunt(r, [healthy]).with_at_least(
        2, given, QUICK
    )
    if several:
        return refuted(
            r, "another equilibrium", several, say("There is a second positive state without infection")
        )
    return (
        _with_growth(r, 1, given, HARD)
        or _neutral(r, given)
        or supported("an endemic equilibrium or an unstable eigenvalue", hunt.effort, outcome)
    )


def not_globally_stable(r: Reading, when: Condition) -> Finding:
    given = _given(r, when)
    return (
        _instability_proof(r, given)
        or _attracting_somewhere(r, given)
        or undecided("neither instability nor global stability was proved")
    )


def not_persistent(r: Reading, when: Condition) -> Finding:
    """A stable disease-free state attracts some positive solutions, which rules persistence out."""
    given = _given(r, when)
    found = _local_proof(r, given) or _global_proof(r, given)
    return (
        found
        if isinstance(found, Finding)
        else undecided(say("the disease-free state is not shown to be stable: ", found))
    )
