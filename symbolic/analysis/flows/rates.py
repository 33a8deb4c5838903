"""Rate coefficients as sums of monomials, so that K*E can be seen to contain sigma*E."""

from collections.abc import Mapping
from functools import cache

from sympy import Add, Expr, Mul, S

from symbolic.algebra.chain import Chain

Amounts = Mapping[Expr, Expr]  # monomial -> its rational multiple
_MOST = 256


def combined(one: Amounts, other: Amounts, sign: int = 1) -> Amounts:
    total = dict(one)
    for monomial, amount in other.items():
        total[monomial] = total.get(monomial, S.Zero) + sign * amount
    return {monomial: amount for monomial, amount in total.items() if amount != 0}


def as_expression(amounts: Amounts) -> Expr:
    return Add(*(amount * monomial for monomial, amount in amounts.items()))


def positive(amounts: Amounts) -> list[Expr]:
    return [monomial for monomial, amount in amounts.items() if amount > 0]


def divides(part: Expr, monomial: Expr) -> bool:
    """Whether the monomial is `part` times further factors. 1 divides nothing here."""
    return part != 1 and set(Mul.make_args(part)) <= set(Mul.make_args(monomial))


class Rates:
    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self.amounts = cache(self._amounts)

    def _amounts(self, coefficient: Expr) -> Amounts:
        coefficient = self.chain.body(coefficient)
        total: Amounts = {}
        if coefficient.is_Add:
            for addend in coefficient.args:
                total = combined(total, self.amounts(addend))
            return total
        if coefficient.is_Mul:
            total = {S.One: S.One}
            for factor in map(self.amounts, coefficient.args):
                if len(total) * len(factor) > _MOST:
                    return {coefficient: S.One}
                rows = [{m * n: a * b for n, b in factor.items()} for m, a in total.items()]
                total = rows[0] if rows else {}
                for row in rows[1:]:
                    total = combined(total, row)
            return total
        return {S.One: coefficient} if coefficient.is_Rational else {coefficient: S.One}

    def overdrawn(self, left: Amounts) -> list[Expr]:
        """The monomials taken that are neither there, nor a share (such as p*gamma) of one that is."""
        there = positive(left)
        return [
            monomial
            for monomial, amount in left.items()
            if amount < 0
            and not any(divides(part, monomial) for part in there)
            and not (S.One in there and self.chain.strict_sign(1 - monomial) == 1)
        ]
