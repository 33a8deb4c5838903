"""Small random models, with what is known of each by construction.

All are written in one set of names. `spelling.py` changes those before the product sees them.
"""

from dataclasses import dataclass, field

from tests.campaign.arithmetic import NAME

FRACTIONS = ("p", "e", "f")
RATES = ("0.1", "0.25", "0.3", "0.5", "0.7", "1", "1", "1.3", "2", "3", "5")
SHARES = ("0.1", "0.25", "0.4", "0.5", "0.8")


@dataclass
class Curve:
    """States, in terms of x > 0, at which all equations but that of the first infected class balance.

    It ends where `room` falls to zero. Between its kinks that class's rate per head falls, or,
    with `hump`, rises and then falls.
    """

    state: dict
    room: str
    hump: bool = False
    kinks: tuple = ()


@dataclass
class Model:
    family: str
    equations: dict
    infected: list
    new_infections: dict
    disease_free: dict  # the classes that are not zero
    contacts: tuple = ("beta",)  # multiplying all of these multiplies R0
    definitions: dict = field(default_factory=dict)
    r0: str = ""  # if it is not the trace of the next-generation matrix
    curve: Curve | None = None
    candidates: list = field(default_factory=list)  # without a curve: every equilibrium, feasible or not
    total: str = ""  # of a closed population
    counters: tuple = ()
    ends: list = field(default_factory=list)  # values at the ends of ranges, for `at`
    regular: bool = False  # the disease-free state is globally stable just when R0 <= 1
    power: int = 0  # the endemic S is S_0/R0^power
    inflow: str = ""  # a bound on the whole population, which the flow respects
    show_split: bool = False  # the split into F and V is not the only reasonable one
    skip: tuple = ()  # kinds of claim whose meaning would be in doubt
    values: dict = field(default_factory=dict)
    initial: dict = field(default_factory=dict)

    @property
    def classes(self):
        return [x for x in self.equations if x not in self.counters]

    @property
    def parameters(self):
        names = NAME.findall(" ".join([*self.equations.values(), *self.definitions.values()]))
        return sorted(set(names) - {*self.equations, *self.definitions})


def incidence(rng):
    """The flow of new infections, which per infective does not rise with I, and the power of R0 in the endemic S."""
    shapes = [
        ("beta*S*I", 1),
        ("beta*S*I", 1),
        ("beta*S*I", 1),
        ("beta*S*I/(1 + h*I)", 0),
        ("beta*S*I/(1 + h*S)", 0),
        ("beta*sqrt(S)*I", 2),
        ("beta*S*I*exp(-h*I)", 0),
        ("beta*S*(1 - exp(-I))", 0),
        ("beta*S*min(I, h)", 0),
        ("beta*min(h, q)*S*I", 1),
        ("beta*max(h, q)*S*I", 1),
        ("beta*exp(-h*q)*S*I", 1),
        ("beta*(1 - e)*S*I", 1),
    ]
    return rng.choice(shapes + [("beta*S*I/N", 0)] * 2)


def recovery(rng):
    return rng.choice(["g*I", "g*I", "g*I", "I/D", "(1 - f)*g*I"])


def ends(model):
    zero = [{x: 0} for x in ("d", "w", "rho", *FRACTIONS) if x in model.parameters]
    return zero + [{x: 1} for x in FRACTIONS if x in model.parameters]


def open_population(rng, treatment=""):
    """SIS, SIR, SIRS, SEIR and SEIRS, with vaccination at birth, relapse or deaths from the disease."""
    flow, power = ("beta*S*I", 0) if treatment else incidence(rng)
    latent = not treatment and rng.random() < 0.3
    after = rng.choice(["none", "lasting", "lasting", "waning", "waning", "relapse"][: 5 if treatment else 6])
    share = after in ("lasting", "waning") and not treatment and rng.random() < 0.4
    cured = f"({recovery(rng)} + {treatment})" if treatment else recovery(rng)
    death = rng.choice(["mu", "(mu + d)"])
    born, immune = ("(1 - p)*L", "p*L + ") if share else ("L", "")
    leave = {"waning": "(mu + w)", "relapse": "(mu + rho)"}.get(after, "mu")
    back = {"none": f" + {cured}", "waning": " + w*R"}.get(after, "")
    out = f"{cured} + {death}*I" + (" - rho*R" if after == "relapse" else "")

    equations, state = {"S": f"{born} - {flow} - mu*S{back}"}, {"I": "x"}
    if after != "none":
        state["R"] = f"({immune}{cured})/{leave}"
    if latent:
        equations["E"], state["E"] = f"{flow} - (k + mu)*E", f"({out})/k"
    equations["I"] = f"{'k*E' if latent else flow} - ({out})"
    if after != "none":
        equations["R"] = f"{immune}{cured} - {leave}*R"
    state["S"] = f"({born}{back} - ({'(k + mu)*E' if latent else out}))/mu"

    infected = ["E"] * latent + ["I"] + ["R"] * (after == "relapse")
    free = {"S": f"L/mu - p*L/{leave}", "R": f"p*L/{leave}"} if share else {"S": "L/mu"}
    curve = Curve(state, "S", hump=bool(treatment), kinks=("c/r",) * ("min" in treatment))
    model = Model("treatment" if treatment else "open", equations, infected, {infected[0]: flow}, free)
    model.curve, model.regular, model.power, model.inflow = curve, not treatment, power, "L/mu"
    model.show_split = after == "relapse"
    if "N" in flow:
        model.definitions = {"N": " + ".join(equations)}
    # A root of S has no derivative when nobody is born susceptible.
    model.ends = [at for at in ends(model) if at != {"p": 1} or power != 2]
    if len(equations) < 4 and rng.random() < 0.25:
        model.counters = ("C",)
        equations["C"] = rng.choice([flow, "mu*I", "z*S - mu*I"])
        model.show_split = True
    return model


def limited_treatment(rng):
    return open_population(rng, rng.choice(["r*I/(1 + c*I)", "r*I/(1 + c*I)", "min(r*I, c)"]))


def closed_population(rng):
    """SIS, SIRS and SEIRS."""
    flow, power = incidence(rng)
    total, cured = rng.choice(["1", "1", "3", "100"]), rng.choice(["g*I", "I/D"])
    latent, immune = rng.random() < 0.25, rng.random() < 0.6
    equations, state = {"S": f"-{flow} + {'w*R' if immune else cured}"}, {"I": "x"}
    if latent:
        equations["E"], state["E"] = f"{flow} - k*E", f"{cured}/k"
    equations["I"] = f"{'k*E' if latent else flow} - {cured}"
    if immune:
        equations["R"], state["R"] = f"{cured} - w*R", f"{cured}/w"
    state["S"] = " - ".join([total, *state])
    infected = ["E"] * latent + ["I"]
    model = Model("closed", equations, infected, {infected[0]: flow}, {"S": total}, total=total)
    model.curve, model.regular, model.power = Curve(state, "S"), True, power
    model.ends = [at for at in ends(model) if "w" not in at]
    if "N" in flow:
        # Away from the disease-free state, derivatives depend on whether N is held fixed.
        model.definitions, model.skip = {"N": " + ".join(equations)}, ("any_state",)
    return model


def leaky_vaccine(rng):
    """A closed SIS model that can bifurcate backward."""
    total = rng.choice(["1", "2"])
    equations = {
        "S": "-beta*S*I - v*S + g*I + w*U",
        "U": "v*S - e*beta*U*I - w*U",
        "I": "beta*(S + e*U)*I - g*I",
    }
    state = {"I": "x", "U": f"v*({total} - x)/(v + w + e*beta*x)", "S": f"{total} - I - U"}
    free = {"S": f"{total}*w/(v + w)", "U": f"{total}*v/(v + w)"}
    model = Model("vaccine", equations, ["I"], {"I": "beta*(S + e*U)*I"}, free, total=total)
    model.curve, model.ends = Curve(state, f"{total} - x", hump=True), [{"e": 0}, {"e": 1}]
    return model


def logistic_host(rng):
    flow, power = rng.choice([("beta*S*I", 1), ("beta*S*I", 1), ("beta*sqrt(S)*I", 2)])
    death = rng.choice(["mu", "(mu + d)"])
    equations = {"S": f"r*S*(1 - S/K) - {flow}", "I": f"{flow} - {death}*I"}
    curve = Curve({"S": "K - x", "I": f"r*S*x/(K*{death})"}, "S")
    # With a root of S the hosts can die out in finite time, whatever R0 is.
    return Model(
        "logistic", equations, ["I"], {"I": flow}, {"S": "K"}, curve=curve, regular=power == 1, power=power
    )


def logistic_births(rng):
    """Births are negative above the carrying capacity, so S can be."""
    equations = {"S": "r*N*(1 - N/K) - beta*S*I", "I": "beta*S*I - (g + mu)*I"}
    if rng.random() < 0.5:
        equations["R"] = "g*I - mu*R"
    model = Model("births", equations, ["I"], {"I": "beta*S*I"}, {"S": "K"})
    model.definitions = {"N": " + ".join(equations)}
    return model


def allee_host(rng):
    """The hosts rest at A and at K. The larger is stable, and so is extinction."""
    equations = {"S": "r*S*(S/A - 1)*(1 - S/K) - beta*S*I", "I": "beta*S*I - mu*I"}
    model = Model("allee", equations, ["I"], {"I": "beta*S*I"}, {"S": "max(A, K)"})
    model.skip = ("local_stability", "global_stability", "lyapunov")
    return model


def two_strains(rng):
    """They compete, and the first may mutate into the second."""
    mutates = rng.random() < 0.6
    equations = {
        "S": "L - beta*S*I - b*S*Y - mu*S",
        "I": "beta*S*I - (mu + g)*I",
        "Y": "b*S*Y - (mu + h)*Y" + " + g*I" * mutates,
    }
    second = {"S": "(mu + h)/b", "I": "0", "Y": "(L - mu*S)/(mu + h)"}
    first = {"S": "(mu + g)/beta", "I": "(L - mu*S)/(mu + g)", "Y": "0"}
    if mutates:
        first |= {"I": "(L - mu*S)/(mu + g + b*S*g/(mu + h - b*S))", "Y": "g*I/(mu + h - b*S)"}
    model = Model("strains", equations, ["I", "Y"], {"I": "beta*S*I", "Y": "b*S*Y"}, {"S": "L/mu"})
    model.contacts, model.candidates = ("beta", "b"), [first, second]
    model.r0 = "max(beta*L/(mu*(mu + g)), b*L/(mu*(mu + h)))"
    model.regular, model.inflow, model.show_split = True, "L/mu", mutates
    return model


def vector_host(rng):
    if rng.random() < 0.6:
        new = {"I": "beta*q*Y*(1 - I)", "Y": "beta*c*I*(1 - Y)"}
        equations = {"I": f"{new['I']} - g*I", "Y": f"{new['Y']} - m*Y"}
        curve, free = Curve({"I": "x", "Y": "beta*c*x/(beta*c*x + m)"}, "1 - x"), {}
        r0 = "beta*sqrt(q*c/(g*m))"
    else:
        new = {"I": "beta*S*Y", "Y": "beta*c*U*I"}
        equations = {
            "S": "L - beta*S*Y - mu*S",
            "I": "beta*S*Y - (g + mu)*I",
            "U": "A - beta*c*U*I - m*U",
            "Y": "beta*c*U*I - m*Y",
        }
        state = {"I": "x", "S": "(L - (g + mu)*x)/mu", "U": "A/(m + beta*c*x)", "Y": "A/m - U"}
        curve, free = Curve(state, "S"), {"S": "L/mu", "U": "A/m"}
        r0 = "beta*sqrt(c*L*A/(mu*m^2*(g + mu)))"
    return Model(
        "vector", equations, ["I", "Y"], new, free, r0=r0, curve=curve, regular=True, show_split=True
    )


def two_groups(rng):
    """At e = 1 the coupling is one-way, and the next-generation matrix is reducible."""
    other = rng.choice(["g", "m"])
    new = {"I": "(1 - I)*(beta*I + b*Y)", "Y": "(1 - Y)*((1 - e)*b*I + q*Y)"}
    equations = {"I": f"{new['I']} - g*I", "Y": f"{new['Y']} - {other}*Y"}
    r0 = f"(beta/g + q/{other} + sqrt((beta/g - q/{other})^2 + 4*(1 - e)*b^2/(g*{other})))/2"
    model = Model("groups", equations, ["I", "Y"], new, {}, ("beta", "b", "q"), r0=r0, show_split=True)
    model.ends, model.regular = [{"e": 1}, {"e": 1}, {"e": 0}], True
    return model


def one_equation(rng):
    flow = rng.choice(["beta*I*(1 - I)", "beta*(1 - e)*I*(1 - I)", "beta*I*(1 - I)/(1 + h*I)"])
    model = Model("fraction", {"I": f"{flow} - {rng.choice(['g*I', 'I/D'])}"}, ["I"], {"I": flow}, {})
    model.curve, model.regular, model.show_split = Curve({"I": "x"}, "1 - x"), True, True
    model.ends = ends(model)
    return model


def triangle(rng):
    """SIRS in fractions, without the equation of R = 1 - S - I."""
    flow, power = rng.choice([("beta*S*I", 1), ("beta*S*I/(1 + h*I)", 0)])
    equations = {"S": f"w*(1 - S - I) - {flow}", "I": f"{flow} - g*I"}
    curve = Curve({"I": "x", "S": "1 - x - g*x/w"}, "S")
    return Model("triangle", equations, ["I"], {"I": flow}, {"S": "1"}, curve=curve, power=power, inflow="1")


FAMILIES = {
    open_population: 12,
    limited_treatment: 3,
    closed_population: 5,
    leaky_vaccine: 1,
    logistic_host: 2,
    logistic_births: 1,
    allee_host: 0.5,
    two_strains: 2,
    vector_host: 2,
    two_groups: 1,
    one_equation: 1,
    triangle: 1,
}


def random_model(rng, family=None):
    model = (family or rng.choices(list(FAMILIES), list(FAMILIES.values()))[0])(rng)
    model.values = {p: rng.choice(SHARES if p in FRACTIONS else RATES) for p in model.parameters}
    model.initial = dict.fromkeys(model.equations, "0") | {"I": "0.25"}
    if "S" in model.equations:
        model.initial["S"] = str(float(model.total or 1) - 0.25)
    model.show_split |= rng.random() < 0.2
    return model
