"""The look that all figures share, their panels and legends, and saving them to the same bytes every time."""

import io
import logging
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.ticker import ScalarFormatter
from matplotlib.transforms import ScaledTranslation

# Okabe and Ito's colours, which stay apart in the common kinds of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
DASHES = ("-", "--", ":", "-.", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 3)))
MOST_IN_LEGEND = 24

_STYLE = {
    "font.size": 9,
    "axes.titlesize": 9,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.4,
    "pdf.fonttype": 42,  # journals refuse the default, Type 3
    "savefig.dpi": 200,
}
_UNDATED: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "svg": {"Date": None, "Creator": None},
    "png": {"Software": None},
}


_RAISED = str.maketrans("-−0123456789", "⁻⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class _Ticks(ScalarFormatter):
    """Writes a common factor as ×10⁵. Matplotlib's own way sets every tick as mathematics, which is slow."""

    def get_offset(self) -> str:
        _, marked, power = super().get_offset().partition("e")
        return f"×10{power.translate(_RAISED)}" if marked else ""


@contextmanager
def house_style(salt: str = "epiproof") -> Iterator[None]:
    """Ignore the user's Matplotlib settings. `salt` replaces the random part of an SVG's identifiers."""
    log = logging.getLogger("matplotlib")
    level = log.level
    with matplotlib.style.context(["default", {**_STYLE, "svg.hashsalt": salt}]), warnings.catch_warnings():
        # A letter that the font lacks is drawn as a box, which says as much as the warning.
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        log.setLevel(logging.ERROR)
        try:
            yield
        finally:
            log.setLevel(level)


def _grid(count: int) -> tuple[int, int]:
    columns = count if count < 4 else 2 if count == 4 else 3
    return -(-count // columns), columns


def new_figure(count: int) -> tuple[Figure, list[Axes]]:
    """A figure no wider than a page's text, with `count` panels."""
    rows, columns = _grid(count)
    figure = Figure((5.2, 3.2) if count == 1 else (6.5, 2.3 * rows + 0.2), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def _columns(legends: Sequence[Legend], count: int, inches: float) -> int:
    """As many as fit in that width, with rows of even length."""
    widest = max(text.get_window_extent().width / text.figure.dpi for x in legends for text in x.get_texts())
    rows = -(-count // max(1, int(inches / (widest + 0.45))))
    return -(-count // rows)


def _move_legends(figure: Figure, panels: Sequence[Axes]) -> None:
    """Put legends below, where they hide no curve: one for the figure if all panels agree, else one each."""
    legends = {axes: legend for axes in panels if (legend := axes.get_legend())}
    if not legends:
        return
    entries: dict[Axes, dict[str, Any]] = {
        axes: {text.get_text(): handle for text, handle in zip(x.get_texts(), x.legend_handles, strict=True)}
        for axes, x in legends.items()
    }
    shared = {label: handle for own in entries.values() for label, handle in own.items()}
    pairs = {(label, _look(handle)) for own in entries.values() for label, handle in own.items()}
    if len(legends) == len(panels) and len(pairs) == len(shared) == len({look for _, look in pairs}):
        columns = _columns(list(legends.values()), len(shared), figure.get_figwidth())
        figure.legend(shared.values(), list(shared), loc="outside lower center", ncols=columns)
        for legend in legends.values():
            legend.remove()
        lines = -(-len(shared) // columns)
    else:
        rows, across = _grid(len(panels))
        lines = 0
        for axes, own in entries.items():
            columns = _columns([legends[axes]], len(own), figure.get_figwidth() / across - 0.3)
            below = axes.transAxes + ScaledTranslation(0, -0.36, figure.dpi_scale_trans)
            place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
            axes.legend(own.values(), list(own), ncols=columns, **place)  # type: ignore[call-overload]
            lines = max(lines, rows * -(-len(own) // columns))
    figure.set_figheight(figure.get_figheight() + 0.19 * lines)


def _look(handle: Any) -> str:
    kinds = ("get_color", "get_linestyle", "get_marker", "get_facecolor")
    return str([getattr(handle, kind)() for kind in kinds if hasattr(handle, kind)])


def rendered(figure: Figure, panels: Sequence[Axes], formats: Sequence[str]) -> list[bytes]:
    """The finished figure in each format. Call it inside `house_style`."""
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if type(axis.get_major_formatter()) is ScalarFormatter:
            axis.set_major_formatter(_Ticks())
    _move_legends(figure, panels)
    if engine := figure.get_layout_engine():  # lay it out once, not once for each format
        engine.execute(figure)
        figure.set_layout_engine(None)
    files = []
    for kind in formats:
        file = io.BytesIO()
        figure.savefig(file, format=kind, metadata=_UNDATED[kind])
        files.append(file.getvalue())
    return files


def single_picture(draw: Callable[[Axes], Any], kind: str) -> bytes:
    """What `draw` puts on one panel, as "pdf", "svg" or "png"."""
    with house_style():
        figure, panels = new_figure(1)
        draw(panels[0])
        return rendered(figure, panels, [kind])[0]


def chosen_axes(ax: Axes | None) -> Axes:
    """The axes given, or those of a new pyplot figure, which a notebook shows by itself."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def add_legend(ax: Axes, entries: dict[str, Any]) -> None:
    if 0 < len(entries) <= MOST_IN_LEGEND:
        ax.legend(list(entries.values()), list(entries))
