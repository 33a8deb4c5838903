"""Claims about a model that are true, or only just false.

SymPy writes the formulas. The judge does not rely on them: it works each quantity out numerically.
"""

import json
from dataclasses import dataclass, field
from functools import cached_property

import sympy

from tests.campaign.arithmetic import NAME, Outside, Undefined, Unknown
from tests.campaign.judge import Judge, Reading
from tests.campaign.models import FRACTIONS


@dataclass
class Claim:
    keys: dict
    true: bool = False  # known to be so by construction; otherwise the judge alone decides
    plant: list = field(default_factory=list)  # steps from any point to one where it should fail
    kind: str = ""

    @property
    def is_number(self):
        return self.kind in ("number", "simulation")


def symbol(name):
    return sympy.Symbol(name, positive=True)


def read(text):
    names = {name: symbol(name) for name in NAME.findall(text)}
    return sympy.sympify(text, names | {"min": sympy.Min, "max": sympy.Max}, rational=True)


def write(expression):
    """None if the language of claims cannot say it."""
    text = sympy.sstr(expression, order="none").replace("**", "^").replace("Min", "min").replace("Max", "max")
    return None if any(word in text for word in ("Heaviside", "Abs", "sign", "nan", "zoo")) else text


class Writer:
    """One method for each kind of claim. It gives None where the kind does not suit the model."""

    def __init__(self, model, rng):
        self.model, self.rng, self.pick = model, rng, rng.choice
        self.judge, self.parameters = Judge(model), model.parameters
        self.rates = [p for p in self.parameters if p not in FRACTIONS]
        self.equations = {x: self.expanded(text) for x, text in model.equations.items()}
        self.free = {symbol(x): read(model.disease_free.get(x, "0")) for x in model.equations}
        infected = [symbol(x) for x in model.infected]
        new = sympy.Matrix([self.expanded(model.new_infections.get(x, "0")) for x in model.infected])
        self.F = new.jacobian(infected).xreplace(self.free)
        own = sympy.Matrix([self.equations[x] for x in model.infected])
        self.V = (new - own).jacobian(infected).xreplace(self.free)
        self.inverse = self.V.adjugate(method="laplace") / self.V.det(method="laplace")
        self.r0 = read(model.r0) if model.r0 else (self.F * self.inverse).trace()
        self.formula = model.r0 or write(self.r0)
        self.has_endemic = bool(model.curve or model.candidates)

    def expanded(self, text):
        return read(text).xreplace({symbol(x): read(d) for x, d in self.model.definitions.items()})

    @cached_property
    def curve(self):
        state = {}
        for x, text in self.model.curve.state.items():
            state[symbol(x)] = read(text).xreplace(state)
        return state

    @cached_property
    def endemic_state(self):
        x, host = symbol("x"), symbol("S")
        fall = self.free[host] / self.r0**self.model.power - self.free[host]
        return {
            y.name: value.xreplace({x: fall / self.curve[host].diff(x)}) for y, value in self.curve.items()
        }

    @cached_property
    def bend(self):
        """Positive just when the bifurcation is backward."""
        x, beta = symbol("x"), symbol("beta")
        second = self.equations["I"].xreplace(self.curve).diff(x, 2, simplify=False).xreplace({x: 0})
        return write(sympy.factor(second.xreplace({beta: beta / self.r0})))

    def chance(self, share):
        return self.rng.random() < share

    # Formulas

    def slip(self, text):
        """A formula with one name for another, or one sign for the other."""
        spots = list(NAME.finditer(text))
        if " + " in text and self.chance(0.3):
            return text.replace(" + ", " - ", 1)
        if not spots:
            return f"{text} + {self.pick(self.rates)}"
        spot = self.pick(spots)
        return text[: spot.start()] + self.pick(self.parameters) + text[spot.end() :]

    def printed(self, quantity, expression, **keys):
        text = expression if isinstance(expression, str) else write(expression)
        if text is None:
            return None
        x, y = self.rng.sample(self.rates, 2)
        equal = [{x: y}]
        fold = f"{text} + sqrt(({x} - {y})^2) - ({x} - {y})"
        weight, printed, true, more, plant = zip(
            (14, text, True, {}, []),
            (1, f"({text})*({x}^2 - {y}^2)/(({x} - {y})*({x} + {y}))", True, {}, []),
            (1, fold, True, {"when": f"{x} > {y}"}, []),
            (3, f"({text})*(1 + 1e-9)", False, {}, []),
            (2, f"{text} - 1e-9", False, {}, []),
            (3, self.slip(text), False, {}, []),
            (0.5, fold, False, {"when": f"{x} > {y} - 1e-9"}, [{x: f"{y} - 5e-10"}]),
            (0.3, f"{text} + max(0, 1e-9 - ({x} - {y})^2)", False, {}, equal),
            (0.5, f"sqrt(({text})^2)", False, {}, []),
            strict=True,
        )
        i = self.rng.choices(range(len(weight)), weight)[0]
        return Claim({"quantity": quantity, "printed": printed[i], **keys, **more[i]}, true[i], plant[i])

    def r0_formula(self):
        if self.model.family == "allee":
            when = self.pick(["A < K", "K < A"])
            return Claim({"quantity": "R0", "printed": "beta*K/mu", "when": when}, when == "A < K")
        if self.model.contacts == ("beta",) and self.chance(0.15):
            return self.printed("critical(beta)", symbol("beta") / self.r0)
        return self.printed("R0", self.formula)

    def entry(self):
        name = self.pick("FVJJ")
        if name == "J":
            row, column = self.pick(self.model.classes), self.pick(self.model.classes)
            if self.model.total and self.model.definitions and row != "I":
                return None
            found = self.equations[row].diff(symbol(column)).xreplace(self.free)
            return self.printed(f"J({row}, {column})", found)
        i, j = (self.rng.randrange(self.F.rows) for _ in "ij")
        return self.printed(
            f"{name}({self.model.infected[i]}, {self.model.infected[j]})", getattr(self, name)[i, j]
        )

    def matrix(self):
        F, V, inverse = self.F, self.V, self.inverse
        quantity, right, wrong = self.pick(
            [
                ("F*V^-1", F * inverse, inverse * F),
                ("F*V^-1", F * inverse, F.multiply_elementwise(inverse)),
                ("V^-1", inverse, inverse.T),
                ("F*V", F * V, F.multiply_elementwise(V)),
                ("V^2", V * V, V.multiply_elementwise(V)),
                ("F - V", F - V, (F - V).T),
            ]
        )
        true = self.chance(0.5)
        rows = [[write(x) for x in row] for row in (right if true else wrong).tolist()]
        if not true and right == wrong:
            rows[0][0] = f"({rows[0][0]})*(1 + 1e-9)"
        return Claim({"quantity": quantity, "printed": rows}, true)

    def disease_free(self):
        x = self.pick(list(self.model.disease_free) or ["I"])
        return self.printed(f"disease_free({x})", self.free[symbol(x)])

    def endemic_formula(self):
        if self.model.candidates:
            # The first candidate is the only one with both strains, where there is one.
            state = self.pick(["endemic", "interior"]) if self.model.show_split else "endemic"
            claim = self.printed("S", self.model.candidates[0]["S"], state=state)
            claim.true &= state == "interior"
            claim.plant = claim.plant or [{"b": "2*mu*(mu + h)/L"}]
            return claim
        if self.model.power:
            x = self.pick(self.model.classes)
            return self.printed(x, self.endemic_state[x], state="endemic")
        if self.model.curve and "S" in self.equations:
            return Claim({"quantity": "S", "printed": "S_0/R0", "state": "endemic"})
        return None

    def derivative(self):
        p = self.pick(self.parameters)
        slope = self.r0.diff(symbol(p))
        if self.chance(0.5):
            return self.printed(f"diff(R0, {p})", slope)
        return self.printed(f"sensitivity(R0, {p})", slope * symbol(p) / self.r0)

    def limit(self):
        if self.model.contacts == ("beta",) and self.chance(0.15):
            when, right = self.pick([("R0 < 1", "oo"), ("R0 > 1", "-oo")])
            keys = {
                "quantity": "limit(1/(1 - R0), beta, critical(beta))",
                "printed": self.pick(["oo", "-oo"]),
            }
            return Claim(keys | {"when": when}, keys["printed"] == right)
        p, target = self.pick(self.rates), self.pick(["oo", "oo", "0"])
        guess = self.pick(["0", "oo", "-oo", self.formula])
        if self.r0.is_rational_function(symbol(p)) and self.chance(0.7):
            near = self.r0.xreplace({symbol(p): 1 / symbol(p)}) if target == "oo" else self.r0
            guess = write(sympy.cancel(near).xreplace({symbol(p): 0})) or "oo"
            if "oo" not in guess and self.chance(0.3):
                guess += " + 1e-9"
        if p in NAME.findall(guess):
            return None
        return Claim({"quantity": f"limit(R0, {p}, {target})", "printed": guess})

    def rounded(self, quantity, at):
        try:
            value = float(Reading(self.judge, self.judge.values(self.judge.own, at))(quantity))
        except (Outside, Undefined, Unknown):
            return None
        if not 0.1 < abs(value) < 1000:
            return None
        digits = self.pick([2, 3, 4] if "final" in quantity else [2, 3, 5, 9])
        off = self.pick([0, 0, 2, -2])
        keys = {"quantity": quantity, "printed": f"{value + off * 10**-digits:.{digits}f}"}
        return Claim(keys | ({"at": at} if at else {}), off == 0)

    def number(self):
        quantity = self.pick(["R0", "R0", f"sensitivity(R0, {self.pick(self.parameters)})"])
        return self.rounded(quantity, self.at() if quantity == "R0" and self.chance(0.6) else {})

    def simulation(self):
        if "sqrt" in str(self.model.equations) or self.model.total == "100":
            return None  # the integration would be slow
        p = self.pick(self.rates)
        end = self.pick(["1", "2", f"1/{p}"])
        return self.rounded(f"final({self.pick(self.model.classes)}, {end})", {p: self.pick([1, 2])})

    # Statements

    def choose(self, subject, rows, **keys):
        """A row is the subject, its condition, whether it is true, and the steps to a point where it fails."""
        text, when, true, *plant = self.pick(rows)
        return Claim({subject: text, **({"when": when} if when else {}), **keys}, true, plant)

    def bound(self):
        f, c = self.formula, self.pick(["1", "1", "2", "1/2", "3/2"])
        rows = [
            (f"R0 <= {f}", "", True),
            (f"R0 < {f}", "", False),
            (f"R0 < {f} + 1e-9", "", True),
            (f"R0 <= ({f})*(1 - 1e-9)", "", False),
            (f"{f} < {c}", f"R0 < {c}", True),
            (f"{f} < {c}", f"R0 <= {c}", False, {"R0": c}),
            (f"{f} <= {c}", f"R0 < {c} + 1e-9", False, {"R0": f"{c} + 5e-10"}),
            (f"{f} > {c} - 1e-9", f"R0 >= {c}", True),
            (f"{f} > {c}", f"R0 > {c} or R0 < 1e-9", False, {"R0": "5e-10"}),
            (f"R0^2 + ({c})^2 >= 2*R0*{c}", "", True),
            (f"R0^2 + ({c})^2 > 2*R0*{c}", "", False, {"R0": c}),
            (f"R0^2 + ({c})^2 >= (2 + 1e-9)*R0*{c}", "", False, {"R0": c}),
            ("R0 > 0", "", True),
            ("R0 > 1e-9", "", False, {"R0": "5e-10"}),
            ("R0 < 1e9", "", False, {"R0": "2e9"}),
        ]
        if self.model.family == "groups":
            rows += [("beta/g < 1", "R0 <= 1", True), ("beta/g < R0", "", True)] * 5
        return self.choose("statement", rows)

    def inequality(self):
        x, y = self.rng.sample(self.rates, 2)
        rows = [
            (f"{x}/{y} + {y}/{x} >= 2", "", True),
            (f"{x}/{y} + {y}/{x} > 2", "", False, {x: y}),
            (f"{x}/{y} + {y}/{x} > 2", f"{x} > {y}", True),
            (f"{x} + {y} >= 2*sqrt({x}*{y})", "", True),
            (f"{x} + {y} >= 2*sqrt({x}*{y}) + 1e-9", "", False, {x: y}),
            (f"min({x}, {y}) <= max({x}, {y})", "", True),
            (f"min({x}, {y}) < max({x}, {y})", "", False, {x: y}),
            (f"{x}^2 > {x}*{y}", f"{x} > {y}", True),
            (f"{x}^2 > {x}*{y}", f"{x} >= {y}", False, {x: y}),
            (f"{x}^2 > {x}*{y}", "", False, {x: f"{y}/2"}),
            (f"exp(-{x}) < 1", "", True),
            (f"exp(-{x}) < 1 - 1e-9", "", False, {x: "5e-10"}),
            (f"{x}/({x} + {y}) < 1 - 1e-9", "", False, {x: f"2e9*{y}"}),
        ]
        for p in sorted(set(FRACTIONS) & set(self.parameters)):
            rows += [
                (f"{p}*(1 - {p}) <= 1/4", "", True),
                (f"{p}*(1 - {p}) < 1/4", "", False, {p: "1/2"}),
                (f"{p}*{x} < {x}", "", True),
                (f"{p} < 1 - 1e-9", "", False, {p: "1 - 5e-10"}),
            ]
        return self.choose("statement", rows)

    def domain(self):
        """Roots, logarithms and quotients that stop being real numbers."""
        x, y = self.rng.sample(self.rates, 2)
        small, large = self.pick([("R0", "1"), (x, y), (x, "1")])
        gap = f"({large} - {small})"
        text = self.pick(
            [
                f"sqrt({gap}) < sqrt({large})",
                f"sqrt({gap}) >= 0",
                f"{gap}^(1/3) >= 0",
                f"sqrt({gap})^2 <= {large}",
                f"log({gap}) < log({large})",
                f"1/{gap}^2 > 0",
                f"{gap}/{gap} > 0",
            ]
        )
        past = (
            {small: f"{large} + 5e-10"}
            if text.startswith(("sqrt", "log")) or "1/3" in text
            else {small: large}
        )
        rows = [
            (text, f"{small} < {large}", True),
            (text, f"{small} < {large}", True),
            (text, f"{small} <= {large}", False, {small: large}),
            (text, f"{small} < {large} + 1e-9", False, past),
            (text, "", False, past),
        ]
        return self.choose("statement", rows)

    def monotone(self):
        p, relation = self.pick(self.parameters), self.pick(["<", "<=", ">", ">="])
        if self.chance(0.6):
            return Claim({"statement": f"diff(R0, {p}) {relation} 0"})
        level = self.pick(["1", "-1", "1 - 1e-9", "-1 + 1e-9", "1/2"])
        return Claim(
            {"statement": f"sensitivity(R0, {p}) {relation} {level}"}, plant=[{p: "1e11"}] * (p == "g")
        )

    def endemic_bound(self):
        if not self.has_endemic:
            return None
        total = " + ".join(self.model.classes)
        rows = [
            (f"({total})*(R0 - 1) > 0", "", self.model.regular),
            (f"({total})*(R0 - 1 - 1e-9) > 0", "", False),
            ("I > 0", "", bool(self.model.curve)),
            ("I > 1e-9", "", False, {"R0": "1 + 1e-14"}),
        ]
        if "S" in self.equations:
            rows += [("S < S_0", "", False), ("S < S_0*(1 - 1e-9)", "", False), ("S*R0 >= S_0", "", False)]
        if self.model.inflow:
            rows += [(f"{total} {relation} {self.model.inflow}", "", False) for relation in ("<", "<=")]
        return self.choose("statement", rows, state="endemic")

    def any_state(self):
        row, column = self.pick(self.model.classes), self.pick(self.model.classes)
        if self.model.total:
            return self.printed(f"rate({row})", self.model.equations[row], state="any")
        if self.chance(0.6):
            return self.printed(f"J({row}, {column})", self.equations[row].diff(symbol(column)), state="any")
        total = " + ".join(self.model.classes)
        if self.model.inflow != "L/mu":
            return None
        text = (
            f"rate({total}) {self.pick(['<', '<='])} L - mu*({total}){self.pick(['', ' + 1e-9', ' - 1e-9'])}"
        )
        return Claim({"statement": text, "state": "any"}, plant=[{"I": "1e-12", "Y": "1e-12"}])

    # Theorems

    def nonnegative(self):
        leaves = self.model.family in ("births", "triangle") or "z" in self.parameters
        plant = [{"I": "1e6", "C": "0"}] if self.model.counters else [{"S": "0", "I": "1e6"}]
        return Claim({"theorem": "nonnegative"}, not leaves, plant * leaves)

    def region(self):
        model = self.model
        sound = "z" not in self.parameters and model.family != "births"
        everyone = model.classes

        def row(names, relation, level, true):
            total = " + ".join(names)
            onto_edge = {x: f"{x}*({level})/({total})" for x in names}
            return f"{total} {relation} {level}", "", true and sound, onto_edge

        first, inside = model.infected[0], model.family != "triangle"
        rows = [("I <= 0", "", len(model.infected) == 1 and sound and inside, {"I": "0"})]
        if model.total:
            half = dict.fromkeys(everyone, "0") | dict.fromkeys(["S", "I"], f"{model.total}/2")
            rows += [row(everyone, "<=", model.total, True), (f"I <= {model.total}/2", "", False, half)]
        else:
            rows += [row([first], "<=", self.pick(["1", "1/2", "1e-9"]), False)]
        if model.inflow:
            top = model.inflow
            rows += [
                row(everyone, "<=", top, True),
                row(everyone, "<=", f"{top} + 1e-9", inside),
                row(everyone, "<=", f"2*{top}", inside),
                row(everyone, "<=", f"{top}*(1 - 1e-9)", False),
                row(everyone, ">=", top, False),
                row(["S"], "<=", top, False),
            ]
        if model.family == "logistic":
            rows += [row(["S"], "<=", "K", True), row(["S"], "<=", "K*(1 - 1e-9)", False)]
            rows += [("S > 0", "", model.power == 1, {"S": "1e-60"})]
        if "S" not in everyone:
            for top, true in (("1", True), ("1 - 1e-9", False)):
                steep = dict.fromkeys(model.contacts, "1e12") | dict.fromkeys(everyone, top)
                rows += [(" and ".join(f"{x} <= {top}" for x in everyone), "", true, steep)] * 2
        return self.choose("region", rows, theorem="region_invariant")

    def below(self):
        """A condition, and whether it implies R0 <= 1."""
        name = self.pick(["R0", "R0", self.formula])
        rows = [
            ("< 1", True),
            ("< 1", True),
            ("<= 1", True),
            ("< 1/2", True),
            ("< 1 + 1e-9", False),
            ("< 2", False),
        ]
        text, enough = self.pick(rows)
        return f"{name} {text}", enough

    def above(self):
        """A condition, and whether it implies R0 > 1."""
        name = self.pick(["R0", "R0", self.formula])
        rows = [
            ("> 1", True),
            ("> 1", True),
            ("> 2", True),
            (">= 1", False),
            ("> 1 - 1e-9", False),
            ("> 1/2", False),
        ]
        text, enough = self.pick(rows)
        return f"{name} {text}", enough

    def theorem(self, name, condition, known, **keys):
        when, enough = condition
        # A steep saturation or a poor vaccine makes the bifurcation backward.
        plant = []
        if self.model.family == "treatment":
            plant = [{"c": "1e-3" if self.model.curve.kinks else "1e4"}, {"R0": "1 - 1e-10"}]
        if self.model.family == "vaccine":
            plant = [{"g": "100", "v": "1", "w": "0.01", "e": "0.1"}, {"R0": "1 - 1e-10"}]
        if self.chance(0.08):
            return Claim({"theorem": name, **keys}, plant=plant)
        return Claim({"theorem": name, "when": when, **keys}, known and enough, plant)

    def local_stability(self):
        if self.chance(0.35):
            when, enough = self.above()
            return self.theorem("disease_free_unstable", (when, enough), True)
        when, enough = self.below()
        name = "not_persistent" if self.chance(0.1) else "disease_free_locally_stable"
        return self.theorem(name, (when, enough), self.model.regular or "<=" not in when)

    def global_stability(self):
        if self.chance(0.3):
            return self.theorem("disease_free_not_globally_stable", self.above(), True)
        return self.theorem("disease_free_globally_stable", self.below(), self.model.regular)

    def counting(self):
        if not self.has_endemic:
            return None
        name = self.pick(["no_endemic", "endemic_exists", "endemic_unique"])
        if name == "no_endemic":
            return self.theorem(name, self.below(), self.model.regular)
        single = bool(self.model.curve) and not self.model.curve.hump
        return self.theorem(name, self.above(), single or name == "endemic_exists")

    def endemic_stability(self):
        if not self.has_endemic:
            return None
        name = self.pick(["endemic_locally_stable"] * 3 + ["endemic_globally_stable"])
        return self.theorem(name, self.above(), False)

    def bifurcation(self):
        curve = self.model.curve
        if not curve:
            return None
        backward = self.chance(0.5)
        keys = {"theorem": "backward_bifurcation" if backward else "forward_bifurcation", "parameter": "beta"}
        if not curve.hump or curve.kinks:
            return Claim(keys, not backward)
        toward, slack = (">", "-1e-9") if backward else ("<", "1e-9")
        by = "c" if "c" in self.parameters else "g"
        across = {by: f"solve({self.bend} - ({slack})/2, {by})"}
        return self.pick(
            [
                Claim(keys | {"when": f"{self.bend} {toward} 0"}, True),
                Claim(keys | {"when": f"{self.bend} {toward} {slack}"}, plant=[across]),
                Claim(keys, plant=[across]),
            ]
        )

    def lyapunov(self):
        model, hosts = self.model, "S" in self.equations
        if model.power == 1 and self.chance(0.12):
            terms = [f"{x} - endemic({x}) - endemic({x})*log({x}/endemic({x}))" for x in ("S", "I")]
            weight = self.pick(["1", "1", "(1 + 1e-9)", "2"])
            keys = {"lyapunov": f"{terms[0]} + {weight}*({terms[1]})", "state": "endemic"}
            return Claim(keys)
        weights = self.inverse[model.infected.index("I"), :] * self.V.det(method="laplace")
        linear = " + ".join(
            f"({write(u)})*{x}" for u, x in zip(weights, model.infected, strict=True) if u != 0
        )
        if len(model.infected) == 1:
            linear = "I"
        when, enough = self.below()
        if hosts and len(model.infected) == 1 and model.power == 1 and self.chance(0.3):
            return Claim({"lyapunov": "S - S_0 - S_0*log(S/S_0) + I", "when": when})
        confined = hosts and not model.total and self.chance(0.75)
        when += " and S <= S_0" * confined
        offset = self.pick(["", "", "", "", "", " + 1e-9"])
        true = enough and not offset and bool(model.power) and (confined or bool(model.total))
        return Claim({"lyapunov": linear + offset, "when": when}, true)

    # Values fixed by `at`

    def at(self):
        if self.model.ends and self.chance(0.5):
            return dict(self.pick(self.model.ends))
        others = [p for p in self.parameters if p not in self.model.contacts]
        x, y = self.pick(others), self.pick(self.rates)
        if x == y or y in self.model.contacts:
            return {x: "1/4"}
        links = [(x, self.pick([f"2*{y}", f"{y}/2", f"{y}^2"]))]
        if self.chance(0.5):
            links.append((y, self.pick(["1/3", "1/5"])))
        self.rng.shuffle(links)
        return dict(links)

    def pinned(self, claim):
        """The same claim with `at`, unless that would put its meaning in doubt."""
        at, keys = self.at(), claim.keys
        try:
            self.judge.values(self.judge.own, at)
        except Outside:
            return claim  # to put one of the model's own values out of range is bad input
        subject = keys.get("quantity", "") + keys.get("statement", "")
        if any(word in subject for word in ("diff", "sensitivity", "limit")):
            tied = NAME.findall(" ".join([*at, *map(str, at.values())]))
            if set(tied) & set(NAME.findall(subject)):
                return claim
        # At the end of a range strict inequalities fail, and equilibria may vanish.
        at_end = any(isinstance(value, int) for value in at.values())
        true = claim.true and (not at_end or claim.kind in ("r0_formula", "entry", "matrix", "disease_free"))
        return Claim(keys | {"at": at}, true, claim.plant, claim.kind)

    def claim(self, kind):
        claim = None if kind in self.model.skip else getattr(self, kind)()
        if claim is None:
            return None
        claim.kind = kind
        return self.pinned(claim) if not claim.is_number and self.chance(0.3) else claim


# The kinds whose true claims often end in a long search have small weights.
KINDS = {
    "r0_formula": 10,
    "number": 6,
    "entry": 10,
    "matrix": 4,
    "disease_free": 3,
    "endemic_formula": 3,
    "derivative": 7,
    "limit": 4,
    "simulation": 0.5,
    "bound": 8,
    "inequality": 7,
    "domain": 5,
    "monotone": 5,
    "endemic_bound": 1.5,
    "any_state": 4,
    "nonnegative": 2,
    "region": 5,
    "lyapunov": 3,
    "local_stability": 4,
    "global_stability": 1.5,
    "counting": 2,
    "endemic_stability": 0.5,
    "bifurcation": 1.5,
}


def random_claims(writer, count):
    """At most `count`, and no two alike."""
    found = {}
    for kind in writer.rng.choices(list(KINDS), list(KINDS.values()), k=3 * count):
        if len(found) < count and (claim := writer.claim(kind)):
            found.setdefault(identity(writer.model, claim), claim)
    return found


def identity(model, claim):
    """The same for claims that differ only in the spelling of names and the order of equations."""
    values = model.values if claim.is_number else None
    return json.dumps([model.equations, model.total, values, claim.keys], sort_keys=True)
