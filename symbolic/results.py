"""What analyses return: formulas that carry their named parts, and results that keep their steps."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sympy import Expr, Symbol

from symbolic.errors import Notice
from symbolic.expressions.nodes import Implicit
from symbolic.expressions.printer import to_text
from symbolic.expressions.tree import Definitions, needed, to_sympy, unfold
from symbolic.model.model import Model
from symbolic.steps import Step


@dataclass(frozen=True, eq=False)
class Scope:
    """What the symbols of a derivation mean. All formulas of one study share it."""

    model: Model  # with any conserved totals among its parameters
    definitions: Definitions  # the model's own and the derived names; `needed` puts them in order


@dataclass(frozen=True, repr=False)
class Formula:
    """An expression in parameters and named parts, and its value if the model has the values for it."""

    expression: Expr
    value: float | None
    scope: Scope = field(compare=False)

    @property
    def where(self) -> Mapping[Symbol, Expr]:
        """The named parts, each after those it uses."""
        return needed([self.expression], self.scope.definitions)

    @property
    def is_closed_form(self) -> bool:
        """False if it rests on a root that only a polynomial defines."""
        return not any(body.has(Implicit) for body in (self.expression, *self.where.values()))

    def expanded(self) -> Expr:
        """One plain SymPy expression with the named parts written out. It can be large."""
        return to_sympy(unfold(self.expression, self.scope.definitions))

    def __repr__(self) -> str:
        return to_text(self.expression) + ("" if self.value is None else f" = {self.value:.6g}")


@dataclass(frozen=True, kw_only=True)
class Result:
    """The base of every result: the derivation as steps, and what it warns of."""

    steps: tuple[Step, ...] = field(repr=False, compare=False)
    scope: Scope = field(repr=False, compare=False)
    warnings: tuple[Notice, ...] = field(default=(), repr=False)
