"""The `epiproof` command. Exit status: 0 done, 1 refuted or rejected, 2 bad input, 3 a fault of its own."""

import io
import os
import sys
import traceback

import typer

from reports.commands import (
    analyze,
    diagram,
    export,
    figures,
    recheck,
    report,
    sensitivity,
    simulate,
    sweep,
    verify,
)
from symbolic.errors import EpiproofError

app = typer.Typer(
    help="Derive, check and typeset the mathematics of a compartmental epidemic model.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _group() -> None:
    pass


app.command()(analyze.analyze)
app.command()(verify.verify)
app.command()(recheck.recheck)
app.command()(report.report)
app.command()(simulate.simulate)
app.command()(export.export)
app.command()(diagram.diagram)
app.command()(sweep.sweep)
app.command()(sensitivity.sensitivity)
app.command()(figures.figures)


def main() -> None:
    # The matrices here are small, and threads that wait for each other cost far more than they save.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name such as β, where the locale has no such letter
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="epiproof")
    except EpiproofError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except Exception:  # Python's own status, 1, would pass for a refuted claim
        traceback.print_exc()
        print("error: epiproof failed here, which is a fault of its own.", file=sys.stderr)
        sys.exit(3)


if __name__ == "__main__":
    main()
