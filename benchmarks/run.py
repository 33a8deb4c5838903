"""Time epiproof, and with --peers its peers on the same models, each task in a process of its own.

Times are wall-clock seconds after imports; memory is the peak resident size, imports included.
"""

import argparse
import json
import math
import os
import platform
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from families import model_text

from derivations import bundled_papers, load_paper
from reports import to_toml
from symbolic import Study, parse_model
from symbolic.expressions.tree import unfold

HERE = Path(__file__).parent
PEERS = HERE.parent / ".peers"
PEER_PACKAGES = ["pyR0compute==0.3.2", "pygom==0.1.10", "sympy==1.14.0"]
FOR_R0 = ["stages 100", "care 50", "groups 50", "strains 50", "patches 16"]
TENFOLD = {
    "stages": (19, 199),
    "care": (10, 100),
    "groups": (5, 50),
    "strains": (10, 100),
    "patches": (3, 30),
}
FOR_PEERS = [
    "stages 3",
    "stages 5",
    "stages 20",
    "care 3",
    "care 10",
    "groups 3",
    "groups 10",
    "strains 3",
    "strains 10",
    "patches 2",
    "patches 5",
]


def text_of(name: str) -> str:
    return to_toml(load_paper(name)) if name in bundled_papers() else model_text(*name.split())


def measure(python: str | Path, script: str, task: str, given: str, limit: float) -> dict:
    with tempfile.NamedTemporaryFile("w", suffix=".txt", encoding="utf-8") as file:
        file.write(given)
        file.flush()
        environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
        with subprocess.Popen(
            [python, HERE / script, task, file.name],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
            env=environment,
            start_new_session=True,
        ) as child:
            assert child.stdout
            child.stdout.readline()  # the imports are done
            try:
                lines = child.communicate(timeout=limit)[0].splitlines()
            except subprocess.TimeoutExpired:
                os.killpg(child.pid, signal.SIGKILL)
                return {"failure": f"> {limit:g} s"}
    return json.loads(lines[-1]) if child.returncode == 0 else {"failure": "error"}


def own(task: str, name: str) -> dict:
    runs = [measure(sys.executable, "own.py", task, text_of(name), 300)]
    if runs[0].get("seconds", math.inf) < 1:
        runs += [measure(sys.executable, "own.py", task, text_of(name), 300) for _ in range(2)]
    return min(runs, key=lambda run: run.get("seconds", math.inf))


def cell(run: dict, answer: float | None = None) -> str:
    if "failure" in run:
        return run["failure"]
    differs = answer is not None and not (run["value"] and math.isclose(run["value"], answer, rel_tol=1e-6))
    return f"{run['seconds']:.3g} s, {run['megabytes']:.0f} MB" + (
        f", gives {run['value']:.6g}" if differs and run["value"] else ", no value" if differs else ""
    )


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def for_peers(name: str) -> str:
    """The same model in plain SymPy text, under names that every tool accepts."""
    study = Study(parse_model(text_of(name), "toml"))
    model, r0 = study.model, study.r0
    names = {
        s: type(s)(f"{letter}{k}")
        for letter, group in (("y", model.compartments), ("p", model.parameters))
        for k, s in enumerate(group)
    }

    def plain(expression: object) -> str:
        return str(unfold(expression, r0.scope.definitions).xreplace(names))

    return json.dumps(
        {
            "equations": {plain(x): plain(rate) for x, rate in model.equations.items()},
            "infected": [*map(plain, model.infected)],
            "flows": [
                [f.source and plain(f.source), f.target and plain(f.target), plain(f.rate)]
                for f in study.flows.flows
            ],
            "values": {plain(p): float(value) for p, value in model.values.items()},
            **{
                key: [[*map(plain, line)] for line in matrix.tolist()]
                for key, matrix in (("F", r0.F), ("V", r0.V))
            },
        }
    )


def against_peers(limit: float) -> None:
    python = PEERS / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", PEERS], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", *PEER_PACKAGES], check=True)
    header(
        "Model",
        "epiproof, from the file",
        "pyR0compute",
        "PyGOM",
        "epiproof, from F and V",
        "SymPy, from F and V",
    )
    gave_up: set[tuple[str, str]] = set()
    for name in [*bundled_papers(), *FOR_PEERS]:
        ours, given, cells = own("r0", name), for_peers(name), []
        for peer in ("pyr0compute", "pygom", "sympy"):
            skipped = (peer, name.split()[0]) in gave_up
            run = {"failure": "not run"} if skipped else measure(python, "peers.py", peer, given, limit)
            gave_up |= {(peer, name.split()[0])} if run.get("failure", "").startswith(">") else set()
            cells.append(cell(run, ours["value"]))
        row(name, cell(ours), *cells[:2], cell(own("root", name)), cells[2])


def alone() -> None:
    header("Paper", "File to R0", "All of `analyze`", "Audit")
    for name in bundled_papers():
        row(name, *(cell(own(task, name)) for task in ("r0", "analyze", "audit")))
    header("Model", "File to R0", "Size of the formula", "At half the model's size")
    for name in FOR_R0:
        run, half = own("r0", name), own("r0", f"{name.split()[0]} {int(name.split()[1]) // 2}")
        row(name, cell(run), run["size"], half["size"])
    header("Family", "R0, stability, bifurcation, sensitivity", "At ten times the size", "Ratio")
    for family, sizes in TENFOLD.items():
        small, large = (own("four", f"{family} {n}") for n in sizes)
        ratio = f"{large['seconds'] / small['seconds']:.1f}" if "seconds" in large else ""
        row(
            family,
            *(f"{run.get('compartments', '?')} compartments: {cell(run)}" for run in (small, large)),
            ratio,
        )
    times = []
    for _ in range(10):
        start = time.perf_counter()
        subprocess.run(
            [Path(sys.executable).with_name("epiproof"), "--help"], stdout=subprocess.DEVNULL, check=True
        )
        times.append(time.perf_counter() - start)
    print(f"\n`epiproof --help`: {sorted(times)[5]:.2f} s (median of 10, start of Python included)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", action="store_true", help="also time the peers, installed into .peers/")
    parser.add_argument("--limit", type=float, default=30, help="seconds allowed to a peer")
    arguments = parser.parse_args()
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    alone()
    if arguments.peers:
        against_peers(arguments.limit)
