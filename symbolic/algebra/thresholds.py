"""Restating comparisons so that maxima and Perron roots give way to rational conditions."""

from collections.abc import Iterable
from itertools import product

from sympy import Expr

from symbolic.algebra.chain import Chain
from symbolic.algebra.matrices import identity_minus, leading_minors
from symbolic.expressions.conditions import Comparison, Condition
from symbolic.expressions.nodes import Maximum, Minimum

_MIRROR = {">": "<", ">=": "<=", "<": ">", "<=": ">=", "=": "="}
_LARGEST_MATRIX = 5
_MOST_EDGES = 4
_MOST_CASES = 256


def both(*conditions: Condition) -> Condition:
    """The condition that all of them hold."""
    return tuple(tuple(dict.fromkeys(c for case in cases for c in case)) for cases in product(*conditions))


def _perron_cases(rows: list[list[Expr]], relation: str) -> Condition:
    """A Perron root is below 1 exactly when the leading minors of I - K are positive."""
    zero = rows[0][0] * 0
    *first, last = leading_minors(identity_minus(rows))
    positive = tuple(Comparison(m, ">", zero) for m in first)
    cases = [(*positive, Comparison(last, _MIRROR[relation], zero))]  # type: ignore[arg-type]
    if relation in (">", ">="):
        cases += [(*positive[:k], Comparison(m, "<=", zero)) for k, m in enumerate(first) if m != 1]
    return tuple(cases)


def restated(chain: Chain, comparison: Comparison) -> Condition:
    """An equivalent condition, without a maximum or a small Perron root on either side where that can be done."""
    for side, relation, other in (
        (comparison.left, comparison.relation, comparison.right),
        (comparison.right, _MIRROR[comparison.relation], comparison.left),
    ):
        while side in chain.definitions and side not in chain.perron:
            side = chain.definitions[side]
        if side in chain.perron and other == 1 and len(rows := chain.perron[side]) <= _LARGEST_MATRIX:
            # The theory needs an irreducible matrix with no negative entry.
            if all(entry == 0 or chain.strict_sign(entry) == 1 for row in rows for entry in row):
                return _perron_cases(rows, relation)
        elif side.func in (Maximum, Minimum):
            inward = "<=" if side.func is Maximum else ">="
            each = [restated(chain, Comparison(arg, relation, other)) for arg in side.args]  # type: ignore[arg-type]
            if relation[0] == inward[0]:
                return both(*each)
            if relation == "=":
                rest = [restated(chain, Comparison(arg, inward, other)) for arg in side.args]  # type: ignore[arg-type]
                each = [both(part, *rest[:k], *rest[k + 1 :]) for k, part in enumerate(each)]
            return tuple(case for part in each for case in part)
    return ((comparison,),)


def cases_of(chain: Chain, condition: Iterable[Iterable[Comparison]]) -> Condition:
    """The whole condition restated."""
    found: list[tuple[Comparison, ...]] = []
    for case in map(tuple, condition):
        parts, count = [restated(chain, comparison) for comparison in case], 1
        for part in parts:
            count *= len(part)
        found += both(*parts) if count <= _MOST_CASES else [case]
    return tuple(found)


def edges_of_condition(condition: Condition) -> list[tuple[Comparison, ...]]:
    """Each case again with one `<=` or `>=` made an equality, for the first few."""
    return [
        tuple(Comparison(c.left, "=", c.right) if c is edge else c for c in case)
        for case in condition
        for edge in [c for c in case if c.relation in ("<=", ">=")][:_MOST_EDGES]
    ]
