"""Families of curves. Colour tells what is shown, and dashes tell the scenario."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from reports.figures.canvas import COLOURS, DASHES, add_legend


@dataclass(frozen=True)
class Curve:
    """`quantity` and `scenario` are finished labels. Scenarios without one look alike."""

    x: np.ndarray
    y: np.ndarray
    quantity: str
    scenario: str = ""


def draw_curves(ax: Axes, curves: Sequence[Curve], x_label: str, y_label: str = "") -> None:
    quantities = {label: i for i, label in enumerate(dict.fromkeys(c.quantity for c in curves))}
    scenarios = {label: i for i, label in enumerate(dict.fromkeys(c.scenario for c in curves))}
    legend: dict[str, Line2D] = {}
    for curve in curves:
        quantity, scenario = quantities[curve.quantity], scenarios[curve.scenario]
        if len(quantities) == 1:
            colour, dash, label = scenario, scenario, curve.scenario
        else:
            colour, label = quantity, curve.quantity
            dash = scenario if len(scenarios) > 1 else quantity // len(COLOURS)
        [line] = ax.plot(
            curve.x, curve.y, color=COLOURS[colour % len(COLOURS)], ls=DASHES[dash % len(DASHES)]
        )
        if label:
            legend.setdefault(label, line)
    if len(quantities) > 1 and len(scenarios) > 1:
        for label, index in scenarios.items():
            legend[label or "others"] = Line2D([], [], color="#555555", ls=DASHES[index % len(DASHES)])
    ax.set(xlabel=x_label, ylabel=y_label or (curves[0].quantity if len(quantities) == 1 else ""))
    ax.margins(x=0)
    add_legend(ax, legend)
