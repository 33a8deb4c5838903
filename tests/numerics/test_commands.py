"""The numeric commands, from their arguments to their files and exit status."""

import csv
import io
import sys

import pytest

from reports.cli import main
from reports.commands import numeric

MODEL = """
infected = ["I"]
[equations]
S = "mu - beta*S*I - mu*S"
I = "beta*S*I - (gamma + mu)*I"
[parameters]
mu = 0.1
beta = 2
gamma = 0.9
[initial]
S = 0.99
I = 0.01
[[figures]]
id = "cases"
kind = "table"
until = 5
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.toml").write_text(MODEL)

    def call(command, *more):
        name, *words = command.split()
        monkeypatch.setattr(sys, "argv", ["epiproof", name, "m.toml", *words, *more])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return call


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_simulate_with_scenarios(run, tmp_path):
    command = "simulate --until 20 --points 3 --integral cases=beta*S*I --scenario"
    status, out, _ = run(command, "=cut: beta=min(1, 2), gamma=1")
    table = rows(out)
    assert status == 0 and list(table[0]) == ["scenario", "time", "S", "I", "cases", "cases_averted"]
    assert [row["scenario"] for row in table] == ["baseline"] * 3 + ["'=cut"] * 3
    assert float(table[5]["cases_averted"]) == float(table[2]["cases"]) - float(table[5]["cases"]) > 0.5
    assert run("simulate --until 20 --out a.csv --plot a.png")[1].startswith("At time 20")
    assert len(rows((tmp_path / "a.csv").read_text())) == 201
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_a_setting_that_changes_nothing_is_pointed_out(run, tmp_path):
    (tmp_path / "m.toml").write_text(MODEL.replace("mu = 0.1", "mu = 0.1\ncost = 3"))
    assert "cost is set, but" in run("simulate --until 1 --set cost=4")[2]
    assert "is set, but" not in run("simulate --until 1 --set cost=4 --set I=0.2 --integral x=cost*I")[2]


def test_diagram(run, tmp_path):
    status, out, _ = run("diagram --vary beta=1/2:3 --against R0 --out d.csv --plot d.svg")
    assert status == 0 and "branch point  1 " in out
    endemic = [row for row in rows((tmp_path / "d.csv").read_text()) if float(row["I"]) > 0]
    assert {(round(float(row["beta"]) * float(row["S"]), 8), row["stable"]) for row in endemic} == {(1, "1")}


def test_sweep(run):
    table = rows(run("sweep --vary beta=1:100:log --vary gamma=0.4:0.9 --points 3")[1])
    assert [float(row["R0"]) for row in table[::4]] == pytest.approx([2, 10 / 0.75, 100])


@pytest.mark.parametrize(
    ("method", "column"), [("prcc", "prcc"), ("sobol", "total_order"), ("local", "index")]
)
def test_sensitivity_ranks_the_parameters(run, tmp_path, method, column):
    assert run(f"sensitivity --method {method} --samples 256 --out s.csv --plot s.pdf")[0] == 0
    table = rows((tmp_path / "s.csv").read_text())
    assert [row["parameter"] for row in table] == ["beta", "gamma", "mu"] and float(table[0][column]) > 0.5


def test_export_and_figures_write_their_files(run, tmp_path):
    assert run("export --to matlab --out flu.m")[0] == run("figures")[0] == 0
    assert (tmp_path / "flu.m").read_text().startswith("function result = flu()")
    assert (tmp_path / "out" / "cases.csv").read_text().startswith(",S,I\n")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("simulate --until -1 --out x", "not a positive number"),
        ("simulate --until 9 --out x --observe z=log(0.5-I*9)", "z is undefined at time"),
        ("simulate --until 9 --out x --plot x.svg --show Q", "Q is not a name"),
        ("simulate --until 9 --out x --plot x.jpg", "End the name in .pdf"),
        ("simulate --until 9 --out x --integral I=I", "two columns I"),
        ("simulate --until 9 --out x --scenario a:betta=1", "Did you mean beta"),
        ("simulate --until 9 --out m.toml", "the model's own file"),
        ("diagram --vary beta=3 --out x", "not a range"),
        ("diagram --vary beta=-1:3 --out x", "leaves the range"),
        ("sweep --vary beta=1:2 --vary β=1:3 --out x", "varied twice"),
        ("sweep --vary beta=1:2 --quantity peak(I) --out x", "--until"),
        ("sensitivity --method sobol --samples 100 --out x", "Take 128 samples"),
        ("export --to c --out m.toml", "the model's own file"),
        ("figures --only case", "Did you mean cases"),
    ],
)
def test_bad_input_gives_one_message_and_no_file(run, tmp_path, command, message):
    status, out, error = run(command)
    assert (status, out) == (2, "") and message in error and error.count("\n") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["m.toml"]
    assert (tmp_path / "m.toml").read_text() == MODEL


def test_progress_appears_only_once_a_run_is_long(monkeypatch, capsys):
    clock = [0.0]
    monkeypatch.setattr(numeric.time, "monotonic", lambda: clock[0])
    progress = numeric.Progress("points")
    for clock[0], done in ((1, 10), (3, 20), (4, 30), (5, 1000)):
        progress(done, 1000)
    assert capsys.readouterr().err == "20 of 1,000 points\n1,000 of 1,000 points\n"
