"""Routes to the same answers that share no algebra with the product: plain SymPy, NumPy and differences."""

from functools import cache
from pathlib import Path

import numpy as np
import sympy

from symbolic.expressions.tree import to_sympy, unfold
from symbolic.readers import load_model
from symbolic.study import Study

ROOT = Path(__file__).parent.parent
EXAMPLES = sorted(path.stem for path in (ROOT / "examples").glob("*.toml"))


@cache
def example(name):
    return load_model(ROOT / "examples" / f"{name}.toml")


@cache
def studied(name):
    return Study(example(name))


def right_hand_side(model):
    """f(state, values), with the values in a dictionary by symbol."""
    rates = [to_sympy(unfold(rate, model.definitions)) for rate in model.equations.values()]
    parameters = list(model.parameters)
    compiled = sympy.lambdify([model.compartments, parameters], rates, dummify=True)
    return lambda state, values: np.array(compiled(state, [values.get(p, np.nan) for p in parameters]))


def floats(values):
    return {symbol: float(value) for symbol, value in values.items()}


def jacobian(f, state, values):
    """By complex steps, which lose no digits."""
    return np.array([f(state + 1e-30j * unit, values).imag / 1e-30 for unit in np.eye(len(state))]).T


def random_values(model, random, spread=1.0):
    """Inside the ranges, around the model's own."""
    found = {}
    for symbol, p in model.parameters.items():
        if p.upper.is_finite:
            found[symbol] = float(p.lower + (p.upper - p.lower) * random.uniform(0.05, 0.95))
        else:
            excess = float(model.values.get(symbol, p.lower) - p.lower) or 1.0
            found[symbol] = float(p.lower) + excess * np.exp(random.uniform(-spread, spread))
    return found
