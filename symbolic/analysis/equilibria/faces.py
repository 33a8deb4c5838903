"""Which compartments can be filled together at an equilibrium, and the equations on each such face."""

from collections.abc import Collection, Iterable, Mapping
from functools import cache

from sympy import Add, Expr, S, Symbol

from symbolic.algebra.graph import edges_of
from symbolic.analysis.flows.check import FlowCheck
from symbolic.expressions.tree import symbols_in
from symbolic.model.model import Model
from symbolic.workspace import Workspace

Face = tuple[Symbol, ...]  # the compartments that are not empty
_MOST_FACES = 80
_CLOSURE_WORK = 200_000  # closures times the number of compartments squared


class Restriction:
    """Expressions with only `filled` compartments left, and the varying definitions written out."""

    def __init__(self, model: Model, filled: Collection[Symbol], *, keep_totals: bool = False) -> None:
        self.model, self.filled, self._keep_totals = model, filled, keep_totals
        self.of, self.vanishes = cache(self._of), cache(self._vanishes)

    def _varies(self, node: Expr) -> bool:
        return any(symbol in self.model.states_in for symbol in symbols_in(node))

    def _of(self, node: Expr) -> Expr:
        if not self._varies(node):
            return node
        if node.is_Symbol:
            if node in self.model.definitions:
                body = self.model.definitions[node]
                is_total = body.is_Add and all(x in self.model.equations for x in body.args)
                return node if self._keep_totals and is_total and self.of(body) != 0 else self.of(body)
            return node if node in self.filled else S.Zero
        args = [self.of(arg) for arg in node.args]
        if args[0] == 0 and node.is_Pow and not node.exp.is_Number:
            return S.Zero
        return S.Zero if node.is_Mul and 0 in args else node.func(*args)

    def _vanishes(self, node: Expr) -> bool:
        """The same as `of(node) == 0`, mostly without building anything."""
        if node in self.model.equations:
            return node not in self.filled
        if not self._varies(node):
            return bool(node == 0)
        if node.is_Symbol:
            return self.vanishes(self.model.definitions[node])
        if node.is_Mul:
            return any(map(self.vanishes, node.args))
        if node.is_Add and all(map(self._varies, node.args)):
            return all(map(self.vanishes, node.args))
        if node.is_Pow and node.exp.is_Rational:
            return bool(node.exp > 0) and self.vanishes(node.base)
        return bool(self.of(node) == 0)


class Faces:
    """`totals` maps the members of each conserved population to its size."""

    def __init__(self, work: Workspace, flows: FlowCheck, totals: Mapping[Face, Expr]) -> None:
        self.work, self.model, self.totals = work, work.model, totals
        self.active = [x for x in self.model.compartments if x not in flows.inert]
        # In a closed population, a class that only collects would drain the others.
        self._sinks = [
            x for p in flows.populations if p.conserved for x in p.compartments if x in flows.inert
        ]
        self._users = edges_of(
            (y, x)
            for x in self.active
            for y in frozenset().union(
                *(self.model.states_in.get(s, ()) for s in symbols_in(self.model.equations[x]))
            )
        )

    def closure(self, filled: Iterable[Symbol], new: Iterable[Symbol]) -> frozenset[Symbol]:
        """With all that then gains something. Only the users of `new` need a look."""
        found, waiting = {*filled, *new}, list(new)
        while waiting:
            here = Restriction(self.model, frozenset(found))
            asked = {x for y in waiting for x in self._users.get(y, ()) if x not in found}
            waiting = [x for x in asked if not here.vanishes(self.model.equations[x])]
            found.update(waiting)
        return frozenset(found)

    def _can_rest(self, filled: frozenset[Symbol]) -> bool:
        here = Restriction(self.model, filled)
        if any(filled.isdisjoint(members) and total != 0 for members, total in self.totals.items()):
            return False
        if not all(here.vanishes(self.model.equations[x]) for x in self._sinks):
            return False
        return not any(self.work.chain.strict_sign(here.of(self.model.equations[x])) for x in filled)

    def all(self) -> tuple[list[Face], bool]:
        """The faces, smallest first, and whether there are no more. The fullest one is always among them."""
        empty = Restriction(self.model, ())
        bottom = self.closure((), [x for x in self.active if not empty.vanishes(self.model.equations[x])])
        seen, queue, listed = {bottom}, [bottom], True
        allowed = max(6, _CLOSURE_WORK // len(self.model.compartments) ** 2)
        for filled, x in ((filled, x) for filled in queue for x in self.active if x not in filled):
            if (allowed := allowed - 1) < 0 or len(seen) > _MOST_FACES:
                listed = False
                break
            larger = self.closure(filled, [x])
            queue += [] if larger in seen else [larger]
            seen.add(larger)
        faces = [
            tuple(x for x in self.active if x in filled)
            for filled in {*seen, frozenset(self.active)}
            if self._can_rest(filled)
        ]
        place = {x: index for index, x in enumerate(self.active)}
        return sorted(faces, key=lambda f: (len(f), [place[x] for x in f])), listed

    def balances(self, face: Face, rates: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
        """The rates on a face, with each conserved total in place of the equation that it makes redundant."""
        found = dict(rates)
        for members, total in self.totals.items():
            if present := [x for x in members if x in face]:
                found[present[0]] = total - Add(*present)
        return found


def conserved_totals(flows: FlowCheck, disease_free: Mapping[Symbol, Expr]) -> dict[Face, Expr]:
    return {
        p.compartments: Add(*(disease_free[x] for x in p.compartments))
        for p in flows.populations
        if p.conserved and set(flows.inert).isdisjoint(p.compartments)
    }
