"""The annotation in which `to_sbml` keeps what SBML has no place for, such as ranges and `infected`."""

import json
from typing import Any

from symbolic.errors import InputError
from symbolic.model.entries import as_table
from symbolic.readers.sbml.document import NAMESPACE

KEY = ("annotation",)
PASSED_ON = (
    "infected", "new_infections", "disease_free", "submodels", "description", "citation", "time_dependence",
)  # fmt: skip
_TABLES = ("parameters", "labels")  # of the parameters, it keeps ranges and exact values


def read_extras(model: Any) -> dict[str, Any]:
    annotation = model.getAnnotation()
    nodes = [annotation.getChild(k) for k in range(annotation.getNumChildren())] if annotation else []
    node = next((node for node in nodes if node.getURI() == NAMESPACE), None)
    if node is None:
        return {}
    try:
        text = "".join(node.getChild(k).getCharacters() for k in range(node.getNumChildren()))
        extras = dict(as_table(json.loads(text), KEY))
        for title in _TABLES:
            extras[title] = {
                name: as_table(entry, KEY) for name, entry in as_table(extras.get(title), KEY).items()
            }
    except (ValueError, RecursionError, InputError):
        raise InputError("epiproof's annotation is damaged", "Remove it.", line=model.getLine()) from None
    return extras
