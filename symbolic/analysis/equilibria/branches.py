"""The equilibria of one face as formulas, and how many of them are positive under a condition."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise, product

from flint import fmpq
from sympy import Expr, S, Symbol

from symbolic.algebra.exact import Exact, precise, real_roots
from symbolic.algebra.ratio import at_most
from symbolic.algebra.systems import Family
from symbolic.algebra.thresholds import both
from symbolic.algebra.tidy import tidy
from symbolic.analysis.equilibria.faces import Face, Faces
from symbolic.analysis.equilibria.forces import Forces
from symbolic.analysis.flows.terms import Term
from symbolic.errors import TooLarge
from symbolic.expressions.conditions import ALWAYS, Comparison, Condition
from symbolic.steps import Sentence, listing, say

_TERMS = 1500
_LARGEST_FACE = 24
_MOST_OPEN_SIGNS = 8
_DEGREES = ("constant", "linear", "quadratic", "cubic")


@dataclass(frozen=True)
class Count:
    """The numbers of positive equilibria that could not be excluded, and why the others were."""

    possible: tuple[int, ...]
    reason: Sentence


def _descartes(signs: Sequence[int | None]) -> set[int]:
    """The possible numbers of positive roots, with multiplicity. None is a sign that is not known."""
    if signs.count(None) > _MOST_OPEN_SIGNS:
        return set(range(len(signs)))
    found: set[int] = set()
    for choice in product(*([1, -1] if sign is None else [sign] for sign in signs if sign != 0)):
        found.update(range(sum(a != b for a, b in pairwise(choice)), -1, -2))
    return found


class Branches:
    """Raises `Unavailable` if the elimination does not succeed."""

    def __init__(self, faces: Faces, terms: Sequence[Term], face: Face) -> None:
        self.work, self.chain, self.face = faces.work, faces.work.chain, face
        if len(face) > _LARGEST_FACE:
            raise TooLarge(f"{len(face)} compartments are too many for an elimination")
        with at_most(_TERMS):
            self.forces = Forces(faces, terms, face)
            self.families, self.assumed = self.forces.solve()
        self._sign = cache(self._sign_of)

    def closed_form(self, family: Family) -> dict[Symbol, Expr] | None:
        """The state in the parameters alone, where the polynomial is linear."""
        if len(family.coefficients) > 2:
            return None
        at = {family.variable: family.roots()[0]} if family.variable else {}
        values = self.chain.substitute(family.values.values(), at)
        return {x: tidy(self.chain, value) for x, value in zip(family.values, values, strict=True)}

    @cached_property
    def candidates(self) -> list[Mapping[Symbol, Expr]]:
        """An expression for each solution that may be real. Which are positive depends on the values."""
        found: list[Mapping[Symbol, Expr]] = []
        for family in self.families:
            if (state := self.closed_form(family)) is not None:
                found.append(state)
                continue
            for root in family.roots():
                name = self.chain.name(root, "r z", 0)
                values = self.chain.substitute(family.values.values(), {family.variable: name})
                found.append(dict(zip(family.values, values, strict=True)))
        return found

    def _sign_of(self, expression: Expr, given: Condition) -> int | None:
        if expression == 0:
            return 0
        if sign := self.chain.strict_sign(expression):
            return sign
        for sign, relation in ((1, ">"), (-1, "<")):
            claim = Comparison(expression, relation, S.Zero)  # type: ignore[arg-type]
            if self.work.prover.quick_proof(claim, given):
                return sign
        return None

    def _unproved(self, family: Family, given: Condition) -> Iterator[Expr]:
        """The values that may fail to be positive at a positive root."""
        on_root = both(given, ((Comparison(family.polynomial, "=", S.Zero),),))
        for value in family.values.values():
            claim = Comparison(value, ">", S.Zero)
            if not any(self.work.prover.quick_proof(claim, condition) for condition in (given, on_root)):
                yield value

    def _count(self, family: Family, given: Condition) -> Count:
        # A state that is positive for every positive force has the sign of the force.
        plain = family.variable and all(self._sign(value, ALWAYS) == 1 for value in family.values.values())
        if not plain and (state := self.closed_form(family)) is not None:
            signs = {x: self._sign(value, given) for x, value in state.items()}
            if negative := [x for x, sign in signs.items() if sign in (0, -1)]:
                return Count((0,), say(negative[0], " would not be positive"))
            if None in signs.values():
                return Count((0, 1), say("there is one solution, and it is positive for some values only"))
            return Count((1,), say("there is one solution, and each of its entries is positive"))
        signs_ = [self._sign(c, given) for c in family.coefficients]
        possible = _descartes(signs_)
        if len(signs_) == 2 and len(possible) == 1:
            reason = say(
                "the force of infection is positive"
                if possible == {1}
                else "the force of infection would be negative"
            )
        else:
            known = [
                f"{_DEGREES[k] if k < 4 else f'degree-{k}'} coefficient is {'positive' if s > 0 else 'negative'}"
                for k, s in enumerate(signs_)
                if s
            ]
            reason = (
                say(listing(f"the {words}" for words in known[::-1]), " (Descartes' rule)")
                if known
                else say("no coefficient keeps its sign")
            )
        if possible != {0} and not plain and any(True for _ in self._unproved(family, given)):
            return Count(
                tuple(range(max(possible) + 1)), say(reason, "; not every root need give a positive state")
            )
        return Count(tuple(sorted(possible)), reason)

    def count(self, given: Condition) -> Count:
        """For parameters in general position; `special` lists what that leaves out."""
        counts = [self._count(family, given) for family in self.families]
        if not counts:
            return Count((0,), say("the equations have no positive solution"))
        totals = {sum(choice) for choice in product(*(count.possible for count in counts))}
        return Count(tuple(sorted(totals)), listing((count.reason for count in counts), "; "))

    def special(self, given: Condition, *, where_positive: bool = False) -> list[Expr]:
        """What the elimination divided by, and is not proved to keep its sign under the condition.

        With `where_positive`, a divisor may vanish where the equations then have no positive solution either.
        """
        doubtful = [expression for expression in self.assumed if not self._sign(expression, given)]
        return [e for e in doubtful if not (where_positive and self._is_harmless(e))]

    def _is_harmless(self, divisor: Expr) -> bool:
        """Whether it is only the constant term of the one polynomial, whose zero is the disease-free state."""
        constants = [family.coefficients[0] for family in self.families if family.variable]
        return len(self.families) == len(constants) == 1 and bool(self._sign(constants[0] / divisor, ALWAYS))

    def excludes(self, exact: Exact) -> bool:
        """Whether there is certainly no positive solution at these values."""
        if not all(
            exact.sign(e) for e in (*self.assumed, *(f.coefficients[-1] for f in self.families if f.variable))
        ):
            return False
        for family in self.families:
            with precise():
                roots = real_roots([exact(c) for c in family.coefficients]) if family.variable else [fmpq(1)]
            for root in (root for root in roots if not root <= 0):
                known = {
                    s: value
                    for s, value in exact.known.items()
                    if s.is_Symbol and s not in self.chain.definitions
                }
                there = Exact(
                    exact.definitions, {**known, **({family.variable: root} if family.variable else {})}
                )
                if not any(there.sign(value) in (0, -1) for value in family.values.values()):
                    return False
        return True
