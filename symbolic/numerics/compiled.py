"""Any formula as a function of keyword parameters, over NumPy arrays or in mpmath at any precision."""

from collections.abc import Mapping, Sequence
from math import prod
from typing import Any

import mpmath
import numpy as np
from sympy import Expr, Symbol

from symbolic.errors import InputError
from symbolic.expressions.tree import Definitions, leaves, ordered
from symbolic.frozen import FrozenDict
from symbolic.model.entries import as_expression
from symbolic.model.model import Model
from symbolic.numerics.derivatives import jacobian
from symbolic.numerics.graph import Graph
from symbolic.numerics.inputs import Names, default_values, followers, missing_values, model_expression
from symbolic.numerics.program import Program
from symbolic.numerics.targets import Grid, Layout, assemble, flatten
from symbolic.results import Formula, Scope

# Long arrays are worked through in pieces, so that the intermediate ones stay in the processor's cache.
_PIECE = 8192
_GUARD_DIGITS = 15


class Compiled:
    """A function made by `compile_function`. It can be pickled, and called from several threads."""

    def __init__(
        self,
        model: Model,
        definitions: Definitions,
        expressions: Sequence[Expr],
        layout: Layout,
        by: Sequence[Symbol] = (),
    ) -> None:
        self._model, self._expressions, self._layout, self._by = model, expressions, layout, by
        self._definitions = dict(definitions)
        self._followers = {x: body for x, body in followers(model, by).items() if x not in definitions}
        self._exact = {x: value for x, value in default_values(model).items() if value.is_Rational}
        self._floats = {x: np.float64(float(value)) for x, value in self._exact.items()}
        inputs = leaves(expressions, definitions) | leaves(expressions, {**definitions, **self._followers})
        self._names = Names(model, inputs)
        self._programs: dict[tuple[frozenset[Symbol], bool], tuple[Program, Layout]] = {}
        self.parameters: tuple[str, ...] = tuple(symbol.name for symbol in ordered(inputs))

    def __repr__(self) -> str:
        return f"<compiled function of {', '.join(self.parameters) or 'nothing'}>"

    @property
    def defaults(self) -> Mapping[str, float]:
        """The value taken for each of `parameters` that the model can give one for."""
        found = {}
        for symbol in map(self._names, self.parameters):
            if symbol in self._floats:
                found[symbol.name] = float(self._floats[symbol])
            elif leaves([symbol], {**self._definitions, **self._followers}) <= self._floats.keys():
                found[symbol.name] = float(Compiled(self._model, self._definitions, [symbol], None)())
        return FrozenDict(found)

    def _given(self, values: Mapping[Any, Any] | None, more: Mapping[str, Any]) -> dict[Symbol, Any]:
        return {self._names(name): value for name, value in {**(values or {}), **more}.items()}

    def _program(self, given: Mapping[Symbol, Any], exact: bool) -> tuple[Program, Layout]:
        key = frozenset(x for x in given if x in self._followers), exact
        if key not in self._programs:
            graph = Graph(
                {**self._definitions, **{x: e for x, e in self._followers.items() if x not in given}}
            )
            outputs, layout = graph.add(self._expressions), self._layout
            if self._by:
                entries = jacobian(graph, outputs, self._by)
                outputs, layout = list(entries.values()), Grid(len(outputs), len(self._by), tuple(entries))
            self._programs[key] = Program(graph, outputs, exact=exact), layout
        program, layout = self._programs[key]
        if lacking := [x for x in program.inputs if x not in given and x not in self._exact]:
            raise missing_values(self._model, ordered(lacking))
        return program, layout

    def __call__(self, values: Mapping[Any, Any] | None = None, /, **more: Any) -> Any:
        """The value in double precision: NaN or infinite where it is undefined, with no warning."""
        given, shape = real_arrays(self._given(values, more))
        program, layout = self._program(given, exact=False)
        inputs = [given[x][()] if x in given else self._floats[x] for x in program.inputs]
        with np.errstate(all="ignore"):
            results = _over_arrays(program, inputs, shape)

        def matrix(grid: Grid, entries: list[Any]) -> np.ndarray:
            whole = np.zeros((*shape, grid.rows, grid.columns))
            for (row, column), entry in zip(grid.places, entries, strict=True):
                whole[..., row, column] = entry
            return whole

        return assemble(layout, iter(results), matrix)

    def precise(self, digits: int, values: Mapping[Any, Any] | None = None, /, **more: Any) -> Any:
        """The value at one point in mpmath, working to `digits` digits and some more.

        Defaults are exact, a float means the decimal it prints as, and text such as "1/3" is read exactly.
        """
        if not isinstance(digits, int) or digits < 1:
            raise InputError(f"{digits!r} is not a number of digits", "Write f.precise(50, beta=2).")
        given = self._given(values, more)
        program, layout = self._program(given, exact=True)

        def matrix(grid: Grid, entries: list[Any]) -> Any:
            whole = mpmath.zeros(grid.rows, grid.columns)
            for place, entry in zip(grid.places, entries, strict=True):
                whole[place] = entry
            return whole

        with mpmath.workdps(digits + _GUARD_DIGITS):
            inputs = [_exact(x, given[x] if x in given else self._exact[x]) for x in program.inputs]
            return assemble(layout, iter(program.bind(inputs, "mpmath")(())), matrix)


def _array(name: Symbol, value: Any) -> np.ndarray:
    try:
        if value is not None and not np.iscomplexobj(value):
            return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        pass
    raise InputError(f"the value of {name} is not a real number", "Pass a number or an array of numbers.")


def real_arrays(values: Mapping[Symbol, Any]) -> tuple[dict[Symbol, np.ndarray], tuple[int, ...]]:
    """The values as arrays of floats, and the shape that they broadcast to."""
    arrays = {name: _array(name, value) for name, value in values.items()}
    try:
        return arrays, np.broadcast_shapes(*{array.shape for array in arrays.values()})
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(f"the shapes do not broadcast: {shapes}", "For a grid, use x[:, None].") from None


def _exact(name: Symbol, value: Any) -> mpmath.mpf:
    if isinstance(value, mpmath.mpf):
        return value
    number = as_expression(value, (name.name,))
    if number.free_symbols:
        raise InputError(f"the value of {name} is not a number", 'Pass one such as 2, 0.1 or "1/3".')
    return mpmath.mpf(number.evalf(mpmath.mp.dps)._to_mpmath(mpmath.mp.prec))


def _over_arrays(program: Program, inputs: list[Any], shape: tuple[int, ...]) -> list[Any]:
    """Each output as a new array of the full shape, or as a float if that is empty."""
    if not shape:
        return [float(result) for result in program.bind(inputs, "array")(())]
    # Pieces are cut along the first axis, so that an array that is constant along it is never copied.
    cut = [i for i, array in enumerate(inputs) if array.ndim == len(shape) and len(array) > 1]
    rows = max(1, _PIECE // max(1, prod(shape[1:]))) if cut else max(1, shape[0])
    outputs: list[np.ndarray] = []
    piece = list(inputs)
    for start in range(0, max(1, shape[0]), rows):
        for i in cut:
            piece[i] = inputs[i][start : start + rows]
        results = program.bind(piece, "array")(())
        outputs = outputs or [np.empty(shape) for _ in results]
        for output, result in zip(outputs, results, strict=True):
            output[start : start + rows] = result
    return outputs


def compile_function(target: Any, within: Model | Scope | Any = None) -> Compiled:
    """Compile a result, a formula, an expression, a matrix, or a list or mapping of these.

    Plain expressions and matrices need `within`: the model, or the result, whose names they use. Keywords
    default to the model's values, and a compartment's to its initial value. Ranges are not enforced.

    >>> from symbolic.model.build import build_model
    >>> model = build_model({"I": "(beta - gamma)*I"}, parameters={"beta": 3, "gamma": 2})
    >>> ratio = compile_function("max(beta/gamma, 1)", model)
    >>> ratio(), ratio(beta=[1, 4])
    (1.5, array([1., 2.]))
    """
    found: list[Any] = []
    scopes: list[Scope] = []
    if within is not None:
        own = Scope(within, within.definitions) if isinstance(within, Model) else within
        scopes.append(own if isinstance(own, Scope) else own.scope)
    layout = flatten(target, found, scopes)
    if not scopes:
        cure = "Pass the model or the result as well: compile_function(result.F, result)."
        raise InputError("nothing says what the names in this expression mean", cure)
    model, definitions = _joined(scopes)
    free = {x for e in found if isinstance(e, Expr) and not isinstance(within, Model) for x in e.free_symbols}
    expressions = [
        part.expression
        if isinstance(part, Formula)
        else model_expression(part, model, (), {*definitions, *free})
        for part in found
    ]
    return Compiled(model, definitions, expressions, layout)


def _joined(scopes: Sequence[Scope]) -> tuple[Model, dict[Symbol, Expr]]:
    """The model with most parameters, which is the one with its conserved totals, and all the names."""
    definitions: dict[Symbol, Expr] = {}
    for scope in dict.fromkeys(scopes):
        for name, body in scope.definitions.items():
            if definitions.setdefault(name, body) != body:
                cause = f"{name} means different things in these formulas"
                raise InputError(cause, "Compile those of each study on their own.")
    return max((scope.model for scope in scopes), key=lambda model: len(model.parameters)), definitions


def compile_jacobian(model: Model) -> Compiled:
    """The Jacobian as a function of keywords, compartments among them, in the order of the equations."""
    return Compiled(model, model.definitions, list(model.equations.values()), None, model.compartments)
