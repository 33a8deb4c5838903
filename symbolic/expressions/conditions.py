"""Comparisons between expressions, and conditions made of them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from sympy import Expr

Relation = Literal["<", "<=", "=", ">=", ">"]


@dataclass(frozen=True)
class Comparison:
    """`left relation right`, kept as written: SymPy's own would evaluate or reorder it."""

    left: Expr
    relation: Relation
    right: Expr

    @property
    def margin(self) -> Expr:
        """What is positive when the comparison holds strictly, and zero when its sides are equal."""
        return self.right - self.left if self.relation in ("<", "<=") else self.left - self.right

    @property
    def strict(self) -> bool:
        return self.relation in ("<", ">")

    def map(self, change: Callable[[Expr], Expr]) -> "Comparison":
        return Comparison(change(self.left), self.relation, change(self.right))


# Alternatives, each of comparisons that hold together: `a and b or c` is ((a, b), (c,)).
Condition = tuple[tuple[Comparison, ...], ...]
ALWAYS: Condition = ((),)
