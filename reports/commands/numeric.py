"""What the numeric commands share: their options, ranges, progress, time limit and output."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from reports.commands.options import assignments
from reports.files import write_file
from symbolic.errors import InputError, Notice, Unavailable

if TYPE_CHECKING:
    from symbolic.numerics.sampling import Uniform

T = TypeVar("T")

Out = Annotated[Path | None, typer.Option("--out", metavar="FILE.csv", help="Write the table here.")]
Plot = Annotated[Path | None, typer.Option("--plot", metavar="FILE", help="Draw it: .pdf, .svg or .png.")]
Show = Annotated[
    list[str] | None, typer.Option("--show", metavar="EXPRESSION", help="What the plot shows. Repeatable.")
]
QuantityOption = Annotated[
    str, typer.Option("--quantity", metavar="EXPRESSION", help="Such as R0, or peak(I) with --until.")
]
Horizon = Annotated[
    float | None,
    typer.Option("--until", metavar="T", help="The end time for final(), total(), peak() and peak_time()."),
]
Jobs = Annotated[int, typer.Option("--jobs", metavar="N", min=1, max=61, help="Use this many processes.")]
Budget = Annotated[float, typer.Option("--timeout", metavar="SECONDS", help="The limit for exact algebra.")]


def varied(entries: list[str] | None) -> dict[str, "Uniform"]:
    """Arguments NAME=LOW:HIGH and NAME=LOW:HIGH:log as ranges."""
    from symbolic.numerics.sampling import as_range

    table = assignments(entries, "--vary")
    if len(table) < len(entries or ()):
        raise InputError("a name is varied twice", "Give it one range.", key=("--vary",))
    return {name: as_range(text.split(":"), (f"--vary {name}",)) for name, text in table.items()}


class Progress:
    """Tells standard error how far a run is, once it has shown itself to be long."""

    def __init__(self, unit: str) -> None:
        self._unit, self._due, self._open = unit, time.monotonic() + 2, False

    def __call__(self, done: int, total: int | None = None) -> None:
        live = total is not None and sys.stderr.isatty()
        if time.monotonic() >= self._due or (self._open and done == total):
            text = f"{done:,}{f' of {total:,}' if total else ''} {self._unit}"
            self._due, self._open = time.monotonic() + (0.2 if live else 5), True
            print(f"\r{text}" if live else text, end="" if live and done != total else "\n", file=sys.stderr)
            sys.stderr.flush()


@contextmanager
def processes(jobs: int) -> Iterator[Executor | None]:
    import signal
    from concurrent.futures import ProcessPoolExecutor

    if jobs == 1:
        yield None
        return
    # Only this process answers Ctrl-C.
    with ProcessPoolExecutor(
        jobs, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
    ) as pool:
        yield pool


def _one_result(compute: Callable[[], Any]) -> Iterator[Any]:
    from symbolic.budget.worker import attempt

    yield attempt(compute)


def in_time(compute: Callable[[], T], seconds: float) -> T:
    """The result of work that holds exact algebra, which only another process can be made to give up."""
    from symbolic.budget.worker import BudgetSpent, Worker, checked_timeout

    checked_timeout(seconds)
    try:
        with Worker(_one_result, compute) as worker:
            result = worker.next(seconds)
    except BudgetSpent as error:
        raise Unavailable(f"{error}; raise --timeout for more") from None
    if isinstance(result, Unavailable):
        raise result
    return result


def warn(notices: Iterable[Notice | str]) -> None:
    for notice in dict.fromkeys(notices):
        print(f"warning: {notice if isinstance(notice, str) else notice.message}", file=sys.stderr)


def check_outputs(source: str, out: Path | None, plot: Path | None = None) -> None:
    """Refuse a bad name before the work, not after it."""
    if out is not None and os.path.realpath(out) == os.path.realpath(source) and os.path.isfile(source):
        raise InputError("this is the model's own file", "Give --out another name.", file=str(out))
    if plot is not None and plot.suffix.lower() not in (".pdf", ".svg", ".png"):
        raise InputError(
            "this kind of picture is not known", "End the name in .pdf, .svg or .png.", file=str(plot)
        )
    if plot is not None and plot == out:
        raise InputError("--out and --plot are the same file", "Give each its own.", file=str(plot))


def deliver(
    table: str,
    out: Path | None,
    plot: Path | None = None,
    draw: Callable[[Any], Any] | None = None,
    summary: str = "",
) -> None:
    """Write the files that were asked for, only once all are made. Print the summary, or else the table."""
    if plot and draw:
        from reports.figures.canvas import single_picture

        write_file(plot, single_picture(draw, plot.suffix[1:].lower()))
    if out:
        write_file(out, table)
    print(summary or ("" if out or plot else table), end="")


def aligned(header: list[str], rows: Iterable[Iterable[Any]]) -> str:
    """A plain table for the terminal."""
    cells = [header, *([c if isinstance(c, str) else f"{c:.6g}" for c in row] for row in rows)]
    cells = [["".join(c if c.isprintable() else " " for c in cell) for cell in row] for row in cells]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in cells)
