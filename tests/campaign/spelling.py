"""A model and its claims as the product gets them: under other names, and with the equations shuffled."""

import json

from tests.campaign.arithmetic import NAME
from tests.campaign.models import FRACTIONS

CLASSES = ["S", "E", "I", "X", "Y", "Z", "H", "Q", "U", "P", "W", "Sh", "Iv", "x1", "y2"]
# Some of these mean something to SymPy, to Python or in the language of claims.
PARAMETERS = [
    *("alpha", "beta", "gamma", "delta", "lambda", "Lambda", "mu", "nu", "pi", "sigma", "tau", "zeta"),
    *("a", "b", "c", "d", "e", "k_1", "k_2", "m", "n", "p", "q", "r", "u", "v", "w", "x", "A", "B", "K", "O"),
]


class Spelling:
    def __init__(self, model, rng):
        self.model, self.order = model, rng.sample(list(model.equations), len(model.equations))
        old = [*model.equations, *model.parameters]
        new = rng.sample(CLASSES, len(model.equations)) + rng.sample(PARAMETERS, len(model.parameters))
        self.names = dict(zip(old, new if rng.random() < 0.7 else old, strict=True))
        self.back = {new: old for old, new in self.names.items()}
        if "S" in self.names:
            self.names["S_0"] = self.names["S"] + "_0"

    def __call__(self, thing):
        if isinstance(thing, str):
            return NAME.sub(lambda found: self.names.get(found[0], found[0]), thing)
        if isinstance(thing, dict):
            return {self(key): self(value) for key, value in thing.items()}
        return [self(part) for part in thing] if isinstance(thing, list) else thing

    def tables(self):
        model = self.model
        parameters = {
            p: {"value": value, "range": [0, 1]} if p in FRACTIONS else value
            for p, value in model.values.items()
        }
        tables = {
            "infected": model.infected,
            "equations": {x: model.equations[x] for x in self.order},
            "definitions": model.definitions,
            "parameters": parameters,
            "initial": model.initial,
            "new_infections": model.new_infections if model.show_split else {},
        }
        return {key: self(table) for key, table in tables.items() if table}

    def model_file(self, claims):
        """Text that `epiproof verify` reads."""
        tables = self.tables()
        lines = [f"infected = {toml(tables.pop('infected'))}"]
        sections = [(f"[{key}]", table) for key, table in tables.items()]
        for heading, table in sections + [("[[claims]]", {"id": "claim", **self(c.keys)}) for c in claims]:
            lines += [heading, *(f"{key} = {toml(value)}" for key, value in table.items())]
        return "\n".join(lines)


def toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml(entry)}" for key, entry in value.items()) + " }"
    return json.dumps(value)
