"""What analyses return: formulas that carry their named parts, and results that keep their steps."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sympy import Expr, Symbol

from symbolic.errors import Notice
from symbolic.expressions.nodes import Implicit
from symbolic.expressions.printer import to_text
from symbolic.expressions.tree import Definitions, needed, to_sympy, unfold
from symbolic.model.model import Model
from symbolic.steps import Equation, Step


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

    def latex(self, name: str | None = None) -> str:
        """The expression without dollar signs; with a `name`, a displayed equation that defines its parts."""
        from symbolic.notation import expression_latex, to_latex

        if name is None:
            return expression_latex(self.expression, self.scope)
        return to_latex([Equation(Symbol(name), self.expression, self.value)], self.scope)

    def _repr_latex_(self) -> str:
        from symbolic.notation import formula_latex

        return f"$${formula_latex(self)}$$"

    def __repr__(self) -> str:
        text = to_text(self.expression, self.scope.model.states_in)
        return text if self.value is None or self.expression.is_Integer else f"{text} = {self.value:.6g}"


@dataclass(frozen=True, kw_only=True)
class Result:
    """The base of every result: the derivation as steps, and what it warns of."""

    steps: tuple[Step, ...] = field(repr=False, compare=False)
    scope: Scope = field(repr=False, compare=False)
    warnings: tuple[Notice, ...] = field(default=(), repr=False)

    def latex(self) -> str:
        """The derivation as LaTeX, with each named part defined where it is first used."""
        from symbolic.notation import to_latex

        return to_latex(self.steps, self.scope)

    def _repr_html_(self) -> str:
        from symbolic.notation import to_html

        return to_html(self.steps, self.scope)
