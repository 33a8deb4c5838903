"""Which events would change the equations or the state. The others only record outputs, or never fire."""

from collections.abc import Collection
from typing import Any

from symbolic.errors import InputError, Notice
from symbolic.readers.sbml.maths import children, names_in, sbml
from symbolic.readers.sbml.quantities import Quantities


def _is_fixed(names: set[str], known: Quantities) -> bool:
    return all(
        n in known.elements and n not in known.rules and n not in known.states and n not in known.switched
        for n in names
    )


def _is_switched_off(event: Any, known: Quantities) -> bool:
    """Whether its trigger needs something of the constants that is false."""
    trigger = event.getTrigger()
    stack = [trigger.getMath()] if trigger is not None and trigger.isSetMath() else []
    while stack:
        node = stack.pop()
        if node.getType() == sbml.AST_LOGICAL_AND:
            stack += children(node)
        elif _is_fixed(names_in(node), known):
            before = dict(known.deciding)
            try:
                with known.reading("an event", event, once=True):
                    if not known.maths.holds(node, {}):
                        return True
            except InputError:
                return False
            known.deciding = before
    return False


def _listed(names: list[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")


def describe_events(model: Any, known: Quantities, used: Collection[str]) -> tuple[list[str], list[Notice]]:
    """What the equations leave out, and a warning about the events that make no difference."""
    acting, idle = [], []
    targets: dict[str, None] = {}
    for number, event in enumerate(model.getListOfEvents(), 1):
        changed = [a.getVariable() for a in event.getListOfEventAssignments() if a.getVariable() in used]
        if changed and not _is_switched_off(event, known):
            acting.append(event.getId() or f"number {number}")
            targets |= dict.fromkeys(changed)
        else:
            idle.append(event.getId() or f"number {number}")
    message = f"events that never fire, or that change only outputs, are left out: {_listed(idle)}."
    return (
        [f"events ({_listed(acting)}) change {_listed(list(targets))}"] if acting else [],
        [Notice("idle-events", message)] if idle else [],
    )
