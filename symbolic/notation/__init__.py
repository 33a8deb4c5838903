"""Mathematics set as a person would set it, in LaTeX and in HTML with MathML.

Expressions become boxes (`expressions`), which are measured (`measure`), broken into lines (`breaking`) and
written (`tex_math`, `mathml`). Steps get their definitions (`definitions`), are arranged (`passages`) and
written (`tex`, `html`). Text is always escaped: nothing in a model can become a command or a tag.
"""

from collections.abc import Sequence

from sympy import Expr

from symbolic.expressions.limits import room_to_recurse
from symbolic.notation.definitions import Glossary
from symbolic.notation.expressions import Notation
from symbolic.notation.html import STYLE, HtmlWriter
from symbolic.notation.numerals import rounded
from symbolic.notation.tex import TexWriter
from symbolic.notation.tex_math import math
from symbolic.results import Formula, Scope
from symbolic.steps import Step

MANUSCRIPT_WIDTH = 32.0  # ems: what the article class leaves at any of its sizes
PAGE_WIDTH = 41.0


@room_to_recurse()
def expression_latex(expression: Expr, scope: Scope | None = None) -> str:
    """One expression on one line, without dollar signs."""
    return math(Notation(scope).box(expression))


@room_to_recurse()
def to_latex(steps: Sequence[Step], scope: Scope | None = None, width: float = MANUSCRIPT_WIDTH) -> str:
    """The steps as text for a document whose lines are `width` ems long, with each name defined."""
    return TexWriter(Notation(scope), width).steps(Glossary().annotate(steps, scope))


@room_to_recurse()
def to_html(steps: Sequence[Step], scope: Scope | None = None) -> str:
    """The steps as HTML that stands alone, as in a notebook."""
    body = HtmlWriter(Notation(scope), PAGE_WIDTH).steps(Glossary().annotate(steps, scope))
    return f'<div class="epiproof">\n<style>\n{STYLE}</style>\n{body}\n</div>'


@room_to_recurse()
def formula_latex(formula: Formula) -> str:
    """The formula with its value and its named parts, as one piece of mathematics for a notebook."""
    notation = Notation(formula.scope)
    value = "" if formula.value is None else rf" \approx {math(rounded(formula.value))}"
    rows = [math(notation.box(formula.expression)) + ("" if formula.expression.is_Integer else value)]
    for part in Glossary().introduce([formula.expression], formula.scope):
        rows.append(rf"\quad {math(notation.box(part.left))} = {math(notation.box(part.right))}")
    return "\\begin{aligned}\n" + " \\\\\n".join(f"&{row}" for row in rows) + "\n\\end{aligned}"
