"""What drawing a declared figure gives."""

from dataclasses import dataclass, field

from symbolic.steps import Table


@dataclass(frozen=True)
class DrawnFigure:
    """A picture in `pdf` and `svg`, or a `table`, or else the `reason` why there is neither.

    The caption is plain text. The same model always gives the same bytes.
    """

    id: str
    caption: str
    pdf: bytes | None = field(default=None, repr=False)
    svg: bytes | None = field(default=None, repr=False)
    table: Table | None = field(default=None, repr=False)
    reason: str | None = None
