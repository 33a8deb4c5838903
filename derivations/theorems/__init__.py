"""The theorems that a claim can name. A new one is a function and a line in `THEOREMS`."""

from collections.abc import Callable
from functools import partial

from derivations.proposals import Proposal
from derivations.reading import Reading
from derivations.statements import equilibrium
from derivations.theorems import bifurcation, counting, disease_free, endemic, region
from symbolic.errors import suggestion
from symbolic.expressions.conditions import Condition
from symbolic.steps import Sentence, say

# name -> what it asserts, and its check
THEOREMS: dict[str, tuple[str, Callable[[Reading, Condition], Proposal]]] = {
    "nonnegative": ("Solutions that start non-negative stay so", region.nonnegative),
    "region_invariant": ("The region is positively invariant", region.invariant),
    "disease_free_locally_stable": (
        "The disease-free state is locally asymptotically stable",
        disease_free.locally_stable,
    ),
    "disease_free_unstable": ("The disease-free state is unstable", disease_free.unstable),
    "disease_free_globally_stable": (
        "The disease-free state is globally asymptotically stable",
        disease_free.globally_stable,
    ),
    "disease_free_not_globally_stable": (
        "The disease-free state is not globally stable",
        disease_free.not_globally_stable,
    ),
    "not_persistent": ("The infection is not uniformly persistent", disease_free.not_persistent),
    "no_endemic": ("There is no {}", partial(counting.counted, least=0, most=0)),
    "endemic_exists": ("There is at least one {}", partial(counting.counted, least=1, most=None)),
    "endemic_unique": ("There is exactly one {}", partial(counting.counted, least=1, most=1)),
    "endemic_locally_stable": (
        "Each {} is locally asymptotically stable",
        endemic.locally_stable,
    ),
    "endemic_globally_stable": (
        "Each {} attracts all positive solutions",
        endemic.globally_stable,
    ),
    "forward_bifurcation": (
        "The bifurcation at the threshold is forward",
        partial(bifurcation.direction, way="forward"),
    ),
    "backward_bifurcation": (
        "The bifurcation at the threshold is backward",
        partial(bifurcation.direction, way="backward"),
    ),
}


def check_theorem(r: Reading) -> Proposal:
    if (name := r.part["theorem"]) not in THEOREMS:
        raise r.part.error("theorem", f"there is no theorem {name}", suggestion(name, THEOREMS))
    return THEOREMS[name][1](r, r.condition("when"))


def theorem_words(r: Reading) -> Sentence:
    return say(THEOREMS[r.part["theorem"]][0].format(equilibrium(r)))
