"""Groups of equations as `align*`: short ones side by side, long ones broken between terms."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from symbolic.notation.boxes import Row
from symbolic.notation.breaking import lines
from symbolic.notation.measure import width
from symbolic.notation.passages import Display, Line
from symbolic.notation.tex_math import math

_GAP = 2.0  # ems between equations, at least
_INDENT = 1.3
_MOST_ROWS = 120  # of one environment, which TeX holds in memory whole


def _environments(rows: Sequence[str]) -> Iterator[str]:
    for start in range(0, len(rows), _MOST_ROWS):
        *body, last = rows[start : start + _MOST_ROWS]
        # A page does not end after the first row or before the last.
        endings = [r"\\*" if k in (0, len(body) - 1) else r"\\" for k in range(len(body))]
        text = "".join(f"{row} {ending}\n" for row, ending in zip(body, endings, strict=True))
        yield f"\\begin{{align*}}\n{text}{last}\n\\end{{align*}}"


def _in_columns(group: Sequence[Line], room: float) -> list[str]:
    """As few rows as equal columns allow; none if not even two fit."""
    sizes = [(width(line.left), width(line.right)) for line in group]
    cells = [f"{math(line.left)} &{math(line.right)}" for line in group]
    best: list[str] = []
    for count in [len(group)] if len(group) < 4 else (2, 3, 4):
        columns = [sizes[k::count] for k in range(count)]
        needed = sum(max(left for left, _ in c) + max(right for _, right in c) + _GAP for c in columns)
        rows = [" & ".join(cells[k : k + count]) for k in range(0, len(cells), count)]
        if needed <= room + _GAP / 2 and (not best or len(rows) < len(best)):
            best = rows
    return best


def _in_rows(group: Sequence[Line], room: float, packed: bool) -> list[str]:
    """One below the other. If `packed`, an equation joins the row before it where there is room."""
    left = max(width(line.left) for line in group)
    rows: list[str] = []
    free = 0.0
    for line in group:
        if packed and line.width + _GAP <= free:
            rows[-1] += rf" \qquad {math(Row((line.left, line.right)))}"
            free -= line.width + _GAP
            continue
        first, *rest = lines(line.right, room - left, _INDENT)
        rows += [f"{math(line.left)} &{math(first)}", *(rf"&\quad {math(more)}" for more in rest)]
        free = 0 if rest else room - left - width(first)
    return rows


def _aligned(group: Sequence[Line], room: float) -> list[str]:
    plain = _in_rows(group, room, packed=False)
    if any(line.alone for line in group):
        return plain
    neat, packed = _in_columns(group, room) or plain, _in_rows(group, room, packed=True)
    return packed if len(group) > 8 and len(neat) - len(packed) >= max(3, len(neat) / 3) else neat


def _unaligned(group: Sequence[Line], room: float) -> list[str]:
    """Equations with a long left side, which is broken like any other part."""
    rows = []
    for line in group:
        first, *rest = lines(Row((line.left, line.right), "sum"), room, _INDENT)
        # Without \mathopen, a leading minus would be spaced as a subtraction.
        rows += [rf"&\mathopen{{}}{math(first)}", *(rf"&\quad {math(more)}" for more in rest)]
    return rows


def display(block: Display, room: float) -> str:
    only = block.lines[0]
    if len(block.lines) == 1 and only.width <= room:
        return f"\\[\n{math(Row((only.left, only.right)))}\n\\]"
    runs = groupby(block.lines, lambda line: width(line.left) > room / 3)
    groups = ((_unaligned if is_long else _aligned)(list(run), room) for is_long, run in runs)
    return "\n".join(text for rows in groups for text in _environments(rows))
