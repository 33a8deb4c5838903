"""One model and all that is derived from it, computed when first asked for and then kept."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from symbolic.algebra.expansion import Expansion
from symbolic.analysis.disease_free import DiseaseFree, find_disease_free
from symbolic.analysis.flows.check import FlowCheck, check_flows
from symbolic.analysis.flows.infected import infer_infected
from symbolic.analysis.linearisation import Linearisation
from symbolic.analysis.threshold.next_generation import NextGeneration
from symbolic.analysis.threshold.reproduction import (
    ReproductionNumber,
    find_reproduction_number,
    next_generation,
)
from symbolic.errors import EpiproofError, Unavailable
from symbolic.model.model import Model
from symbolic.workspace import Workspace

T = TypeVar("T")


class Study:
    """The analyses of a model. Each is a frozen result, or raises `Unavailable` with the reason.

    Nothing here has a time limit; `analyze` runs the same work under one.
    """

    def __init__(self, model: Model) -> None:
        self.work = Workspace(model)
        self._kept: dict[Any, Any] = {}

    def once(self, compute: Callable[..., T], *args: Any) -> T:
        """`compute(study, *args)`, remembered along with its failure."""
        key = (compute, *args)
        if key not in self._kept:
            try:
                self._kept[key] = compute(self, *args)
            except Unavailable as error:
                self._kept[key] = error
        if isinstance(self._kept[key], Unavailable):
            raise self._kept[key]
        return self._kept[key]

    @property
    def model(self) -> Model:
        """The model, with its infected compartments filled in and its conserved totals as parameters."""
        with suppress(Unavailable):
            self.once(_disease_free)
        return self.work.model

    @property
    def flows(self) -> FlowCheck:
        return self.once(_flows)

    @property
    def disease_free(self) -> DiseaseFree:
        return self.once(_disease_free)

    @property
    def r0(self) -> ReproductionNumber:
        return self.once(find_reproduction_number)

    @property
    def at_disease_free(self) -> Expansion:
        return self.once(_at_disease_free)

    @property
    def linearisation(self) -> Linearisation:
        return self.once(_linearisation)

    @property
    def next_generation(self) -> NextGeneration:
        return self.once(next_generation)


def _flows(study: Study) -> FlowCheck:
    return check_flows(study.work)


def _disease_free(study: Study) -> DiseaseFree:
    work = study.work
    if not work.model.infected:
        work.use(work.model.with_infected(infer_infected(work.model, study.flows)))
    return find_disease_free(work, study.flows)


def _at_disease_free(study: Study) -> Expansion:
    return study.work.at(study.disease_free.point)


def _linearisation(study: Study) -> Linearisation:
    return Linearisation(study.work, study.flows, study.at_disease_free)


def with_settings(model: Model, values: Mapping[Any, Any]) -> Model:
    """`model.with_values`, which here also accepts the name of a conserved total."""
    if any(model.symbol(name) not in {*model.parameters, *model.equations} for name in values):
        with suppress(EpiproofError):
            model = Study(model).model
    return model.with_values(values)
