"""`epiproof sweep`: a quantity along one parameter, or over a grid of two."""

from functools import partial
from typing import Annotated, Any

import typer

from reports.commands import numeric, options


def sweep(
    source: options.ModelArgument,
    vary: Annotated[
        list[str], typer.Option(metavar="NAME=LOW:HIGH[:log]", help="Once for a curve, twice for contours.")
    ],
    quantity: numeric.QuantityOption = "R0",
    until: numeric.Horizon = None,
    points: Annotated[
        int | None, typer.Option(metavar="N", help="For each parameter. [default: 201, or 61 for two]")
    ] = None,
    out: numeric.Out = None,
    plot: numeric.Plot = None,
    jobs: numeric.Jobs = 1,
    submodel: options.Submodel = None,
    variant: options.Variant = None,
    infected: options.Infected = None,
    settings: options.Settings = None,
    values_file: options.ValuesFile = None,
    timeout: numeric.Budget = 30.0,
) -> None:
    """Compute R0, or another quantity, against one parameter or two."""
    import numpy as np

    from reports.export.csv_file import to_csv
    from symbolic.numerics.profiles import profile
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
    ranges = numeric.varied(vary)
    function = numeric.in_time(partial(compile_quantity, model, quantity, until=until), timeout)
    with numeric.processes(jobs) as pool:
        found = profile(function, ranges, points, executor=pool, progress=numeric.Progress("points"))

    def draw(axes: Any) -> None:
        from reports.figures.plots import plot_profile

        plot_profile(found, ax=axes)

    undefined = int(np.isnan(found.values).sum())
    numeric.warn(
        [*model.warnings, *[f"{quantity} is undefined at {undefined} of the points."] * bool(undefined)]
    )
    columns = [*np.meshgrid(*found.axes.values(), indexing="ij"), found.values]
    rows = np.column_stack([column.ravel() for column in columns]).tolist()
    numeric.deliver(to_csv([*map(str, found.axes), quantity], rows), out, plot, draw)
