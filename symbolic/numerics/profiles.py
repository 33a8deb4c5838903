"""A quantity along one parameter or over a grid of two, and where it takes a value."""

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from sympy import Expr, Symbol

from symbolic.errors import InputError, Unavailable
from symbolic.expressions.printer import to_text
from symbolic.frozen import FrozenDict
from symbolic.model.model import Model
from symbolic.numerics.inputs import Names, varied_parameter
from symbolic.numerics.quantities import Quantity, compile_quantity
from symbolic.numerics.sampling import Progress, sampled_ranges, sweep

_MOST_POINTS = 4_000_000


@dataclass(frozen=True, eq=False)
class Profile:
    """`values[i]`, or `values[i, j]`, belongs to entry i of the first axis and entry j of the second."""

    model: Model
    quantity: Expr
    axes: Mapping[Symbol, np.ndarray] = field(repr=False)
    values: np.ndarray = field(repr=False)  # NaN where the quantity is undefined
    logarithmic: tuple[bool, ...] = ()


def profile(
    quantity: Quantity,
    ranges: Mapping[Any, Any],
    points: int | None = None,
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Profile:
    """The quantity at `points` values of each of one or two parameters. A range is a pair or a `Uniform`."""
    if len(ranges) not in (1, 2):
        raise InputError(f"{len(ranges)} parameters are varied", "Vary one for a curve, or two for contours.")
    laws = sampled_ranges(quantity.model, ranges)
    points = (201 if len(laws) == 1 else 61) if points is None else points
    if points < 2 or points ** len(laws) > _MOST_POINTS:
        raise InputError(
            f"{points} points cannot be used", f"Take at least 2, and {_MOST_POINTS:,} in all at most."
        )
    axes = {Names(quantity.model)(name): law.ppf(np.linspace(0, 1, points)) for name, law in laws.items()}
    grid = dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True))
    values = sweep(quantity, grid, executor=executor, progress=progress)
    if not np.isfinite(values).any():
        raise Unavailable(f"{to_text(quantity.written)} is undefined all over this range. Try another.")
    values[~np.isfinite(values)] = np.nan
    return Profile(
        quantity.model, quantity.written, FrozenDict(axes), values, tuple(x.log for x in laws.values())
    )


def solve_for(model: Model, parameter: str | Symbol, quantity: Any, target: float) -> float:
    """The value of a parameter, inside its range, at which a formula equals `target`.

    Of several, the one nearest to its present value is taken.
    """
    from scipy.optimize import brentq

    function = compile_quantity(model, quantity)
    symbol = function.model.symbol(parameter)
    entry = function.model.parameters.get(symbol)
    low, high = (max(float(entry.lower), -1e12), min(float(entry.upper), 1e12)) if entry else (0.0, 1.0)
    varied_parameter(function.model, parameter, low, high)
    steps = np.geomspace(1e-12, 1e12, 961)
    grid = np.concatenate([np.linspace(low, high, 201), low + steps, high - steps, steps, -steps])
    grid = np.unique(grid[(low <= grid) & (grid <= high)])

    def miss(value: Any) -> Any:
        return function({symbol: value}) - target

    signs = np.sign(miss(grid))
    crossed = np.flatnonzero((signs[:-1] * signs[1:] <= 0) & (signs[:-1] != signs[1:]))
    roots = [brentq(miss, grid[k], grid[k + 1], xtol=1e-300, disp=False) for k in crossed]
    roots = [root for root in roots if abs(miss(root)) <= 1e-8 * (abs(target) or 1.0)]  # not a pole
    if not roots:
        raise Unavailable(
            f"no value of {symbol} in its range makes {to_text(function.written)} equal {target:g}"
        )
    present = float(function.model.values.get(symbol, 0))
    return float(min(roots, key=lambda root: abs(root - present)))
