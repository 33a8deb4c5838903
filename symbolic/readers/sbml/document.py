"""SBML text to a libSBML document. libSBML recurses in C, so a fast scan checks the limits before it runs."""

import re
from collections import Counter
from types import ModuleType
from typing import Any
from xml.parsers import expat

from symbolic.errors import InputError
from symbolic.expressions.limits import MAX_COMPARTMENTS, check_compartment_count, too_deep

NAMESPACE = "urn:epiproof:model:1"  # of the annotation that holds what SBML has no place for
_DEEPEST = MAX_COMPARTMENTS + 200  # some programs nest a sum of n terms n deep
_WIDEST = 5 * MAX_COMPARTMENTS  # and libSBML does so with every sum
_MOST_ELEMENTS = 300_000
_BAD_MATHS = (
    10201,
    10202,
    10203,
    10204,
    10205,
    10206,
    10207,
    10218,
)  # libSBML would skip what it cannot read
_REPAIR = "Save it again from the program that made it, or check it with an SBML validator."
_PACKAGES = {
    "submodel": "is built of sub-models",
    "listOfQualitativeSpecies": "is a logical network",
    "listOfDimensions": "uses arrays",
    "listOfSpeciesFeatures": "uses multi-state species",
    "listOfFluxBounds": "is a flux-balance problem",
    "listOfObjectives": "is a flux-balance problem",
    "geometry": "is spatial",
}


def library() -> ModuleType:
    try:
        import libsbml
    except ImportError:
        raise InputError("SBML needs libSBML", 'Install it with: pip install "epiproof[sbml]"') from None
    return libsbml


class _Scan:
    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.parser.StartDoctypeDeclHandler = self.doctype
        self.path: list[str] = []
        self.weights = [0]  # how deep libSBML's tree will be at each open element
        self.counts: Counter[str] = Counter()
        self.elements = self.remarks = 0

    def doctype(self, *_: Any) -> None:
        raise InputError(
            "the file declares a document type or entities, which SBML never has", "Remove <!DOCTYPE ...>."
        )

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        if not self.path and name != "sbml":
            raise InputError(f"the file is XML, but <{tag[:40]}> is not SBML", "Export the model as SBML.")
        self.weights[-1] += self.path[-1:] in (["apply"], ["piecewise"])
        self.path.append(name)
        self.weights.append(self.weights[-1] + 1)
        self.elements += 1
        self.remarks += name in ("annotation", "notes")
        if len(self.path) > _DEEPEST:
            raise too_deep()
        if self.weights[-1] > _WIDEST or self.elements > _MOST_ELEMENTS:
            cause = f"the file has more than {_MOST_ELEMENTS:,} elements, or {_WIDEST:,} terms in one formula"
            raise InputError(cause, "Study a part of the model.")
        if name in _PACKAGES and not self.remarks:
            raise InputError(
                f"the model {_PACKAGES[name]}", "Export it as plain reactions and rules, flattened."
            )
        if name in ("rateRule", "assignmentRule") or (
            name == "species"
            and "true" not in (attributes.get("constant"), attributes.get("boundaryCondition"))
        ):
            self.counts[name] += 1

    def end(self, _: str) -> None:
        self.remarks -= self.path.pop() in ("annotation", "notes")
        self.weights.pop()

    def run(self, text: str) -> None:
        try:
            self.parser.Parse(text, True)
        except expat.ExpatError as error:
            cause = f"this is not valid XML: {expat.ErrorString(error.code)} at column {error.offset + 1}"
            raise InputError(cause, _REPAIR, line=error.lineno) from None
        except InputError as error:
            raise error.located(line=self.parser.CurrentLineNumber) from None
        check_compartment_count(
            max(self.counts["rateRule"], self.counts["species"] - self.counts["assignmentRule"])
        )


def read_document(text: str) -> Any:
    # The text is decoded already, so the encoding that it declares no longer holds.
    declared = re.match(r"\s*<\?xml[^>]{0,200}>", text)
    body = "\n" * declared[0].count("\n") + text[declared.end() :] if declared else text
    text = '<?xml version="1.0" encoding="UTF-8"?>' + body.encode(errors="replace").decode()
    _Scan().run(text)
    document = library().readSBMLFromString(text)
    errors = [document.getError(k) for k in range(min(document.getNumErrors(), 1000))]
    for error in errors:
        unreadable = (
            error.getErrorId() < 10000 or error.getErrorId() in _BAD_MATHS or document.getModel() is None
        )
        if error.isFatal() or (error.isError() and unreadable):
            detail = " ".join(error.getMessage().strip().rpartition("\n")[2].split())[:200].rstrip(".")
            cause = f"this is not valid SBML: {error.getShortMessage()} ({detail})"
            raise InputError(cause, _REPAIR, line=error.getLine() or None)
    if document.getModel() is None:
        raise InputError("the SBML document has no model", _REPAIR)
    return document
