"""The next-generation matrices F and V at an equilibrium, and the reproduction number."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from math import gcd
from typing import Any

from flint import fmpq

from derivations.checker import expressions as ex
from derivations.checker import signs
from derivations.checker.algebra import Algebra, simplified, vanishes
from derivations.checker.conditions import defined, nonnegative
from derivations.checker.domain import Domain
from derivations.checker.errors import demand
from derivations.checker.expressions import ONE, ZERO, Node, Substitution, add, derivative, number
from derivations.checker.matrices import (
    Matrix,
    Vector,
    blocks,
    characteristic,
    negated,
    part,
    reached,
    solve,
    sparse,
)
from derivations.checker.model import System
from derivations.checker.spectra import require_m_matrix
from derivations.checker.terms import terms


@lru_cache(maxsize=1024)
def _is_part_of(share: Node, rate: Node) -> bool:
    """Whether each kind of term in `share` is one of the equation's, in no greater amount."""
    algebra = Algebra([share, rate])
    amounts: dict[str, list[Any]] = defaultdict(lambda: [0, 0, 0])  # the losses, the gains, and the share
    for node in (rate, share):
        for ratio in map(algebra, terms(node)):
            if not ratio.above.is_zero():
                (top, above), (bottom, below) = ratio.above.primitive(), ratio.below.primitive()
                sign = 1 if above.leading_coefficient() > 0 else -1
                place = 2 if node is not rate else int(sign > 0)
                amounts[f"{sign * above} / {below}"][place] += sign * fmpq(top, bottom)
    return share is rate or all(lost <= taken <= gained for lost, gained, taken in amounts.values())


def _is_usual(system: System, infected: list[Node], x: Node, share: Node) -> bool:
    """Whether F holds every gain by contact, and no loss but those that lessen one of its gains.

    A contact involves an uninfected class, or is lessened by a term of higher order, as in b*I*(1 - I). A class that
    something else feeds may have its own growth in V.
    """
    healthy, others = Substitution(dict.fromkeys(infected, ZERO)), {*system.states} - {*infected}

    def is_first_order(term: Node) -> bool:
        return not all(vanishes(healthy(derivative(term, y))) for y in infected if term.uses([y]))

    gains = [t for t in terms(share) if t.sign != signs.NEGATIVE]
    for loss in (t for t in terms(share) if t.sign == signs.NEGATIVE and is_first_order(t)):
        if not (loss.uses(others) or any(gain.variables <= loss.variables for gain in gains)):
            return False
    whole = terms(system.rates[x])
    left = [t for t in whole if t.sign != signs.NEGATIVE and is_first_order(t)]
    left = [t for t in left if not any(vanishes(t - gain) for gain in gains)]
    higher = [t for t in whole if t.sign == signs.NEGATIVE and not is_first_order(t)]
    own = [t for t in left if t.uses([x]) and any(not other.uses([x]) for other in left)]
    lessened = (t for t in left if t not in own and any(t.variables <= h.variables for h in higher))
    return not (any(t.uses(others) for t in left) or any(lessened))


def _largest_root(coefficients: list[Node]) -> Node | None:
    """The Perron root, from 1, a_1, ..., a_n. It has a closed form if the polynomial is at most quadratic in a
    power of z, once the roots at zero are divided out. None means that it has none.
    """
    present = {k: a for k, a in enumerate(coefficients) if k and not vanishes(a)}
    if not present:
        return ZERO
    step = gcd(*present)
    if max(present) == step:
        return ex.power(-present[step], number(fmpq(1, step)))
    if max(present) == 2 * step:
        b, c = present[step], present[2 * step]
        return ex.power(ex.HALF * (ex.power(b**2 - number(4) * c, ex.HALF) - b), number(fmpq(1, step)))
    return None


@dataclass(frozen=True)
class Component:
    """An irreducible block of F*V^-1, in the classes where new infections arrive, and its Perron root."""

    rows: list[Node]
    matrix: Matrix
    root: Node


class Generation:
    """`new` gives the rate of new infections in each class. `existence` is what R0 needs to be defined."""

    def __init__(
        self, system: System, point: Vector, infected: list[Node], new: Vector, generic: Domain
    ) -> None:
        self.infected, healthy = infected, Substitution(dict.fromkeys(infected, ZERO))
        self.system, self.new, rates = system, new, {x: system.rates[x] for x in infected}
        self.existence = system.smooth_at(rates.values(), point)
        for x, share in new.items():
            demand(x in rates and vanishes(healthy(share)), f"{x.name} has new infections without infection")
        own = system.smooth_at(new.values(), point)
        generic.given(*self.existence).require(own, "the new infections are smooth at the equilibrium")
        self.J, self.F = system.slopes(rates, infected, point), system.slopes(new, infected, point)
        net = {place: simplified(entry - self.J.get(place, ZERO)) for place, entry in self.F.items()}
        self.V = sparse((negated(self.J) | net).items())
        rows = [x for x in infected if any(place[0] is x for place in self.F)]
        leading = reached((y for _, y in self.F), self.V)  # these lead to a class that infects
        # With the classes that new infections reach, they form a diagonal block of F - V that holds all of R0.
        self.cycling = [x for x in infected if x in leading & reached(rows, ((y, x) for x, y in self.V))]
        times = {y: solve(self.cycling, part(self.V, self.cycling), {y: ONE}) for y in rows}
        pairs = ((x, y) for x in rows for y in rows)
        K = sparse(((x, y), add(self.F.get((x, z), ZERO) * t for z, t in times[y].items())) for x, y in pairs)
        self.components = [
            self._component(block, part(K, block)) for block in blocks(rows, K) if part(K, block)
        ]
        self.r0 = reduce(ex.maximum, [c.root for c in self.components] or [ZERO])
        self.existence += defined([*self.F.values(), *self.V.values(), self.r0])

    def _component(self, rows: list[Node], matrix: Matrix) -> Component:
        coefficients = characteristic(rows, matrix)
        if (root := _largest_root(coefficients)) is None:
            self.existence += map(nonnegative, matrix.values())  # else it need not have a Perron root
            root = ex.perron(*coefficients[:0:-1])
        return Component(rows, matrix, root)

    def require_admissible(self, domain: Domain) -> None:
        """Obligation, for a split that a certificate chose: it is a usual one, or else makes R0 a threshold."""
        losses = {(x, t) for x in self.infected for t in terms(self.system.rates[x])}
        for x, gain in ((x, t) for x, share in self.new.items() for t in terms(share)):
            is_move = any((y, -gain) in losses for y in self.infected if y is not x and gain.uses([y]))
            is_linear = len(gain.variables & {*self.system.states}) == 1
            demand(not (is_move and is_linear), "a move between infected classes is counted as new infection")
        if not all(_is_usual(self.system, self.infected, x, self.new.get(x, ZERO)) for x in self.infected):
            active = [x for x in self.infected if x in self.system.active]
            self.require_regular(domain.given(*self.existence), active)

    def require_regular(self, domain: Domain, keys: Sequence[Node]) -> None:
        """Obligation: on these classes F is non-negative and V is a non-singular M-matrix.

        Then the greatest real part of an eigenvalue of F - V has the sign of R0 - 1 (Varga; van den Driessche and
        Watmough 2002, theorem 2).
        """
        domain.require(map(nonnegative, part(self.F, keys).values()), "no entry of F is negative")
        require_m_matrix(domain, keys, self.V, "V is a non-singular M-matrix")


def new_infections(system: System, written: Vector) -> Vector:
    """A witness for the split. It can only choose among the terms of the equations."""
    for x, share in written.items():
        demand(
            _is_part_of(share, system.rates[x]),
            f"the new infections are not terms of the equation of {x.name}",
        )
    return written
