"""One timed R0 by a peer, in the peers' own environment: peers.py TOOL FILE. The file comes from run.py."""

import json
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path

import sympy


def pyr0compute(model: dict) -> Callable[[], list]:
    from pyr0compute import R0Model

    text = "\n".join(f"d{x}/dt = {rate}" for x, rate in model["equations"].items())
    return lambda: [R0Model(text, infected=model["infected"]).R0]


def pygom(model: dict) -> Callable[[], list]:
    from pygom import SimulateOde, Transition
    from pygom.model.epi_analysis import R0

    def derive() -> list:
        moves, others = [], []
        for source, target, rate in model["flows"]:
            kind = "T" if source and target else "D" if source else "B"
            flow = Transition(origin=source, destination=target, equation=rate, transition_type=kind)
            (moves if kind == "T" else others).append(flow)
        ode = SimulateOde(
            list(model["equations"]), list(model["values"]), transition=moves, birth_death=others
        )
        found = R0(ode, model["infected"])
        return found if isinstance(found, list) else [found]

    return derive


def plain_sympy(model: dict) -> Callable[[], list]:
    F, V = sympy.Matrix(model["F"]), sympy.Matrix(model["V"])
    rows = [i for i in range(F.rows) if any(F[i, :])]
    return lambda: list((F[rows, :] * V.LUsolve(sympy.eye(F.rows)[:, rows])).eigenvals())


if __name__ == "__main__":
    model = json.loads(Path(sys.argv[2]).read_text())
    derive = {"pyr0compute": pyr0compute, "pygom": pygom, "sympy": plain_sympy}[sys.argv[1]](model)
    print("ready", flush=True)
    start = time.perf_counter()
    roots = derive()
    seconds = time.perf_counter() - start
    numbers = [
        root.xreplace({s: model["values"].get(s.name, s) for s in root.free_symbols}) for root in roots
    ]
    value = (
        max(abs(complex(n)) for n in numbers) if not any(sympy.S(n).free_symbols for n in numbers) else None
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps({"seconds": seconds, "value": value, "megabytes": peak / 1024}))
