"""The checker rests on the standard library and FLINT only, and computes with no floating-point number."""

import ast
import sys
from pathlib import Path

import pytest

from derivations import checker

ROOT = Path(checker.__file__).parent
MODULES = sorted(path.relative_to(ROOT).as_posix() for path in ROOT.rglob("*.py"))
_INEXACT_MODULES = {"cmath", "random", "statistics", "time"}
_EXACT_MATH = {"comb", "factorial", "gcd", "isqrt", "lcm", "perm", "prod"}
_LOADERS = {"__import__", "eval", "exec", "importlib", "runpy"}  # these would import unseen


def _imports(nodes):
    """The dotted name of each thing imported. A relative import starts with a dot."""
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{'.' * node.level}{node.module or ''}.{alias.name}" for alias in node.names)


def _names(nodes):
    return {node.id for node in nodes if isinstance(node, ast.Name)}


def foreign(source):
    nodes, allowed = list(ast.walk(ast.parse(source))), (sys.stdlib_module_names | {"flint"}) - _LOADERS
    outside = (name for name in _imports(nodes) if not f"{name}.".startswith("derivations.checker."))
    return {name for name in outside if name.partition(".")[0] not in allowed} | _names(nodes) & _LOADERS


def _is_whole(node):
    """Whether the form of an expression shows it to be one of Python's integers."""
    if isinstance(node, ast.Call):
        return ast.unparse(node.func) in ("int", "len")
    return isinstance(node, ast.Constant) and isinstance(node.value, int)


def _is_float(node):
    if isinstance(node, ast.BinOp):
        return isinstance(node.op, ast.Div) and _is_whole(node.left) and _is_whole(node.right)
    return isinstance(node, ast.Constant) and isinstance(node.value, float | complex)


def inexact(source):
    nodes = list(ast.walk(ast.parse(source)))
    found = {ast.unparse(node) for node in nodes if _is_float(node)} | _names(nodes) & {"float", "complex"}
    for name in _imports(nodes):
        module, _, function = name.partition(".")
        if module in _INEXACT_MODULES or (module == "math" and function not in _EXACT_MATH):
            found.add(name)
    return found


@pytest.mark.parametrize("module", MODULES)
def test_a_module_imports_only_the_standard_library_flint_and_the_checker(module):
    assert foreign((ROOT / module).read_text(encoding="utf-8")) == set()


@pytest.mark.parametrize("module", MODULES)
def test_a_module_uses_no_float(module):
    assert inexact((ROOT / module).read_text(encoding="utf-8")) == set()


@pytest.mark.parametrize(
    ("find", "source"),
    [
        (foreign, "import sympy"),
        (foreign, "def f():\n    from symbolic.errors import Unavailable"),
        (foreign, "from derivations import gate"),
        (foreign, "from ..gate import judge"),
        (foreign, "from importlib import import_module"),
        (foreign, "__import__('numpy')"),
        (inexact, "x < 1e-9"),
        (inexact, "map(float, xs)"),
        (inexact, "1 / len(xs)"),
        (inexact, "from math import sqrt"),
        (inexact, "import math"),
    ],
)
def test_a_breach_would_be_seen(find, source):
    assert find(source)
