"""Equilibria as things to compile: a candidate state for each root, of which the positive ones are kept."""

from collections.abc import Mapping, Sequence
from typing import Any

import mpmath
import numpy as np
from sympy import Add, Dummy, Expr, S, Symbol

from symbolic.analysis.equilibria.section import Branch
from symbolic.expressions.nodes import RealRoot
from symbolic.expressions.tree import needed, substitute, symbols_in
from symbolic.results import Formula, Scope


def _coefficients(polynomial: Expr, variable: Symbol) -> list[Expr]:
    by_power: dict[int, Expr] = {}
    for term in Add.make_args(polynomial):
        coefficient, power = term.as_independent(variable, as_Add=False)
        degree = 0 if power == 1 else int(power.as_base_exp()[1])
        by_power[degree] = by_power.get(degree, S.Zero) + coefficient
    return [by_power.get(degree, S.Zero) for degree in range(max(by_power) + 1)]


def candidates(branch: Branch) -> list[Mapping[Symbol, Formula]]:
    """The branch's state at each real root of its polynomial, from the lowest."""
    if branch.polynomial is None or branch.variable is None:
        return [branch.state]
    scope, coefficients = (
        branch.polynomial.scope,
        _coefficients(branch.polynomial.expression, branch.variable),
    )
    parts = needed([formula.expression for formula in branch.state.values()], scope.definitions)
    definitions, states = dict(scope.definitions), list[Mapping[Symbol, Formula]]()
    own = Scope(scope.model, definitions)
    for index in range(len(coefficients) - 1):
        # Each root gets its own copy of the names that rest on it.
        copies = {branch.variable: Dummy(branch.variable.name)}
        definitions[copies[branch.variable]] = RealRoot(index, *coefficients)
        for name, body in parts.items():
            if not symbols_in(body).isdisjoint(copies) and name not in copies:
                copies[name] = Dummy(name.name)
                definitions[copies[name]] = substitute(body, copies)
        states.append(
            {x: Formula(substitute(f.expression, copies), None, own) for x, f in branch.state.items()}
        )
    return states


def positive_first(states: Sequence[Mapping[Symbol, Any]]) -> tuple[dict[Symbol, Any], ...]:
    """At each point, the states with positive entries in their order, and then states of NaN."""
    precise = any(isinstance(value, mpmath.mpf) for value in states[0].values())
    kept: list[dict[Symbol, Any]] = [
        dict.fromkeys(states[0], mpmath.nan if precise else np.nan) for _ in states
    ]
    count: Any = 0
    for state in states:
        exists = np.all([(value > 0) & (value < np.inf) for value in state.values()], axis=0)
        for place, slot in enumerate(kept):
            slot |= {x: np.where(exists & (count == place), value, slot[x])[()] for x, value in state.items()}
        count = count + exists
    return tuple(kept)
