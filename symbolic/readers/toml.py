"""The model file: TOML text to a `Model`, with line numbers in its errors."""

import re
import tomllib
from dataclasses import replace
from decimal import Decimal

from symbolic.errors import InputError
from symbolic.frozen import FrozenDict
from symbolic.model.build import build_model
from symbolic.model.entries import as_table
from symbolic.model.model import Model

FORMAT = 1
_MODEL_KEYS = (
    "name", "description", "citation", "infected", "equations", "definitions", "parameters", "initial",
    "new_infections", "disease_free", "submodels", "variants", "labels",
)  # fmt: skip
_ATTACHMENTS = ("claims", "notation", "figures")


def line_of(text: str, key: tuple[str, ...]) -> int | None:
    """The line on which the entry at `key` stands, or the nearest table that holds it."""
    table: tuple[str, ...] = ()
    best, found = 0, None
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(r"\s*\[+([^\]=,]+)\]+\s*(#.*)?$", line):
            path = table = tuple(part.strip(" \"'") for part in header[1].split("."))
        elif entry := re.match(r"""\s*["']?([^\s="']+)["']?\s*=\s*["']?([^"']*)""", line):
            # An entry of a list of tables goes by its id.
            path = (*table, entry[2] if entry[1] == "id" else entry[1])
        else:
            continue
        if len(path) > best and key[: len(path)] == path:
            best, found = len(path), number
    return found


def read_toml(text: str, name: str = "Model") -> Model:
    """Read a model file. Decimals keep their digits, since a printed number is judged by them."""
    try:
        document = tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        cure = 'Put expressions in quotes, as in S = "-beta*S*I", and give each key once.'
        raise InputError(f"this is not valid TOML: {error}", cure) from None
    try:
        as_table(document, (), ("format", *_MODEL_KEYS, *_ATTACHMENTS))
        if document.get("format", FORMAT) != FORMAT:
            cause = f"the file has format {document['format']}, and this release reads format {FORMAT}"
            raise InputError(cause, "Upgrade epiproof.", key=("format",))
        document = {"name": name, "equations": {}, **document}
        tables = {key: document[key] for key in _MODEL_KEYS if key in document}
        model = build_model(**tables)
    except InputError as error:
        raise error.located(line=line_of(text, error.key)) from None
    return replace(model, attachments=FrozenDict({k: document[k] for k in _ATTACHMENTS if k in document}))
