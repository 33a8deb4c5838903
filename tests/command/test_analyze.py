"""The commands as an outside program meets them: JSON, exit statuses and messages."""

import json
import os
import shlex
import subprocess
import sys

import numpy as np
import pytest
import sympy

from symbolic.expressions.parser import parse_expression
from symbolic.expressions.tree import to_sympy
from tests.support import ROOT, example, floats, jacobian, right_hand_side


def run(*words, seed="0"):
    command = [sys.executable, "-m", "reports.cli", *map(str, words)]
    return subprocess.run(
        command, capture_output=True, text=True, cwd=ROOT, env={**os.environ, "PYTHONHASHSEED": seed}
    )


def quantities(item):
    if isinstance(item, dict) and {"expression", "value"} <= item.keys():
        yield item
    for inner in item.values() if isinstance(item, dict) else item if isinstance(item, list) else ():
        yield from quantities(inner)


@pytest.mark.parametrize(
    "name", ["vector-host", "two-strains", "sirs-closed", "three-patches", "latency-survival"]
)
def test_json_evaluates_to_its_own_values(name):
    found = json.loads(run("analyze", f"examples/{name}.toml", "--json").stdout)
    known = {sympy.Symbol(p): value for p, value in found["values"].items()}
    known[sympy.Symbol(found["stability"]["variable"])] = 1.5

    def value(text):
        return float(to_sympy(parse_expression(text)).xreplace(known))

    for symbol, text in found["where"].items():
        known[sympy.Symbol(symbol)] = value(text)
    written = [q for q in quantities(found) if q["expression"] is not None and q["value"] is not None]
    assert len(written) > 5 and not found["unavailable"]
    assert [value(q["expression"]) for q in written] == pytest.approx(
        [q["value"] for q in written], rel=1e-10, abs=1e-12
    )
    assert (found["r0"]["expression"] is None) == (name == "three-patches")
    model = example(name)
    J = jacobian(
        right_hand_side(model), [q["value"] for q in found["disease_free"].values()], floats(model.values)
    )
    assert np.prod([*map(value, found["stability"]["factors"])]) == pytest.approx(
        np.linalg.det(1.5 * np.eye(len(J)) - J)
    )


def test_output_does_not_depend_on_the_hash_seed():
    for words in (["analyze", "kumar-jain"], ["verify", "shah", "--json"]):
        assert run(*words, seed="1").stdout == run(*words, seed="2").stdout != ""


def test_options():
    done = run(
        "analyze", "kumar-jain", "--submodel", "hiv", "--only", "r0", "--set", "lambda_sigma=0.3", "--json"
    )
    found = json.loads(done.stdout)
    assert found["r0"]["value"] == pytest.approx(0.5515, abs=1e-4) and "stability" not in found
    assert "unmatched-flow" in run("analyze", "kumar-jain", "--only", "r0").stderr
    assert not run("analyze", "kumar-jain", "--only", "r0", "--variant", "balanced").stderr


def test_verify_puts_refutations_first_and_they_replay(tmp_path):
    assert run("verify", "examples/seir.toml").returncode == 0
    path = tmp_path / "my model.toml"
    claim = '[[claims]]\nid = "global"\ntheorem = "disease_free_globally_stable"\nwhen = "R0 < 1"'
    path.write_text((ROOT / "examples" / "reinfection.toml").read_text() + claim)
    done = run("verify", path)
    assert done.returncode == 1 and done.stdout.startswith("Refuted")
    (replay,) = (line for line in done.stdout.splitlines() if "Replay:" in line)
    found = json.loads(run(*shlex.split(replay)[2:], "--json").stdout)
    assert found["r0"]["value"] < 1 and len(found["equilibria"]["at_values"]) == 3


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["analyze", "nowhere.toml"], "nowhere.toml"),
        (["analyze", "shah", "--only", "stabilty"], "Did you mean stability?"),
        (["analyze", "shah", "--infected", "HTB_"], "not a compartment"),
        (["analyze", "shah", "--timeout", "0"], "positive number"),
        (["verify", "sha"], "Did you mean shah?"),
    ],
)
def test_bad_input(words, message):
    done = run(*words)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1) and message in done.stderr


def test_help_imports_nothing_heavy():
    code = "import sys, reports.cli; print(sorted({'sympy', 'numpy', 'flint', 'jinja2'} & set(sys.modules)))"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT).stdout
        == "[]\n"
    )
