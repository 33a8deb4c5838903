"""`epiproof diagram`: the equilibria as one parameter varies."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from reports.commands import numeric, options
from symbolic.errors import InputError

if TYPE_CHECKING:
    from symbolic.numerics.continuation import Diagram


def _summary(diagram: "Diagram") -> str:
    name = diagram.parameter.name
    branches: list[list[Any]] = []
    for number, branch in enumerate(diagram.branches, 1):
        absent = [x.name for x in diagram.model.compartments if x not in branch.present]
        stable = "throughout" if branch.stable.all() else "in part" if branch.stable.any() else "nowhere"
        shown = ", ".join(absent[:8]) + (f" and {len(absent) - 8} more" if absent[8:] else "")
        branches.append([str(number), branch.values.min(), branch.values.max(), stable, shown or "none"])
    text = numeric.aligned(["Branch", f"{name} from", "to", "Stable", "Absent"], branches)
    if not diagram.points:
        return f"{text}\nNo eigenvalue crosses the imaginary axis in this range.\n"
    points = (
        [f"Hopf, period {p.period:.6g}" if p.kind == "hopf" else p.kind, p.value, str(p.branch + 1)]
        for p in diagram.points
    )
    return f"{text}\n{numeric.aligned(['Point', name, 'Branch'], points)}"


def diagram(
    source: options.ModelArgument,
    vary: Annotated[str, typer.Option(metavar="NAME=LOW:HIGH", help="The parameter and its range.")],
    out: numeric.Out = None,
    plot: numeric.Plot = None,
    show: Annotated[
        str | None, typer.Option(metavar="EXPRESSION", help="The vertical axis. [default: all infected]")
    ] = None,
    against: Annotated[
        str | None, typer.Option(metavar="EXPRESSION", help="The horizontal axis, such as R0.")
    ] = None,
    submodel: options.Submodel = None,
    variant: options.Variant = None,
    infected: options.Infected = None,
    settings: options.Settings = None,
    values_file: options.ValuesFile = None,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="The limit for the whole search.")
    ] = 300.0,
) -> None:
    """Follow the equilibria along a parameter: stable and unstable branches, folds and Hopf points."""
    from reports.export.csv_file import to_csv
    from symbolic.numerics.continuation import continue_equilibria
    from symbolic.numerics.quantities import compile_quantity

    numeric.check_outputs(source, out, plot)
    model = options.chosen_model(
        source,
        submodel=submodel,
        variant=variant,
        infected=infected,
        settings=settings,
        values_file=values_file,
    )
    [(name, span)] = numeric.varied([vary]).items()
    if span.log:
        raise InputError("a diagram has a linear scale", "Leave out :log.", key=("--vary",))
    work = partial(
        continue_equilibria, model, name, span.low, span.high, progress=numeric.Progress("branches")
    )
    found = numeric.in_time(work, timeout)
    axis = numeric.in_time(partial(compile_quantity, found.model, against), timeout) if against else None

    def draw(axes: Any) -> None:
        from reports.figures.plots import plot_diagram

        plot_diagram(found, show, against=axis, ax=axes)

    rows = (
        [number, value, int(stable), *state]
        for number, b in enumerate(found.branches, 1)
        for value, stable, state in zip(
            b.values.tolist(), [*b.stable, b.stable[-1]], b.states.tolist(), strict=True
        )
    )
    header = ["branch", found.parameter.name, "stable", *map(str, found.model.compartments)]
    numeric.warn([*model.warnings, *found.warnings])
    numeric.deliver(to_csv(header, rows), out, plot, draw, _summary(found))
