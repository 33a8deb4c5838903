"""Rules for printed formulas, printed numbers and statements."""

from flint import fmpq

from derivations.checker import signs
from derivations.checker.algebra import vanishes
from derivations.checker.arrays import read_pairs
from derivations.checker.conditions import (
    Comparison,
    defined,
    either,
    fragile_parts,
    is_irrational,
    nonnegative,
    nonzero,
    opposite,
    positive,
    zero,
)
from derivations.checker.context import Context
from derivations.checker.domain import Domain
from derivations.checker.errors import Rejected, demand
from derivations.checker.expressions import HALF, ONE, ZERO, Node, number
from derivations.checker.limits import INFINITY, leading_coefficient
from derivations.checker.syntax import Tree


def _gap(one: Node, other: Node) -> Node:
    """Zero exactly when the two are equal, where either may be infinite."""
    if not (one.uses([INFINITY]) or other.uses([INFINITY])):
        return one - other
    demand(
        all(n in (INFINITY, -INFINITY) or not n.uses([INFINITY]) for n in (one, other)),
        "infinity is computed with",
    )
    return ZERO if one is other else ONE


def _rescaled(context: Context, tree: Tree, pairs: list[tuple[Node, Node]]) -> list[tuple[Node, Node]]:
    """A characteristic polynomial, and a null vector that the claim does not scale, count up to a factor."""
    if tree[:2] == ("call", "charpoly") and (z := context.words.value(tree[2])).name in context.words.locals:
        ((printed, derived),) = pairs
        factors = printed.args if printed.kind == "product" else [printed]
        for factor in factors if not vanishes(printed) else ():
            derived *= leading_coefficient(factor, z)
        return [(printed, derived)]
    if tree in (("call", "w"), ("call", "v")) and not context.claim.keys[tree[1]]:
        for scale, unit in ((p, d) for p, d in pairs if not (vanishes(p) or vanishes(d))):
            return [(printed * unit, derived * scale) for printed, derived in pairs]
    return pairs


def _differences(context: Context) -> tuple[list[Node], list[Node], Domain]:
    """Printed minus derived for each entry, the expressions themselves, and their domain."""
    context.read_when()
    tree, pairs = read_pairs(context.words)
    pairs = [(context.fixed(printed), context.fixed(derived)) for printed, derived in pairs]
    sides = [side for pair in pairs for side in pair]
    gaps = [_gap(*pair) for pair in _rescaled(context, tree, pairs)]
    return gaps, sides, context.domain(sides)


def _is_rare_pole(context: Context, domain: Domain, need: Comparison) -> bool:
    """A rational function that is not identically zero vanishes on no open set."""
    node, words = domain.values(need.node), context.words
    is_open = all(c.signs in signs.STRICT for case in words.when for c in case)
    on_equilibrium = words.uses_equilibrium and node.uses(context.setting.equilibrium.variables)
    rational = not any(map(is_irrational, fragile_parts(node)))
    return need.signs == signs.NOT_ZERO and is_open and rational and not on_equilibrium and not vanishes(node)


def identity(context: Context) -> None:
    """Each printed entry equals the derived one. Roots and logarithms are real throughout; a formula may have a
    pole on a set without interior, as (x^2 - 1)/(x - 1) has, and says nothing there.
    """
    gaps, sides, domain = _differences(context)
    for need in defined(map(domain.values, [*sides, *context.inner])):
        if not _is_rare_pole(context, domain, need):
            domain.where_defined(((need,),), "the formula is defined")
    domain.where_defined((tuple(map(zero, gaps)),), "the printed formula is the derived one")


def difference(context: Context) -> None:
    """At one point, all is defined and one entry differs."""
    gaps, _, domain = _differences(context)
    domain.require_defined(context.inner, "the quantity is taken")
    domain.require_one(either(map(nonzero, gaps)), "the two differ at the counterexample")


def _distance(context: Context) -> tuple[Node, Node, Domain]:
    """The quantity minus the printed number, and one unit of the last digit."""
    demand(not context.setting.point, "a number speaks of the model's own values")
    context.read_when()
    _, ((printed, derived),) = read_pairs(context.words)
    demand(not derived.uses([INFINITY]), "the quantity is infinite")
    domain = context.domain([derived := context.fixed(derived)])
    domain.require_defined([derived, *context.inner], "the quantity is taken")
    assert context.claim.digits is not None
    return derived - printed, number(fmpq(10) ** int(context.claim.digits.as_tuple().exponent)), domain


def agrees(context: Context) -> None:
    """The quantity is less than one unit of the last digit away; half a unit, from an integer of one digit."""
    gap, unit, domain = _distance(context)
    if unit is ONE and abs(context.claim.digits or 0) < 10:
        unit = HALF
    domain.require_together([positive(unit - gap), positive(unit + gap)], "the digits agree")


def disagrees(context: Context) -> None:
    """The quantity is at least one unit of the last digit away."""
    gap, unit, domain = _distance(context)
    domain.require_one(either([nonnegative(gap - unit), nonnegative(-gap - unit)]), "the digits differ")


def _comparisons(context: Context) -> tuple[list[Comparison], list[Node], Domain]:
    context.read_when()
    case, *others = context.claim.condition("statement")
    demand(case and not others, "a statement is one list of comparisons")
    pairs = [
        (context.words.value(left), context.words.value(right), wanted)
        for (_, left, (_, right)), wanted in case
    ]
    pairs = [(context.fixed(left), context.fixed(right), wanted) for left, right, wanted in pairs]
    sides = [side for *pair, _ in pairs for side in pair]
    endless = any(wanted != signs.ZERO and (a + b * b).uses([INFINITY]) for a, b, wanted in pairs)
    demand(not endless, "one side of an inequality is infinite")
    return [Comparison(_gap(a, b), wanted) for a, b, wanted in pairs], sides, context.domain(sides)


def statement(context: Context) -> None:
    """Each comparison is defined and holds throughout."""
    comparisons, sides, domain = _comparisons(context)
    domain.require_defined([*sides, *context.inner], "the statement is made")
    domain.require_together(comparisons, "the statement holds")


def failure(context: Context) -> None:
    """At one point all is defined, and one comparison fails."""
    comparisons, _, domain = _comparisons(context)
    domain.require_defined(context.inner, "the statement is made")
    domain.require_one(either(map(opposite, comparisons)), "the statement fails at the counterexample")


def not_real(context: Context) -> None:
    """At one point the statement takes an even root or a logarithm of a negative number, so it compares nothing."""
    _, sides, domain = _comparisons(context)
    for part in (part for side in sides for part in fragile_parts(side)):
        is_root = part.kind == "power" and part.args[1].kind == "number" and part.args[1].value.q % 2 == 0
        if (is_root or part.kind == "log") and domain.sign(part.args[0]) == signs.NEGATIVE:
            domain.require_defined(part.args, "the statement is made")
            return
    raise Rejected("every root and logarithm is real at the counterexample")
