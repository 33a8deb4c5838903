"""A laid-out diagram as PDF and SVG, by Matplotlib, in the report's own typeface."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from io import BytesIO
from math import copysign

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from reports.document.diagram.arrows import Stroke
from reports.document.diagram.layout import Layout, Point, Size

SETTINGS = {"mathtext.fontset": "cm", "pdf.fonttype": 42, "svg.fonttype": "path", "svg.hashsalt": "epiproof"}
_INK, _RED = "#222222", "#a4262c"
_MARGIN = 3.0
# Matplotlib's Computer Modern has a date that fontTools remarks on whenever it is embedded.
logging.getLogger("fontTools.ttLib.tables._h_e_a_d").setLevel(logging.ERROR)


@dataclass(frozen=True)
class Lettering:
    """Mathtext, or plain text if it has no dollar signs."""

    text: str
    points: float
    circled: bool = False

    @property
    def size(self) -> Size:
        if self.circled:
            return 12.0, 12.0
        font = FontProperties(size=self.points)
        width, height, _ = text_to_path.get_text_width_height_descent(self.text, font, "$" in self.text)
        return float(width), max(float(height), 0.8 * self.points)


def _head(curve: list[Point]) -> list[Point]:
    """Every arrow ends square to the page."""
    (x, y), (u, v) = curve[-1], next(point for point in reversed(curve) if point != curve[-1])
    dx, dy = (copysign(1, x - u), 0.0) if abs(x - u) > abs(y - v) else (0.0, copysign(1, y - v))
    return [
        (x, y),
        (x - 4.5 * dx + 1.7 * dy, y - 4.5 * dy + 1.7 * dx),
        (x - 4.5 * dx - 1.7 * dy, y - 4.5 * dy - 1.7 * dx),
    ]


def draw(
    layout: Layout,
    names: Sequence[Lettering],
    shaded: Sequence[bool],
    labels: Sequence[Lettering],
    strokes: Sequence[Stroke],
) -> tuple[bytes, bytes]:
    width, height = layout.size
    figure = Figure(figsize=((width + 2 * _MARGIN) / 72, (height + 2 * _MARGIN) / 72))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-_MARGIN, width + _MARGIN), ylim=(height + _MARGIN, -_MARGIN))
    axes.set_axis_off()

    def write(lettering: Lettering, at: Point, colour: str) -> None:
        ring = (
            {"boxstyle": "circle,pad=0.22", "fc": "white", "ec": colour, "lw": 0.4}
            if lettering.circled
            else None
        )
        axes.text(
            *at, lettering.text, size=lettering.points, color=colour, ha="center", va="center", bbox=ring
        )

    for ((x, y), (w, h)), name, is_shaded in zip(layout.boxes, names, shaded, strict=True):
        fill, corner = "#f3dcd5" if is_shaded else "white", (x - w / 2, y - h / 2)
        axes.add_patch(
            FancyBboxPatch(corner, w, h, boxstyle="round,pad=0,rounding_size=2", fc=fill, ec=_INK, lw=0.7)
        )
        write(name, (x, y + 0.5), "black")
    for k, (label, stroke) in enumerate(zip(labels, strokes, strict=True)):
        curve, colour = layout.curves[k], _RED if stroke == "unmatched" else _INK
        path = Path(curve, [Path.MOVETO] + [Path.CURVE4] * (len(curve) - 1))
        axes.add_patch(
            PathPatch(path, fill=False, ec=colour, lw=0.6, ls="-" if stroke == "solid" else (0, (4, 3)))
        )
        axes.add_patch(Polygon(_head(curve), fc=colour, lw=0))
        write(label, layout.labels[k], colour)
    pdf, svg = BytesIO(), BytesIO()
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None, "Creator": None, "Producer": None})
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return pdf.getvalue(), svg.getvalue()
