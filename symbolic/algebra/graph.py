"""Directed graphs, given as a mapping from each node to those it points to."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def reachable(start: Iterable[Node], edges: Mapping[Node, Collection[Node]]) -> set[Node]:
    """The start nodes and all that they lead to."""
    seen = set(start)
    stack = list(seen)
    while stack:
        for node in edges.get(stack.pop(), ()):
            if node not in seen:
                seen.add(node)
                stack.append(node)
    return seen


def edges_of(pairs: Iterable[tuple[Node, Node]]) -> dict[Node, list[Node]]:
    edges: dict[Node, list[Node]] = {}
    for source, target in pairs:
        edges.setdefault(source, []).append(target)
    return edges


def strong_components(nodes: Iterable[Node], edges: Mapping[Node, Collection[Node]]) -> list[list[Node]]:
    """Tarjan's strongly connected components. Each comes after all that it points to, in the nodes' order."""
    position = {node: index for index, node in enumerate(nodes)}
    number: dict[Node, int] = {}
    low: dict[Node, int] = {}  # of the nodes whose component is still open
    waiting: list[Node] = []
    found: list[list[Node]] = []

    def enter(node: Node) -> tuple[Node, Iterator[Node]]:
        number[node] = low[node] = len(number)
        waiting.append(node)
        return node, iter(sorted((n for n in edges.get(node, ()) if n in position), key=position.__getitem__))

    for root in position:
        path = [] if root in number else [enter(root)]
        while path:
            node, successors = path[-1]
            for successor in successors:
                if successor not in number:
                    path.append(enter(successor))
                    break
                if successor in low:
                    low[node] = min(low[node], number[successor])
            else:
                path.pop()
                if low[node] < number[node]:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
                    continue
                component = [waiting.pop()]
                while component[-1] != node:
                    component.append(waiting.pop())
                for member in component:
                    del low[member]
                found.append(sorted(component, key=position.__getitem__))
    return found


def connected_groups(nodes: Iterable[Node], pairs: Iterable[tuple[Node, Node]]) -> list[list[Node]]:
    """The groups that the pairs join, whichever way they point."""
    both_ways = edges_of(pair for a, b in pairs for pair in ((a, b), (b, a)))
    return strong_components(nodes, both_ways)
