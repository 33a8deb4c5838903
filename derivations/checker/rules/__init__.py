"""The rules, and which verdict on which claim each can give. A rule returns if all its obligations are met."""

from collections.abc import Callable

from derivations.checker.context import Context
from derivations.checker.rules import (
    bifurcation,
    counting,
    extinction,
    formulas,
    hypotheses,
    regions,
    stability,
    volterra,
)

Rule = Callable[[Context], None]
_STABLE: dict[str, Rule] = {
    "threshold theorem": stability.below_threshold,
    "stable Jacobian": stability.stable_jacobian,
    "extinction": extinction.extinction,
}
_UNSTABLE: dict[str, Rule] = {
    "growth above the threshold": stability.above_threshold,
    "unstable Jacobian": stability.unstable_jacobian,
}
_NOT_STABLE: dict[str, Rule] = {
    **_UNSTABLE,
    "backward at the threshold": bifurcation.backward,
    "line of equilibria": stability.line_of_equilibria,
}
_NOT_GLOBAL: dict[str, Rule] = {**_NOT_STABLE, "another equilibrium": counting.another_equilibrium}
_GLOBAL: dict[str, Rule] = {"extinction": extinction.extinction}
_NONE: dict[str, Rule] = {"no equilibrium": counting.no_equilibrium}
_TWO: dict[str, Rule] = {"two equilibria": counting.two_equilibria}
_UNSTABLE_ONE: dict[str, Rule] = {"unstable equilibrium": counting.unstable_equilibrium}
_VOLTERRA: dict[str, Rule] = {"Volterra function": volterra.attracts}
_INWARD: dict[str, Rule] = {"inward flow": regions.inward_flow}
_OUTWARD: dict[str, Rule] = {"outward flow": regions.outward_flow}

# A subject, or a theorem's name -> the rules that verify it everywhere, and those that refute it at one point.
RULES: dict[str, tuple[dict[str, Rule], dict[str, Rule]]] = {
    "quantity": ({"identity": formulas.identity}, {"counterexample": formulas.difference}),
    "number": ({"digits": formulas.agrees}, {"digits": formulas.disagrees}),
    "statement": (
        {"sign": formulas.statement},
        {"counterexample": formulas.failure, "not real": formulas.not_real},
    ),
    "lyapunov": ({"Lyapunov function": volterra.lyapunov}, {"counterexample": volterra.not_lyapunov}),
    "nonnegative": (_INWARD, _OUTWARD),
    "region_invariant": (_INWARD, _OUTWARD),
    "disease_free_locally_stable": (_STABLE, _NOT_STABLE),
    "disease_free_unstable": (_UNSTABLE, _STABLE),
    "disease_free_globally_stable": (_GLOBAL, _NOT_GLOBAL),
    "disease_free_not_globally_stable": (
        _UNSTABLE | {"line of equilibria": stability.line_of_equilibria},
        _GLOBAL,
    ),
    "not_persistent": (_STABLE, {}),  # a stable disease-free state attracts some positive solutions
    "no_endemic": (_NONE, {"an equilibrium": counting.an_equilibrium}),
    "endemic_exists": ({"existence": counting.exists}, _NONE),
    "endemic_unique": ({"uniqueness": counting.unique}, _NONE | _TWO),
    "endemic_locally_stable": ({"stable equilibria": counting.stable_equilibria, **_VOLTERRA}, _UNSTABLE_ONE),
    "endemic_globally_stable": (_VOLTERRA, _UNSTABLE_ONE | {"rival equilibrium": counting.rival_equilibrium}),
    "forward_bifurcation": (
        {"centre manifold": bifurcation.forward},
        {"centre manifold": bifurcation.backward},
    ),
    "backward_bifurcation": (
        {"centre manifold": bifurcation.backward},
        {"centre manifold": bifurcation.forward, "no branch": bifurcation.no_branch},
    ),
    # Only the analyses state these.
    "condition_A1": ({"condition": hypotheses.nonnegative_f}, {}),
    "condition_A4": ({"condition": hypotheses.self_contained}, {}),
    "condition_A5": ({"condition": hypotheses.stable_without_infection}, {}),
    "bounded": ({"bounded sums": hypotheses.bounded}, {}),
    "limit_sets_within": ({"extreme values": hypotheses.limit_sets_within}, {}),
}
USE_REGION = ("region_invariant", "limit_sets_within")
# What holds of all states holds of those in a region; but a counterexample might lie outside it.
HOLD_IN_ANY_REGION = (
    "no_endemic",
    *(name for name in RULES if name.endswith("_stable") and "not" not in name),
)
