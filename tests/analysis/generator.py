"""Random valid epidemic models, built from flows, with values."""

import re
from fractions import Fraction
from itertools import pairwise

from symbolic.model.build import build_model


class Draft:
    def __init__(self, random):
        self.random, self.terms, self.parameters, self.infected = random, {}, {}, []

    def chance(self, percent):
        return self.random.randint(1, 100) > 100 - percent

    def rate(self, scale=1):
        name = f"p{len(self.parameters)}"
        self.parameters[name] = Fraction(self.random.randint(11, 199), 97) * Fraction(scale)
        return name

    def share(self):
        name = f"p{len(self.parameters)}"
        self.parameters[name] = {"value": Fraction(self.random.randint(5, 95), 101), "range": [0, 1]}
        return name

    def flow(self, source, target, rate):
        for name, sign in ((source, "-"), (target, "+")):
            if name:
                self.terms.setdefault(name, []).append(f"{sign} {rate}")

    def move(self, source, target, scale=1):
        self.flow(source, target, f"{self.rate(scale)}*{source}")


def _disease(d, tag, susceptible, standard):
    stages = [f"I{tag}{k}" for k in range(d.random.randint(1, 3))]
    d.infected += stages
    for here, there in pairwise(stages):
        d.move(here, there)
    if len(stages) > 1 and d.chance(25):
        d.move(stages[-1], stages[0], "1/3")
    sources = " + ".join([stages[-1], *(f"{d.share()}*{x}" for x in stages[:-1] if d.chance(40))])
    route = d.random.choice(["direct", "direct", "direct", "saturating", "environment", "vector"])
    beta, per = d.rate(2 if standard else "1/50"), "/N" if standard else ""
    force = f"{beta}*({sources}){per}"
    if route == "saturating":
        force += f"/(1 + {d.rate('1/10')}*{stages[-1]})"
    elif route == "environment":
        d.infected.append(f"B{tag}")
        d.flow(None, f"B{tag}", f"{d.rate()}*{stages[-1]}")
        d.move(f"B{tag}", None)
        force = f"({force} + {d.rate('1/200')}*B{tag})"
    elif route == "vector":
        healthy, carrying, death = f"U{tag}", f"W{tag}", d.rate()
        d.infected.append(carrying)
        d.flow(None, healthy, d.rate(100))
        d.flow(healthy, carrying, f"{d.rate(2 if standard else '1/50')}*{healthy}*({sources}){per}")
        for x in (healthy, carrying):
            d.flow(x, None, f"{death}*{x}")
        force = f"{beta}*{carrying}{per}"
    fast = d.share() if len(stages) > 1 and d.chance(25) else None
    for x, weight in susceptible.items():
        d.flow(x, stages[0], f"{f'(1 - {fast})*' if fast else ''}{weight}{force}*{x}")
        if fast:
            d.flow(x, stages[-1], f"{fast}*{weight}{force}*{x}")
    if len(stages) > 1 and d.chance(25):
        d.flow(stages[0], stages[1], f"{d.rate(3)}*{force}*{stages[0]}")
    return stages, force


def random_model(random):
    """The tables of a model, as `build_model` takes them."""
    d = Draft(random)
    closed, standard, susceptible = d.chance(15), d.chance(50), {"S": ""}
    if d.chance(30):
        susceptible["V"] = f"{d.share()}*"
        d.move("S", "V", "1/5")
        if closed or d.chance(60):
            d.move("V", "S", "1/10")
    diseases = [_disease(d, tag, susceptible, standard) for tag in "ab"[: 1 + d.chance(30)]]
    hosts = [*susceptible, *(x for stages, _ in diseases for x in stages)]
    if len(diseases) == 2 and d.chance(50):
        (weak, _), (strong, force) = diseases
        d.flow(weak[-1], strong[0], f"{d.rate()}*{force}*{weak[-1]}")
    recovered = "R" if d.chance(60) else "S"
    for stages, _ in diseases:
        d.move(stages[-1], recovered)
    if recovered == "R":
        hosts.append("R")
        if closed or d.chance(50):
            d.move("R", "S", "1/5")
        if d.chance(25):
            d.flow("R", diseases[0][0][0], f"{d.rate()}*{diseases[0][1]}*R")
    if not closed:
        death = d.rate("1/10")
        d.flow(None, "S", d.rate(10))
        for x in hosts:
            d.flow(x, None, f"{death}*{x}")
        for stages, _ in diseases:
            if d.chance(50):
                d.move(stages[-1], None, "1/5")
    return {
        "equations": {x: " ".join(terms) for x, terms in d.terms.items()},
        "definitions": {"N": " + ".join(hosts)} if standard else {},
        "parameters": d.parameters,
        "infected": d.infected,
        "initial": {x: 100 if x == "S" else 0 for x in d.terms},
    }


def disguised(tables, random):
    """The same model under other names and in another order, and the old name of each new one."""
    names = [*tables["equations"], *tables["definitions"], *tables["parameters"]]
    new = dict(zip(names, (f"q{k}" for k in random.sample(range(100, 999), len(names))), strict=True))

    def renamed(item):
        if isinstance(item, str):
            return re.sub(r"[A-Za-z]\w*", lambda word: new[word[0]], item)
        return item

    def shuffled(items):
        return random.sample(list(items), len(items))

    other = {
        key: {new[name]: renamed(table[name]) for name in shuffled(table)}
        for key, table in tables.items()
        if key != "infected"
    }
    return build_model(**other, infected=[new[x] for x in shuffled(tables["infected"])]), new
