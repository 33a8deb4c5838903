"""Derivatives through a chain of names, by the chain rule, without writing the names out."""

from collections.abc import Iterable, Mapping

import sympy
from sympy import Add, Expr, Mul, S, Symbol

from symbolic.algebra.chain import Chain
from symbolic.algebra.solve import names_using
from symbolic.errors import Unavailable
from symbolic.expressions.nodes import Maximum, Minimum, PerronRoot, PerronVector, RealRoot, square
from symbolic.expressions.tree import needed, symbols_in

_STEMS = "G H J"


def slopes(chain: Chain, node: Expr) -> list[Expr]:
    """The derivative of a node by each of its arguments."""
    args = node.args
    if node.is_Add:
        return [S.One] * len(args)
    if node.is_Mul:
        return [Mul(*args[:k], *args[k + 1 :]) for k in range(len(args))]
    if node.is_Pow:
        by_exponent = S.Zero if node.exp.is_Number else node * sympy.log(node.base)
        return [Mul(node.exp, node.base ** (node.exp - 1)), by_exponent]
    if node.func is sympy.exp:
        return [node]
    if node.func is sympy.log:
        return [1 / args[0]]
    if node.func in (Maximum, Minimum):
        # 1 for the argument that is attained, 0 for the others, and undefined at a tie.
        others = [node.func(*args[:k], *args[k + 1 :]) for k in range(len(args))]
        return [(node - rest) / (arg - rest) for arg, rest in zip(args, others, strict=True)]
    if node.func is PerronRoot:
        rows = square(args)
        across = [entry for column in zip(*rows, strict=True) for entry in column]
        left, right = (
            [chain.name(PerronVector(i, *m), stem) for i in range(len(rows))]
            for m, stem in ((across, "l y"), (args, "r z"))
        )
        scale = chain.name(Add(*(a * b for a, b in zip(left, right, strict=True))), _STEMS)
        return [a * b / scale for a in left for b in right]
    if node.func is RealRoot:
        slope = Add(*(power * c * node ** (power - 1) for power, c in enumerate(args[1:])))
        return [S.Zero, *(-(node**power) / slope for power in range(len(args) - 1))]
    raise Unavailable("a second derivative of a Perron root has no formula here")


def partials(
    chain: Chain, expression: Expr, wanted: Mapping[Symbol, object] | set[Symbol]
) -> dict[Symbol, Expr]:
    """The derivatives of one expression by those of its own symbols that are wanted."""
    found: dict[Symbol, list[Expr]] = {}
    stack = [(expression, S.One)]
    while stack:
        node, weight = stack.pop()
        if node.is_Symbol:
            if node in wanted:
                found.setdefault(node, []).append(weight)
        elif any(symbol in wanted for symbol in symbols_in(node)):
            pairs = zip(node.args, slopes(chain, node), strict=True)
            stack += [(arg, Mul(weight, slope)) for arg, slope in pairs if symbols_in(arg)]
    return {symbol: Add(*terms) for symbol, terms in found.items()}


def derivatives(chain: Chain, expressions: Iterable[Expr], symbol: Symbol) -> list[Expr]:
    """The derivatives of several expressions by one symbol, in one pass forward."""
    expressions, rates = list(expressions), {symbol: S.One}

    def rate(body: Expr) -> Expr:
        return Add(*(slope * rates[s] for s, slope in partials(chain, body, rates).items()))

    for name, body in names_using(chain, expressions, {symbol}).items():
        rates[name] = chain.name(rate(body), _STEMS, 12)
    return [rate(expression) for expression in expressions]


def gradient(chain: Chain, expression: Expr, symbols: Iterable[Symbol]) -> dict[Symbol, Expr]:
    """The derivatives of one expression by several symbols, in one pass backward. Zeros are left out."""
    symbols = list(symbols)
    names = names_using(chain, [expression], set(symbols))
    wanted = {*symbols, *names}
    weights = {s: [slope] for s, slope in partials(chain, expression, wanted).items()}
    for name, body in reversed(names.items()):
        if name in weights:
            weight = chain.name(Add(*weights[name]), _STEMS, 12)
            for symbol, slope in partials(chain, body, wanted).items():
                weights.setdefault(symbol, []).append(Mul(weight, slope))
    return {symbol: Add(*weights[symbol]) for symbol in symbols if symbol in weights}


def depends_on(chain: Chain, expression: Expr, symbols: Iterable[Symbol]) -> bool:
    bodies = [expression, *needed([expression], chain.definitions).values()]
    wanted = set(symbols)
    return any(not wanted.isdisjoint(symbols_in(body)) for body in bodies)
