"""Non-negative solutions and invariant regions: on each edge, the flow must not point outward."""

from sympy import Add, S

from derivations.findings import check_possible, complete, refuted, supported, verified
from derivations.reading import Reading
from derivations.verdicts import Finding, Verdict
from symbolic.algebra.calculus import gradient
from symbolic.algebra.exact import Exact
from symbolic.algebra.thresholds import both
from symbolic.expressions.conditions import Comparison, Condition
from symbolic.steps import Items, say


def nonnegative(r: Reading, when: Condition) -> Finding:
    r.state = "any"
    check_possible(r, given := r.given(when))
    holds = verified("boundary flow", say("No rate is negative when its compartment is empty."))
    if r.study.flows.nonnegative:
        return holds
    for x, rate in r.model.equations.items():
        decision = r.work.prover.decide(
            Comparison(r.chain.substitute([rate], {x: S.Zero})[0], ">=", S.Zero), given
        )
        if decision.counterexample is not None:
            return refuted(
                r, "counterexample", {**decision.counterexample, x: S.Zero}, say(x, " falls below zero")
            )
        holds = holds if decision.holds else supported("a state that leaves the orthant")
    return holds


def invariant(r: Reading, when: Condition) -> Finding:
    if (
        not r.part["region"]
        or len(region := r.condition("region")) != 1
        or any(c.relation == "=" for c in region[0])
    ):
        raise r.part.error(
            "region",
            "this theorem needs a region",
            'Give inequalities joined by `and`, as in region = "N <= Lambda/mu".',
        )
    if (finding := nonnegative(r, when)).verdict == Verdict.REFUTED:
        return finding
    edges, reasons = [c.map(r.fixed) for c in region[0]], []
    for edge in edges:
        slopes = gradient(r.chain, edge.margin, r.model.compartments)
        inward = Add(*(slope * r.model.equations[x] for x, slope in slopes.items()))
        others = (Comparison(c.margin, ">=", S.Zero) for c in edges if c is not edge)
        on_edge = both(r.given(when), ((Comparison(edge.left, "=", edge.right), *others),))
        decision = r.work.prover.decide(Comparison(inward, ">=", S.Zero), on_edge)
        if (point := decision.counterexample) is not None:
            speed = Exact(r.chain.definitions, complete(r, point)).value(-inward) or 0.0
            return refuted(
                r,
                "counterexample",
                point,
                say("A solution crosses the edge of ", edge, " outward, at the rate ", speed, ","),
            )
        if not decision.holds:
            return supported("a state on the edge that leaves the region")
        reasons.append(
            say("On the edge of ", edge, " the flow does not point outward: ", decision.reason, ".")
        )
    if finding.verdict != Verdict.VERIFIED:
        return finding
    return verified(
        "boundary flow",
        say("On no edge of the region does the flow point outward."),
        [Items((finding.explanation, *reasons))],
    )
