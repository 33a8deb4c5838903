"""Figures: those that a model file declares, and the same kinds drawn one at a time."""

from typing import TYPE_CHECKING

from reports.figures.drawn import DrawnFigure

if TYPE_CHECKING:
    from symbolic.model.model import Model

__all__ = ["DrawnFigure", "draw_figures"]


def draw_figures(model: "Model") -> tuple[DrawnFigure, ...]:
    """Each of the model's `[[figures]]`, in order."""
    return tuple(
        DrawnFigure(entry["id"], entry.get("caption", ""), reason="this kind of figure is not known")
        for entry in model.attachments.get("figures", ())
    )
