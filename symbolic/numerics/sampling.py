"""Where to sample, and running a function over many points, in this process or on any executor."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from symbolic.errors import InputError
from symbolic.model.entries import as_expression
from symbolic.model.model import Model
from symbolic.numerics.inputs import Names, check_interval, missing_values

# Takes one array for each name, all of one length, as keywords, and returns an array of that length.
Function: TypeAlias = Callable[..., Any]
Progress: TypeAlias = Callable[[int, int], None]

MOST_VALUES = 200_000_000
_BATCHES = 100


@dataclass(frozen=True)
class Uniform:
    """Even odds from `low` to `high`; with `log`, even on a logarithmic scale."""

    low: float
    high: float
    log: bool = False

    def __post_init__(self) -> None:
        if not (0 if self.log else -np.inf) < self.low < self.high < np.inf:
            cure = "Give two numbers, the lower first; on a logarithmic scale, both positive."
            raise InputError(f"{self.low:g} to {self.high:g} is not an interval", cure)

    def ppf(self, shares: np.ndarray) -> np.ndarray:
        if self.log:
            return self.low * (self.high / self.low) ** shares
        return self.low + (self.high - self.low) * shares


def as_range(raw: Any, key: tuple[str, ...] = ()) -> Uniform:
    """Two ends, as numbers or as text such as "1/3", and perhaps the word "log"."""
    if isinstance(raw, list | tuple | np.ndarray) and len(raw) >= 2 and list(raw[2:]) in ([], ["log"]):
        low, high = (as_expression(end, key) for end in raw[:2])
        if low.is_number and high.is_number:
            try:
                return Uniform(float(low), float(high), len(raw) == 3)
            except InputError as error:
                raise error.located(key=key) from None
    raise InputError("this is not a range", "Give two numbers: 0:2 in a command, [0, 2] in a file.", key=key)


def distributions(ranges: Mapping[Any, Any]) -> dict[str, Any]:
    """Each entry as something with a `ppf`: a pair is uniform, and a SciPy distribution stays as it is."""
    if not ranges:
        raise InputError("no parameter is varied", "Give at least one with its range.")
    return {
        str(name): entry if hasattr(entry, "ppf") else as_range(entry, (str(name),))
        for name, entry in ranges.items()
    }


def sampled_ranges(model: Model, ranges: Mapping[Any, Any]) -> dict[str, Uniform]:
    """Pairs or `Uniform`s under the model's spelling of each name, if they stay inside its ranges."""
    names, checked = Names(model), {}
    for name, law in distributions(ranges).items():
        if names(name).name in checked:
            raise InputError(f"{name} is varied twice", "Give it one range.")
        check_interval(model, names(name), law.low, law.high)
        checked[names(name).name] = law
    return checked


def ranges_around(model: Model, names: Iterable[str], spread: float) -> dict[str, Uniform]:
    """Each parameter within the share `spread` of its value, cut to its range. One at zero is left out."""
    if not 0 < spread <= 1:
        raise InputError(
            f"the spread {spread:g} is not a share", "Give one above 0 and at most 1, such as 0.2."
        )
    symbols = [model.symbol(name) for name in names]
    if lacking := [x for x in symbols if x not in model.values]:
        raise missing_values(model, lacking)
    ranges = {}
    for symbol in symbols:
        value, entry = float(model.values[symbol]), model.parameters[symbol]
        # A value such as 1.3*k_1 follows its source.
        if value and not (entry.value is not None and entry.value.free_symbols):
            low, high = value - spread * abs(value), value + spread * abs(value)
            ranges[symbol.name] = Uniform(max(low, float(entry.lower)), min(high, float(entry.upper)))
    return ranges


def _batch(function: Function, columns: Mapping[str, np.ndarray]) -> np.ndarray:
    count = len(next(iter(columns.values())))
    return np.broadcast_to(np.asarray(function(**columns), dtype=float), (count,))


def sweep(
    function: Function,
    points: Mapping[Any, Any],
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> np.ndarray:
    """The function's value at each point. The arrays in `points` broadcast, and the result has their shape.

    Batches go to `executor.submit`, so threads, processes and a Dask cluster all serve, with the same result.
    `progress` is told how many points are done, and of how many.
    """
    if not points:
        raise InputError("no parameter is varied", "Give at least one with its values.")
    arrays = np.broadcast_arrays(*(np.asarray(values, dtype=float) for values in points.values()))
    columns, total = dict(zip(map(str, points), map(np.ravel, arrays), strict=True)), arrays[0].size
    size = max(8, -(-total // _BATCHES))
    batches = [
        {name: x[start : start + size] for name, x in columns.items()} for start in range(0, total, size)
    ]
    futures = [executor.submit(_batch, function, batch) for batch in batches] if executor else []
    results = np.empty(total)
    try:
        for index, batch in enumerate(batches):
            done = min(total, (index + 1) * size)
            results[index * size : done] = futures[index].result() if futures else _batch(function, batch)
            if progress:
                progress(done, total)
    finally:
        for future in futures:  # after a failure or Ctrl-C, nothing more is started
            future.cancel()
    return results.reshape(arrays[0].shape)
