"""Limits as a variable t grows, by leading terms. Each step says what must not vanish, and makes that an obligation."""

from typing import NamedTuple

from derivations.checker import expressions as ex
from derivations.checker import signs
from derivations.checker.algebra import Algebra, vanishes
from derivations.checker.conditions import defined, fragile_parts, is_irrational, nonzero, positive
from derivations.checker.domain import Domain
from derivations.checker.errors import Rejected, demand
from derivations.checker.expressions import ONE, ZERO, Node, add, multiply, number, variable
from derivations.checker.polynomials import coefficients

INFINITY = variable("@infinity")
_WHAT = "the leading term of a limit is known"


class Leading(NamedTuple):
    """(coefficient + o(1)) * exp(rate*t) * t^order. The coefficient may be zero, which then says less."""

    coefficient: Node
    rate: Node = ZERO
    order: Node = ZERO


def _highest_terms(node: Node, t: Node) -> tuple[Node, Node, int]:
    """Of a rational function of t: the leading coefficients above and below, and its degree."""
    algebra = Algebra([node, t])
    above, below = (coefficients(p, algebra.generators.index(t)) for p in algebra(node))
    return algebra.expression(above[-1]), algebra.expression(below[-1]), len(above) - len(below)


def leading_coefficient(node: Node, t: Node) -> Node:
    """Of a polynomial in t."""
    if not node.uses([t]):
        return node
    top, bottom, _ = _highest_terms(node, t)
    demand(not (top * bottom).uses([t]), "the printed formula is not a polynomial")
    return top / bottom


class Limits:
    def __init__(self, domain: Domain, t: Node) -> None:
        self.domain, self.t = domain, t

    def _compare(self, one: Leading, other: Leading) -> int:
        """The sign of the difference in growth."""
        for gap in (one.rate - other.rate, one.order - other.order):
            if not vanishes(gap):
                sign = self.domain.strict_sign(gap, "one term of a limit outgrows the other")
                demand(sign != signs.ZERO, "two terms of a limit grow alike for special values only")
                return sign
        return signs.ZERO

    def _rational(self, node: Node) -> Leading:
        top, bottom, order = _highest_terms(node, self.t)
        self.domain.require([nonzero(bottom)], _WHAT)
        return Leading(top / bottom, ZERO, number(order))

    def _on_one_scale(self, nodes: tuple[Node, ...]) -> tuple[list[Node], Leading]:
        """The coefficient of each on the scale of the fastest."""
        parts = [self.leading(node) for node in nodes]
        top = parts[0]
        for other in parts[1:]:
            if self._compare(other, top) == signs.POSITIVE:
                top = other
        return [p.coefficient if self._compare(p, top) == signs.ZERO else ZERO for p in parts], top

    def _sum(self, node: Node) -> Leading:
        amounts, top = self._on_one_scale(node.args)
        for k, term in enumerate(node.args):  # where a square root may cancel, a + b = (a^2 - b^2)/(a - b)
            others = node.args[:k] + node.args[k + 1 :]
            opposed = signs.times(amounts[k].sign, add(amounts[:k] + amounts[k + 1 :]).sign) == signs.NEGATIVE
            if opposed and self._is_rational(square := _squared(term)) and not self._is_rational(term):
                rest = add(others)
                if self._is_rational(rest):
                    return self.leading((square - rest**2) / (term - rest))
        return top._replace(coefficient=add(amounts))

    def _power(self, base: Node, exponent: Node) -> Leading:
        if exponent.uses([self.t]):
            return self.leading(ex.exp(exponent * ex.log(base)))
        coefficient, rate, order = self.leading(base)
        if exponent.whole is None:
            self.domain.require([positive(coefficient)], _WHAT)
        elif exponent.whole < 0:
            self.domain.require([nonzero(coefficient)], _WHAT)
        return Leading(ex.power(coefficient, exponent), rate * exponent, order * exponent)

    def _exponential(self, argument: Node) -> Leading:
        inner = self.leading(argument)
        rate = inner.coefficient if (inner.rate, inner.order) == (ZERO, ONE) else ZERO
        return Leading(ex.exp(self._finite(argument - rate * self.t)), rate)

    def _finite(self, node: Node) -> Node:
        found = self.limit(node)
        demand(not found.uses([INFINITY]), "a limit is of a form that the checker does not resolve")
        return found

    def _is_rational(self, node: Node) -> bool:
        return not any(is_irrational(part) and part.uses([self.t]) for part in fragile_parts(node))

    def leading(self, node: Node) -> Leading:
        if not node.uses([self.t]):
            return Leading(node)
        if self._is_rational(node):
            return self._rational(node)
        match node.kind:
            case "sum":
                return self._sum(node)
            case "product":
                amounts, rates, orders = zip(*map(self.leading, node.args), strict=True)
                return Leading(multiply(amounts), add(rates), add(orders))
            case "max":
                (one, other), top = self._on_one_scale(node.args)
                return top._replace(coefficient=ex.maximum(one, other))
            case "power":
                return self._power(*node.args)
            case "exp":
                return self._exponential(node.args[0])
            case "step":
                found = ex.step(self.leading(node.args[0]).coefficient)
            case _:  # a logarithm and a Perron root are continuous where they are defined
                found = ex.rebuilt(node, [self._finite(arg) for arg in node.args])
        self.domain.require_defined([found], _WHAT)
        return Leading(found)

    def limit(self, node: Node) -> Node:
        self.domain.require(
            (c for c in defined([node]) if not c.node.uses([self.t])), "the quantity is defined"
        )
        found = self.leading(node)
        growth = self._compare(found, Leading(ONE))
        if growth != signs.POSITIVE:
            return found.coefficient if growth == signs.ZERO else ZERO
        return INFINITY if self.final_sign(node) == signs.POSITIVE else -INFINITY

    def final_sign(self, node: Node) -> int:
        """The sign for all large t."""
        if vanishes(node):
            return signs.ZERO
        if (sign := self.domain.strict_sign(self.leading(node).coefficient, _WHAT)) == signs.ZERO:
            raise Rejected("the leading terms of a limit cancel")
        return sign


def _squared(node: Node) -> Node:
    if node.kind == "product":
        return multiply(map(_squared, node.args))
    return node.args[0] if node.kind == "power" and node.args[1] is ex.HALF else node**2
