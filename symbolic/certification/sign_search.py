"""The search for a sign proof: depth first, straying ever more often from the most promising step."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import Any

from derivations.checker import signs
from derivations.checker.branch import Branch, Contradiction
from derivations.checker.conditions import Formula, axioms, formulas, fragile_parts
from derivations.checker.errors import Rejected, TooLarge
from derivations.checker.expressions import Node
from derivations.checker.sign_proofs import apply
from symbolic.certification import moves
from symbolic.certification.moves import Step
from symbolic.certification.samples import satisfying_points
from symbolic.certification.squares import contradictions

Proof = list[Step]
_MOST_STRAYS = 3
_DEEPEST = 150
_MOST_LOSSY = 4
_STEP_COST = 40  # in terms of polynomials


class _Spent(Exception):
    """The search has done all the work that it may. Counting work, and not time, keeps it reproducible."""


def _nodes(formula: Formula) -> list[Node]:
    return [comparison.node for case in formula for comparison in case]


def _variables(formula: Formula) -> frozenset[Node]:
    return frozenset().union(*(node.variables for node in _nodes(formula)))


def _is_conditional(formula: Formula) -> bool:
    """Alternatives that are worth opening only once all but one are known to fail."""
    if [[c.signs for c in case] for case in formula] == [[signs.NOT_ZERO], [signs.ZERO]]:
        return True
    return len(formula) > 1 and all(len(case) == 2 and case[0].signs == case[1].signs for case in formula)


class _Search:
    """`goals` and `ignored` hold numbers of hypotheses: those to take last, and those to leave alone."""

    def __init__(
        self, start: Branch, goals: range, ignored: frozenset[int], unwanted: set[Formula], work: int
    ) -> None:
        self.start, self.goals, self.ignored, self.unwanted, self.work = start, goals, ignored, unwanted, work
        inside = frozenset().union(*(_variables(start.hypotheses[k]) for k in goals))
        self.wanted = {k for k, meaning in enumerate(start.algebra.generators) if meaning.uses(inside)}
        self.strayed = False

    def run(self) -> Proof | None:
        try:
            for strays in range(_MOST_STRAYS + 1):
                self.strayed = False
                if (
                    proof := self._from(self.start, self.ignored, strays, (_DEEPEST, _MOST_LOSSY))
                ) or not self.strayed:
                    return proof
        except _Spent:
            pass
        return None

    def _take(
        self, branch: Branch, step: Step, done: frozenset[int], strays: int, left: tuple[int, int]
    ) -> Proof | None:
        """The proof that starts with this step. With `strays` below 0, the step itself must end it."""
        twin = branch.fork()
        self.work -= _STEP_COST
        if self.work < 0:
            raise _Spent
        try:
            opened = self._apply(twin, step)
        except Contradiction:
            return [step]
        except TooLarge:
            self.work -= 100 * _STEP_COST
            return None
        except Rejected:
            return None
        self.work -= sum(len(factor) for listed, _ in twin.facts.values() for factor, _ in listed) // 4
        done |= {step[1]} if step[0] in ("use", "cases") else set()
        if opened is None:
            rest = self._from(twin, done, strays, left)
            return rest and [step, *rest]
        proofs: Any = {key: [] for key in (step[2] if step[0] == "split" else range(len(step[2])))}
        for case, key in opened:
            if not (found := self._from(case, done, strays, left)):
                return None
            proofs[key] = found
        return [[*step[:2], proofs if step[0] == "split" else list(proofs.values())]]

    @staticmethod
    def _apply(branch: Branch, step: Step) -> list[tuple[Branch, Any]] | None:
        """Each case carries its own key in place of a proof."""
        if step[0] == "split":
            return apply(branch, [*step[:2], {key: key for key in step[2]}])
        return apply(branch, step)

    def _from(self, branch: Branch, done: frozenset[int], strays: int, left: tuple[int, int]) -> Proof | None:
        depth, lossy = left
        if strays < 0 or depth == 0:
            return None
        if step := self._certain(branch, done):
            return self._take(branch, step, done, strays, (depth - 1, lossy))
        rank = 0
        for step, kind in self._choices(branch, done):
            if kind == "final":
                if proof := self._take(branch, step, done, -1, left):
                    return proof
                continue
            if kind == "lossy" and not lossy:
                continue
            if rank > 2 * strays:
                self.strayed = True
                break
            after = (depth - 1, lossy - (kind == "lossy"))
            if proof := self._take(branch, step, done, strays - (rank + 1) // 2, after):
                return proof
            rank += 1
        return None

    def _waiting(self, branch: Branch, done: frozenset[int]) -> list[int]:
        return [k for k, f in enumerate(branch.hypotheses) if k not in done and f not in self.unwanted]

    @staticmethod
    def _open(branch: Branch, number: int) -> Step:
        count = len(branch.hypotheses[number])
        return ["use", number] if count == 1 else ["cases", number, list(range(count))]

    def _certain(self, branch: Branch, done: frozenset[int]) -> Step | None:
        """A step that loses nothing."""
        if step := moves.forced(branch):
            return step
        waiting = [k for k in self._waiting(branch, done) if k not in self.goals]
        for number in (k for k in waiting if len(branch.hypotheses[k]) == 1):
            return ["use", number]
        for number in (k for k in waiting if _is_conditional(branch.hypotheses[k])):
            if not any(self._is_possible(branch, case[0]) for case in branch.hypotheses[number][:-1]):
                return self._open(branch, number)
            if (
                sum(self._is_possible(branch, case[0]) for case in branch.hypotheses[number][:3])
                < 2
                < len(branch.hypotheses[number])
            ):
                return self._open(branch, number)
        return None

    @staticmethod
    def _is_possible(branch: Branch, comparison: Any) -> bool:
        try:
            above, below = branch.ratio(comparison.node)
            return bool(signs.times(branch.sign(above), branch.sign(below)) & comparison.signs)
        except (Rejected, Contradiction):
            return False

    def _choices(self, branch: Branch, done: frozenset[int]) -> Iterator[tuple[Step, str]]:
        waiting = self._waiting(branch, done)
        goals = [k for k in waiting if k in self.goals]
        cases = [k for k in waiting if k not in self.goals and not _is_conditional(branch.hypotheses[k])]
        exact, inexact = moves.pivots(branch, True, self.wanted)
        equations = moves.equations(branch)
        yield from ((step, "plain") for step in exact)
        if step := next(chain(moves.products(branch, True), moves.emptiness(branch, equations)), None):
            yield step, "plain"
        if not goals:
            yield from ((step, "final") for step in islice(moves.isolation(branch), 1) if step[0] == "roots")
        yield from ((step, "plain") for step in inexact[:4])
        yield from ((self._open(branch, number), "plain") for number in cases[:1])
        exact, inexact = moves.pivots(branch, False, self.wanted)
        yield from ((step, "plain") for step in exact)
        if goals:
            yield self._open(branch, goals[0]), "plain"
            return
        yield from ((step, "final") for step in self._finishes(branch))
        yield from ((step, "plain") for step in moves.isolation(branch) if step[0] != "roots")
        yield from ((step, "plain") for step in islice(moves.products(branch, False), 1))
        undecided = [
            polynomial for polynomial, known in moves.single_facts(branch) if known != signs.NOT_ZERO
        ]
        last = [
            *islice(moves.slopes(branch, True), 2),
            *islice(moves.remainders(branch), 1),
            *inexact[:2],
            *islice(moves.simplex(branch), 1),
            *inexact[2:],
            *islice(moves.slopes(branch, False), 1),
        ]
        yield from (
            (step, "plain") for step in islice(moves.emptiness(branch, undecided), 1) if len(undecided) > 1
        )
        yield from ((step, "lossy") for step in last)
        yield from (
            (self._open(branch, k), "lossy") for k in waiting if _is_conditional(branch.hypotheses[k])
        )

    def _finishes(self, branch: Branch) -> Iterator[Step]:
        for polynomial, known in moves.single_facts(branch):
            if known != signs.NOT_ZERO and len(polynomial) < 3000:
                self.work -= 4 * len(polynomial)
                for total in contradictions(branch, -polynomial if known & signs.POSITIVE else polynomial):
                    yield ["combine", [[moves.written(branch, factor) for factor in term] for term in total]]


def _related(hypotheses: Sequence[Formula], goals: range) -> set[int]:
    """The hypotheses that share a variable with the goal, however indirectly."""
    variables = [_variables(formula) for formula in hypotheses]
    reach = frozenset().union(*(variables[k] for k in goals))
    while reach and (wider := reach.union(*(own for own in variables if own & reach))) != reach:
        reach = wider
    return {k for k, own in enumerate(variables) if own & reach or not reach or not own}


def _tangents(hypotheses: Sequence[Formula]) -> tuple[set[Formula], set[Formula]]:
    """The axioms that bound exponentials and logarithms: those that most proofs need, and the others."""
    parts = {part for formula in hypotheses for node in _nodes(formula) for part in fragile_parts(node)}
    bounds = [
        [f for f in formulas(axioms(p)) if len(f) == 1 and len(f[0]) == 1]
        for p in parts
        if p.kind in ("exp", "log")
    ]
    signed = [[f for f in own if f[0][0].signs == signs.NOT_NEGATIVE] for own in bounds]
    return {own[0] for own in signed}, {f for own in signed for f in own[1:]}


def _at_once(start: Branch, denial: range) -> Proof | None:
    """Most goals need no fact: their denial contradicts the ranges."""
    branch, proof = start.fork(), list[Step]()
    try:
        for number in denial:
            count = len(start.hypotheses[number])
            proof.append(["use", number] if count == 1 else ["cases", number, [[]] * count])
            if opened := apply(branch, proof[-1]):
                return None
            if opened is not None:
                return proof
    except Contradiction:
        return proof
    except Rejected:
        pass
    return None


@lru_cache(maxsize=2048)
def find_proof(hypotheses: tuple[Formula, ...], goals: int, work: int) -> Proof | None:
    """Steps that show the hypotheses contradictory, or None. The first `goals` of them deny the goal."""
    start, every, denial = Branch(hypotheses), frozenset(range(len(hypotheses))), range(goals)
    upper, lower = _tangents(hypotheses)
    if goals and (proof := _at_once(start, denial)):
        return proof
    if next(satisfying_points(hypotheses, 6), None) is not None:
        return None
    unrelated = every - _related(hypotheses, denial)
    plans = [(unrelated, upper | lower)]
    plans += [(unrelated, lower), (unrelated, upper)] if upper else []
    plans += [(frozenset(), upper | lower)] if unrelated else []
    for ignored, unwanted in plans:
        if proof := _Search(start, denial, ignored, unwanted, work // len(plans)).run():
            return proof
    return None


class Lemmas:
    """Answers the checker's requests for sign proofs, and keeps the answers for the certificate."""

    def __init__(self, work: int) -> None:
        self.work, self.entries = work, list[dict[str, Any]]()

    def __call__(self, what: str, problems: Sequence[tuple[int, tuple[Formula, ...]]]) -> dict[str, Any]:
        for answer, (goals, hypotheses) in enumerate(problems):
            if proof := find_proof(hypotheses, goals, self.work):
                self.entries.append(
                    {"shows": what, "steps": proof} | ({"answer": answer} if problems[1:] else {})
                )
                return self.entries[-1]
        raise Rejected("no proof was found")
