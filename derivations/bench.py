"""The studies that the claims of one model share, one for each sub-model and set of fixed values."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from sympy import Expr, Symbol

from symbolic.analysis.flows.infected import infer_infected
from symbolic.errors import InputError
from symbolic.expressions.tree import substitute, symbols_in
from symbolic.frozen import FrozenDict
from symbolic.model.model import Model
from symbolic.study import Study


def _pinned(model: Model, values: Mapping[Symbol, Expr]) -> Model:
    """With parameters written into the equations, so that a rate of zero removes its terms."""
    changes, definitions = dict(values), {}
    for name, body in model.definitions.items():
        definitions[name] = substitute(body, changes)
        if not symbols_in(definitions[name]):
            changes[name] = definitions[name]

    def changed(table: Mapping[Symbol, Expr]) -> FrozenDict[Symbol, Expr]:
        return FrozenDict({key: substitute(body, changes) for key, body in table.items()})

    return replace(
        model,
        definitions=FrozenDict(definitions),
        equations=changed(model.equations),
        new_infections=changed(model.new_infections),
        disease_free=changed(model.disease_free),
    )


class Bench:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.hint: Mapping[Symbol, Expr] = {}  # under a variant, what refuted the claim in hand as printed
        self._studies: dict[tuple, Study] = {}

    def study(
        self,
        submodel: str | None = None,
        infected: tuple[Symbol, ...] = (),
        pins: Mapping[Symbol, Expr] = FrozenDict(),
        initial: Mapping[Symbol, Expr] = FrozenDict(),
        unvalued: tuple[Symbol, ...] = (),
    ) -> Study:
        key = (submodel, infected, tuple(pins.items()), tuple(initial.items()), unvalued)
        if key not in self._studies:
            model = self.model.with_values(initial) if initial else self.model
            parameters = {
                p: replace(entry, value=None) if p in unvalued else entry
                for p, entry in model.parameters.items()
            }
            model = replace(model, parameters=FrozenDict(parameters)) if unvalued else model
            model = model.submodel(submodel) if submodel else model
            if pins and not (infected or model.infected):  # without its rates, the model may not show them
                with suppress(InputError):
                    infected = infer_infected(model, self.study(submodel).flows)
            model = model.with_infected(infected) if infected else model
            self._studies[key] = Study(_pinned(model, pins) if pins else model)
        return self._studies[key]
