"""Each derived result against a numeric route that shares no algebra with it."""

import numpy as np
import pytest
import sympy

from symbolic.algebra.floats import Floats
from symbolic.errors import Unavailable
from tests.support import floats, jacobian, random_values, right_hand_side


class Oracle:
    def __init__(self, study, seed=0):
        self.study, self.model = study, study.model
        self.f, self.own = right_hand_side(self.model), floats(self.model.values)
        self.random = np.random.default_rng(seed)
        self.infected = [self.model.compartments.index(x) for x in self.model.infected]

    def at(self, values):
        return Floats(self.study.work.chain.definitions, {p: np.float64(v) for p, v in values.items()})

    def vector(self, formulas, values):
        at = self.at(values)
        return np.array([float(at(formulas[x].expression)) for x in self.model.compartments])

    def points(self, count=3):
        return [self.own, *(random_values(self.model, self.random) for _ in range(count))]

    def linearised(self, values):
        state = self.vector(self.study.disease_free.state, values)
        return state, jacobian(self.f, state, values)

    def conserved(self, state, values):
        """Rows c with c.f = 0 everywhere."""
        scale = np.abs(state).max()
        rates = np.array([self.f(self.random.uniform(0.1, 1, len(state)) * scale, values) for _ in range(40)])
        rates /= np.abs(rates).max(axis=1, keepdims=True)
        _, sizes, rows = np.linalg.svd(rates)
        return rows[sizes < 1e-11 * sizes[0]]

    def r0(self):
        r0 = self.study.r0
        for values in self.points():
            at, (state, J) = self.at(values), self.linearised(values)
            assert np.abs(self.f(state, values)).max() <= 1e-9 * np.abs(J).max() * np.abs(state).max()
            F, V = (np.array([[float(at(e)) for e in row] for row in m.tolist()]) for m in (r0.F, r0.V))
            block = J[np.ix_(self.infected, self.infected)]
            np.testing.assert_allclose(F - V, block, rtol=1e-8, atol=1e-11 * np.abs(block).max())
            radius = np.abs(np.linalg.eigvals(F @ np.linalg.inv(V))).max()
            assert float(at(r0.name)) == pytest.approx(radius, rel=1e-6)
            if r0.transitions_sound and abs(radius - 1) > 1e-6:
                assert (radius > 1) == (np.linalg.eigvals(block).real.max() > 0)

    def factors(self):
        stability = self.study.stability
        for values in self.points(1):
            J, x = self.linearised(values)[1], self.random.uniform(1, 2)
            at = self.at({**values, stability.variable: x})
            product = np.prod([at(factor.formula.expression) for factor in stability.factors])
            assert product == pytest.approx(np.linalg.det(x * np.eye(len(J)) - J), rel=1e-7)
            for factor in (f for f in stability.factors if f.conditions and f.coefficients[-1] != 0):
                roots = np.roots([float(at(c)) for c in factor.coefficients])
                assert all(at(c.margin) > 0 for c in factor.conditions) == (roots.real.max() < 0)

    def indices(self):
        sensitivity, name = self.study.sensitivity, self.study.r0.name
        for values in self.points(2):
            parts = sorted(float(self.at(values)(c.name)) for c in self.study.r0.components)
            if len(parts) > 1 and parts[-1] - parts[-2] < 1e-4 * parts[-1]:
                continue
            for p, index in sensitivity.indices.items():
                up, down = (np.log(self.at({**values, p: values[p] * (1 + h)})(name)) for h in (1e-6, -1e-6))
                assert self.at(values)(index.expression) == pytest.approx(
                    (up - down) / 2e-6, abs=1e-6, rel=1e-5
                ), p
            for part, table in sensitivity.parts.items():
                for p, found in table.items():
                    value = self.at(values)(found.index.expression)
                    assert found.sign != (
                        "negative" if value > 1e-12 else "positive" if value < -1e-12 else ""
                    ), p
                    if found.turning and abs(value) > 1e-9:
                        assert (self.at(values)(found.turning.positive_when.margin) > 0) == (value > 0)
                    if found.limit and found.limit.expression != sympy.oo:
                        far = self.at({**values, p: 1e12})(part)  # a square root nears its limit slowly
                        assert self.at(values)(found.limit.expression) == pytest.approx(
                            far, rel=1e-3, abs=2e-3
                        ), p

    def branch(self, one, values):
        """The change of the parameter along the branch of equilibria, per unit of w."""
        state, _ = self.linearised(values)
        w, p = self.vector(one.w, values), one.parameter
        v, totals = self.vector(one.v, values), self.conserved(state, values)
        step = 1e-6 * np.abs(state).max() / np.abs(w).max()
        x, moved = state + step * w, dict(values)
        for _ in range(12):
            by_p = self.f(x + 0j, {**moved, p: moved[p] + 1e-30j}).imag / 1e-30
            rows = np.block(
                [
                    [jacobian(self.f, x, moved), by_p[:, None]],
                    [np.vstack([v, totals]), np.zeros((1 + len(totals), 1))],
                ]
            )
            gaps = np.concatenate([self.f(x, moved), [v @ (x - step * w)], totals @ (x - state)])
            sizes = np.abs(rows).max(axis=0)
            change = np.linalg.lstsq(rows / sizes, -gaps, rcond=None)[0] / sizes
            x, moved[p] = x + change[:-1], moved[p] + change[-1]
        return (moved[p] - values[p]) / step, step

    def bifurcations(self):
        try:
            found = self.study.bifurcations
        except Unavailable:
            return 0
        checked = 0
        for one, values in ((one, values) for one in found for values in self.points(2)):
            if (
                one.critical.expression.is_Symbol
                and one.critical.expression not in one.critical.scope.definitions
            ):
                if values is not self.own:
                    continue
                values = {**values, one.critical.expression: one.critical.value}
            values = {**values, one.parameter: float(self.at(values)(one.critical.expression))}
            at, p = self.at(values), self.model.parameters[one.parameter]
            if not p.lower < values[one.parameter] < p.upper or abs(at(one.component) - 1) > 1e-9:
                continue
            if any(at(c.name) > 0.99 for c in self.study.r0.components if c.name != one.component):
                continue
            J, w, v = self.linearised(values)[1], self.vector(one.w, values), self.vector(one.v, values)
            assert (
                np.abs(J @ w)
                <= 1e-8 * (np.abs(J) @ np.abs(w)) + 1e-13 * (1 + np.abs(J).max()) * np.abs(w).max()
            ).all()
            assert (
                np.abs(v @ J)
                <= 1e-8 * (np.abs(v) @ np.abs(J)) + 1e-13 * (1 + np.abs(J).max()) * np.abs(v).max()
            ).all()
            a, b = float(at(one.a.expression)), float(at(one.b.expression))
            slope, step = self.branch(one, values)
            assert slope == pytest.approx(
                -a / (2 * b), rel=2e-2, abs=1e-9 * abs(values[one.parameter]) / step
            )
            assert one.direction != ("forward" if a > 0 else "backward")
            if one.turning:
                assert (at(one.turning.positive_when.margin) > 0) == (a > 0)
            checked += 1
        return checked

    def equilibria(self):
        found, at = self.study.equilibria, self.at(self.own)
        states = [np.array(list(e.state.values())) for e in found.at_values]
        for equilibrium, state in zip(found.at_values, states, strict=True):
            J = jacobian(self.f, state, self.own)
            assert state.min() >= 0
            assert (np.abs(self.f(state, self.own)) <= 1e-9 * (np.abs(J) @ state) + 1e-12).all()
            roots = np.linalg.eigvals(J)
            roots = roots[np.argsort(np.abs(roots))][len(self.conserved(states[0], self.own)) :]
            if abs(roots.real.max()) > 1e-9:
                assert equilibrium.stable == (roots.real.max() < 0)
        for branch in found.branches if found.complete else ():
            filled = [x in branch.compartments for x in self.model.compartments]
            here = [state for state in states if list(state > 0) == filled]
            for condition, count in branch.counts:
                if all(at(c.margin) > 0 for c in condition[0]):
                    assert len(here) in count.possible
            if branch.polynomial is None and all((f.value or 0) > 0 for f in branch.state.values()):
                closed = [branch.state[x].value if x in branch.state else 0 for x in self.model.compartments]
                assert any(np.allclose(closed, state, rtol=1e-8, atol=0) for state in here)
        for number in self.study.invasion.numbers:
            here = [
                s for s in states if list(s > 0) == [x in number.residents for x in self.model.compartments]
            ]
            rows = [self.model.compartments.index(x) for x in number.invaders]
            growth = [
                np.linalg.eigvals(jacobian(self.f, s, self.own)[np.ix_(rows, rows)]).real.max() for s in here
            ]
            assert [value > 1 for value in number.values] == [rate > 0 for rate in growth]

    def lyapunov(self):
        """The derived functions must fall, and a proof of global stability must leave no other equilibrium."""
        found = self.study.global_stability
        if found.disease_free_when is None:
            return
        if self.study.r0.value < 1:
            assert [e.stable for e in self.study.equilibria.at_values] == [True]
        for values in self.points(4):
            if self.at(values)(self.study.r0.name) >= 1:
                continue
            state = self.linearised(values)[0] * self.random.uniform(0.5, 0.9)
            state[self.infected] = self.random.uniform(0, 0.01 * state[state > 0].min(), len(self.infected))
            there = self.at({**values, **dict(zip(self.model.compartments, state, strict=True))})
            if all(c.relation == "<=" and there(c.margin) >= 0 for c in found.region):
                function = found.disease_free_functions[0].expression
                weights = np.array([float(there(function.diff(x))) for x in self.model.compartments])
                assert weights.min() >= 0 and weights @ self.f(state, values) <= 0

    def everything(self):
        for check in (self.r0, self.factors, self.indices, self.bifurcations, self.equilibria, self.lyapunov):
            check()
