"""Eigenvectors for a component of R0, from the reduced next-generation matrix and solves with V."""

from sympy import Add, Expr, S, Symbol

from symbolic.algebra.linear import BlockSolver, Vector
from symbolic.analysis.threshold.next_generation import Component, NextGeneration
from symbolic.expressions.nodes import PerronVector

LARGEST_SOLVED = 4


def channel_vector(
    generation: NextGeneration, component: Component, root: Expr, *, left: bool, alone: bool = False
) -> dict[int, Expr]:
    """An eigenvector of K for the component's root. With `alone`, of its own block only."""
    chain, own = generation.chain, component.channels
    K = {(b, a) if left else (a, b): entry for (a, b), entry in generation.K.items()}
    known = {own[0]: S.One}
    if len(own) > LARGEST_SOLVED:
        rows = zip(*component.matrix, strict=True) if left else component.matrix
        flat = [entry for row in rows for entry in row]
        known = {a: chain.name(PerronVector(k, *flat), "l y" if left else "r z") for k, a in enumerate(own)}
    inside = own if alone else range(len(generation.split.channels))
    keys = {a: Symbol(f"c_{a}") for a in inside if a not in known}
    entries = {(keys[a], keys[b]): -entry for (a, b), entry in K.items() if a in keys and b in keys}
    entries |= {(key, key): root + entries.get((key, key), S.Zero) for key in keys.values()}
    right = {key: Add(*(K[a, b] * z for b, z in known.items() if (a, b) in K)) for a, key in keys.items()}
    solved = BlockSolver(chain, list(keys.values()), entries).solve(right)
    return known | {a: solved[key] for a, key in keys.items() if key in solved}


def _combined(vectors: list[tuple[Expr, Vector]]) -> Vector:
    terms: dict[Symbol, list[Expr]] = {}
    for share, vector in vectors:
        for x, entry in vector.items():
            terms.setdefault(x, []).append(share * entry)
    return {x: Add(*parts) for x, parts in terms.items()}


def right_vector(generation: NextGeneration, shares: dict[int, Expr]) -> Vector:
    """Where those infected through the channels spend their time."""
    return _combined([(share, generation.times[a]) for a, share in shares.items()])


def infectiousness(generation: NextGeneration, shares: dict[int, Expr]) -> Vector:
    return _combined([(share, generation.split.channels[a].weight) for a, share in shares.items()])


def left_vector(generation: NextGeneration, shares: dict[int, Expr]) -> Vector:
    """How many a case in each class goes on to infect, weighted by channel."""
    return generation.solver.solve(infectiousness(generation, shares), transpose=True, stems="U X")
