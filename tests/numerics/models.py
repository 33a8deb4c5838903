"""Small models whose answers are known, shared by the numeric tests."""

from symbolic.model.build import build_model

SEIR = build_model(
    {
        "S": "(1 - p)*Lambda - lambda*S - mu*S",
        "E": "lambda*S - (mu + sigma)*E",
        "I": "sigma*E - (mu + gamma + delta)*I",
        "R": "p*Lambda + gamma*I - mu*R",
    },
    infected=["E", "I"],
    definitions={"N": "S + E + I + R", "lambda": "beta*I/N"},
    parameters={"Lambda": 20, "mu": "1/70", "beta": 3, "sigma": 2, "gamma": 1, "delta": "gamma/20"}
    | {"p": {"value": 0.4, "range": [0, 1]}},
    initial={"S": 830, "E": 0, "I": 10, "R": 560},
)

SIR = build_model(
    {"S": "-beta*S*I", "I": "beta*S*I - gamma*I", "R": "gamma*I"},
    infected=["I"],
    parameters={"beta": 0.0005, "gamma": 0.2},
    initial={"S": 999, "I": 1, "R": 0},
)

# R0 is the larger of a square root and a power with an exponential factor.
MIXED = build_model(
    {
        "S": "Lambda - a*S*V - c^1.5*exp(-mu*tau)*S*J - mu*S",
        "I": "a*S*V - (mu + log(1 + g))*I - min(g, h*I, 3)*I^2",
        "U": "M - b*U*I - nu*U",
        "V": "b*U*I - nu*V",
        "J": "c^1.5*exp(-mu*tau)*S*J - mu*J - max(h, 1/2)*sqrt(S)*J",
    },
    infected=["I", "V", "J"],
    parameters={
        "Lambda": 2,
        "a": 0.3,
        "b": 0.2,
        "c": 0.7,
        "mu": 0.1,
        "tau": 2,
        "g": 0.4,
        "h": 0.3,
        "M": 3,
        "nu": 0.5,
    },
    initial={"S": "Lambda/mu", "I": 1, "U": 5, "V": 0.5, "J": 2},
)

# The disease-free state is the root of a quintic.
CROWDED = build_model(
    {"S": "Lambda - mu*S - k*S^5 - beta*S*I", "I": "beta*S*I - gamma*I"},
    infected=["I"],
    parameters={"Lambda": 3, "mu": 0.2, "k": 0.05, "beta": 0.9, "gamma": 0.7},
    initial={"S": 2, "I": 0.1},
)


def patches(count):
    """SIS with a full contact matrix. From five patches on, R0 has no form in radicals."""
    places, equations, values, initial = range(count), {}, {"mu": 0.02}, {}
    for k in places:
        new = f"S_{k}*({' + '.join(f'b_{k}_{j}*I_{j}' for j in places)})/(S_{k} + I_{k})"
        equations[f"S_{k}"] = f"L - {new} + g_{k}*I_{k} - mu*S_{k}"
        equations[f"I_{k}"] = f"{new} - (g_{k} + mu)*I_{k}"
        values |= {"L": 10, f"g_{k}": 0.1 + k / 100}
        values |= {f"b_{k}_{j}": round(0.2 / (1 + abs(k - j) + j % 3), 4) for j in places}
        initial |= {f"S_{k}": 400, f"I_{k}": 1 + k}
    return build_model(equations, infected=[f"I_{k}" for k in places], parameters=values, initial=initial)
