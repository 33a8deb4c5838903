"""A model at one set of parameter values, by finite differences, root finding and integration."""

from functools import cached_property
from itertools import pairwise

from scipy.integrate import solve_ivp

from tests.campaign.arithmetic import (
    ONE,
    TIE,
    ZERO,
    Outside,
    Scope,
    Undefined,
    Unknown,
    growth,
    mp,
    number,
    positive_point,
    root,
    sign,
    trace,
)

STEP = number("1e-110")
NOISE = number("1e-95")  # what a forward difference leaves of a derivative that is zero
NEAR = number("1e-50")  # how close to its ends a curve of equilibria is followed


def quotient(after, before):
    slope = (after - before) / STEP
    return slope if abs(slope) > NOISE else ZERO


class System:
    def __init__(self, model, values):
        self.model, self.values = model, values

    def scope(self, state):
        return Scope(self.values | state, self.model.definitions)

    def rates(self, state):
        scope = self.scope(state)
        return {x: scope(rate) for x, rate in self.model.equations.items()}

    def state(self, formulas, **known):
        scope = self.scope(dict.fromkeys(self.model.equations, ZERO) | known)
        for x, formula in formulas.items():
            scope.values[x] = scope(formula)
        return {x: scope.values[x] for x in self.model.equations}

    def at_rest(self, state):
        """What the generator says is an equilibrium is not taken on trust."""
        rates, size = self.rates(state), 1 + max(*state.values(), *self.values.values())
        assert all(abs(rates[x]) < TIE * size**3 for x in self.model.classes), "not an equilibrium"
        return state

    def derivatives(self, expressions, names, state):
        here = self.scope(state)
        before = [here(text) for text in expressions]
        moved = [self.scope(state | {x: state[x] + STEP}) for x in names]
        return mp.matrix(
            [[quotient(s(text), b) for s in moved] for text, b in zip(expressions, before, strict=True)]
        )

    def jacobian(self, state, names):
        return self.derivatives([self.model.equations[x] for x in names], names, state)

    @cached_property
    def disease_free(self):
        return self.at_rest(self.state(self.model.disease_free))

    @cached_property
    def F(self):
        new = [self.model.new_infections.get(x, "0") for x in self.model.infected]
        return self.derivatives(new, self.model.infected, self.disease_free)

    @cached_property
    def V(self):
        return self.F - self.jacobian(self.disease_free, self.model.infected)

    @cached_property
    def r0(self):
        """F has at most two rows that are not zero, so two traces give the eigenvalues that are not."""
        try:
            generation = self.F * self.V**-1
        except ZeroDivisionError:
            raise Outside from None
        first = trace(generation)
        if len(self.model.new_infections) == 1:
            return first
        return (first + mp.sqrt(abs(2 * trace(generation * generation) - first**2))) / 2

    def growth(self, state):
        names = self.model.classes
        if not self.model.total:
            return growth(self.jacobian(state, names))
        # On a fixed total the first class is what the others leave.
        full, rest = self.jacobian(state, names), range(1, len(names))
        return growth(mp.matrix([[full[i, j] - full[i, 0] for j in rest] for i in rest]))

    def on_curve(self, x):
        return self.state(self.model.curve.state, x=x)

    def excess(self, x):
        """The rate per head of the first infected class, along the curve."""
        state, first = self.on_curve(x), self.model.infected[0]
        return self.scope(state)(self.model.equations[first]) / state[first]

    @cached_property
    def curve_end(self):
        def room(x):
            return self.scope(self.on_curve(x) | {"x": x})(self.model.curve.room)

        return root(room, NEAR, 1 / NEAR) if room(NEAR) > 0 else None

    def crossings(self):
        if self.curve_end is None:
            return
        low, high = self.curve_end * NEAR, self.curve_end * (1 - NEAR)
        kinks = [x for x in map(self.scope({}), self.model.curve.kinks) if low < x < high]
        for left, right in pairwise([low, *kinks, high]):
            signs = {sign(self.excess(left)), sign(self.excess(right))}
            if 0 in signs:
                raise Unknown
            if len(signs) == 2:
                yield root(self.excess, left, right)
            elif (
                signs == {-1} and self.model.curve.hump and (top := positive_point(self.excess, left, right))
            ):
                yield root(self.excess, left, top)
                yield root(self.excess, top, right)

    @cached_property
    def endemic(self):
        """Every equilibrium that holds infection."""
        if self.model.curve:
            return [self.at_rest(self.on_curve(x)) for x in self.crossings()]
        if not self.model.candidates:
            raise Unknown
        try:
            states = [self.state(formulas) for formulas in self.model.candidates]
        except Undefined:
            raise Unknown from None
        if sign(states[0]["S"], states[1]["S"]) == 0:
            raise Unknown  # strains that are equally fit may rest anywhere on a line
        feasible = [s for s in states if all(sign(value) >= 0 for value in s.values())]
        return [self.at_rest(s) for s in feasible if any(sign(s[x]) for x in self.model.infected)]

    def direction(self):
        """At R0 = 1: 1 if a little infection grows, so that the bifurcation is backward, -1 if it fades."""
        if not self.model.curve or self.curve_end is None:
            raise Unknown
        found = sign(self.excess(self.curve_end * NEAR))
        if not found:
            raise Unknown
        return found

    def final(self, end):
        names = list(self.model.equations)

        def rates(_, state):
            found = self.rates({x: max(number(float(y)), ZERO) for x, y in zip(names, state, strict=True)})
            return [float(found[x]) for x in names]

        start = [float(self.model.initial[x]) for x in names]
        solution = solve_ivp(rates, (0, float(end)), start, method="DOP853", rtol=1e-9, atol=1e-11)
        if not solution.success:
            raise Unknown
        return {x: ONE * float(y) for x, y in zip(names, solution.y[:, -1], strict=True)}
