"""Models of any size, each hard in its own way."""

from collections.abc import Iterable

from reports import to_toml
from symbolic import build_model


class Tables:
    def __init__(self, **values: float) -> None:
        self.equations: dict[str, str] = {}
        self.definitions: dict[str, str] = {}
        self.infected: list[str] = []
        self.values = {"mu": 0.02, **values}

    def rate(self, name: str, value: float) -> str:
        self.values[name] = float(f"{value:.6g}")
        return name

    def case(self, name: str, inflow: str, *leaving: str) -> None:
        self.infected.append(name)
        self.equations[name] = f"{inflow} - ({' + '.join([*leaving, 'mu'])})*{name}"

    def one_population(self, infectious: Iterable[str]) -> None:
        self.definitions = {
            "N": " + ".join(["S", *self.infected]),
            "force": f"beta*({' + '.join(infectious)})/N",
        }
        self.equations = {"S": "Lambda - force*S - mu*S", **self.equations}


def stages(n: int) -> Tables:
    """A chain of infectious stages: a long sum of long products."""
    t, inflow = Tables(Lambda=100, beta=0.4), "force*S"
    for k in range(1, n + 1):
        t.case(f"I_{k}", inflow, t.rate(f"g_{k}", 0.5 + k / 100), t.rate(f"d_{k}", 0.01))
        inflow = f"g_{k}*I_{k}"
    t.one_population(f"{t.rate(f'c_{k}', 1 / k)}*I_{k}" for k in range(1, n + 1))
    return t


def care(n: int) -> Tables:
    """Each stage has a treated twin: cycles in V."""
    t, untreated, treated = Tables(Lambda=100, beta=0.4, e=0.1), "force*S", ""
    for k in range(1, n + 1):
        start, stop = t.rate(f"t_{k}", k / 10), t.rate(f"w_{k}", 0.1)
        t.case(f"I_{k}", f"{untreated} + {stop}*T_{k}", t.rate(f"g_{k}", 0.3), start)
        t.case(f"T_{k}", f"{treated}{start}*I_{k}", t.rate(f"h_{k}", 0.05), stop)
        untreated, treated = f"g_{k}*I_{k}", f"h_{k}*T_{k} + "
    t.one_population(f"{t.rate(f'c_{k}', 1 / k)}*(I_{k} + e*T_{k})" for k in range(1, n + 1))
    return t


def groups(n: int) -> Tables:
    """Separable mixing: F is dense and has rank one."""
    t = Tables(beta=0.0001)
    for k in range(1, n + 1):
        incidence = f"{t.rate(f'a_{k}', 1 / k)}*force*S_{k}"
        t.equations[f"S_{k}"] = f"{t.rate(f'b_{k}', 10 + k)} - {incidence} - mu*S_{k}"
        t.case(f"E_{k}", incidence, t.rate(f"s_{k}", 0.2))
        t.case(f"I_{k}", f"s_{k}*E_{k}", t.rate(f"g_{k}", 0.1))
        t.equations[f"R_{k}"] = f"g_{k}*I_{k} - mu*R_{k}"
    t.definitions["force"] = "beta*({})".format(
        " + ".join(f"{t.rate(f'c_{k}', 1)}*I_{k}" for k in range(1, n + 1))
    )
    return t


def strains(n: int) -> Tables:
    """Competing strains: a maximum of many numbers."""
    t, numbers = Tables(Lambda=100), range(1, n + 1)
    t.equations["S"] = "Lambda - S*({})/N - mu*S".format(" + ".join(f"b_{k}*I_{k}" for k in numbers))
    for k in numbers:
        t.case(f"E_{k}", f"{t.rate(f'b_{k}', 0.2 + k / 100)}*S*I_{k}/N", t.rate(f"s_{k}", 0.2))
        t.case(f"I_{k}", f"s_{k}*E_{k}", t.rate(f"g_{k}", 0.1))
    t.equations["R"] = " + ".join(f"g_{k}*I_{k}" for k in numbers) + " - mu*R"
    t.definitions["N"] = " + ".join(t.equations)
    return t


def patches(n: int) -> Tables:
    """A full contact matrix: no radicals, and as many parameters as the square of the patches."""
    t = Tables()
    for k in range(1, n + 1):
        contacts = (f"{t.rate(f'b_{k}_{j}', 0.2 / (1 + abs(k - j) + j % 3))}*I_{j}" for j in range(1, n + 1))
        incidence = f"S_{k}*({' + '.join(contacts)})/(S_{k} + I_{k})"
        t.equations[f"S_{k}"] = f"{t.rate(f'L_{k}', 10 + k)} - {incidence} + g_{k}*I_{k} - mu*S_{k}"
        t.case(f"I_{k}", incidence, t.rate(f"g_{k}", 0.1 + k / 100))
    return t


def model_text(family: str, n: int | str) -> str:
    t = {f.__name__: f for f in (stages, care, groups, strains, patches)}[family](int(n))
    tables = {"infected": t.infected, "definitions": t.definitions, "parameters": t.values}
    return to_toml(build_model(t.equations, name=f"{family} {n}", **tables))
