"""The manual's examples run and print what it says, its links lead somewhere, and it names all that is public."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import derivations
import reports
import symbolic
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LOOSE = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names, text = {}, page.read_text(encoding="utf-8")
    for block in re.finditer(r"(?:as `(\S+)`:\n\n)?^```(\w+)\n(.*?)^```", text, re.S | re.M):
        file, language, code = block.groups()
        if file:
            (tmp_path / file).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, names)
        elif language == "pycon":
            session = doctest.DocTestParser().get_doctest(code, names, page.name, None, 0)
            assert not doctest.DocTestRunner(optionflags=LOOSE).run(session).failed
        elif language == "console":
            command, _, expected = code.partition("\n")
            words = [sys.executable, "-m", "reports.cli", *shlex.split(command)[2:]]
            done = subprocess.run(
                words, capture_output=True, text=True, env={**os.environ, "PYTHONPATH": str(ROOT)}
            )
            assert doctest.OutputChecker().check_output(expected, done.stdout, LOOSE), (
                done.stdout + done.stderr
            )
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!http)([^)\s]+)\)", text)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


@pytest.mark.parametrize("package", [symbolic, derivations, reports])
def test_public_names_are_documented(package):
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in package.__all__:
        assert getattr(package, name).__doc__ and re.search(rf"`{name}[`(]", manual), name


def test_the_notebook_runs_and_a_budget_works_inside_jupyter():
    import nbclient
    import nbformat

    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    stopped = f"""
import os, sys, pytest
sys.path.insert(0, {str(ROOT)!r})
from tests.command.test_budget import BudgetSpent, Worker, is_alive, stuck_in_c
with pytest.raises(BudgetSpent), Worker(stuck_in_c) as running:
    pid = running.next(60)
    running.next(0.2)
assert not is_alive(pid)
"""
    notebook.cells.append(nbformat.v4.new_code_cell(stopped))
    nbclient.execute(notebook, cwd=str(ROOT / "examples"), timeout=300)
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("<math" in data.get("text/html", "") for data in shown) >= 3
    assert any("image/png" in data for data in shown)
