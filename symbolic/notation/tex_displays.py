"""Groups of equations as `align*`: short ones in columns, long ones broken between terms."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from symbolic.notation.boxes import Row
from symbolic.notation.breaking import lines
from symbolic.notation.measure import width
from symbolic.notation.passages import Display, Line
from symbolic.notation.tex_math import math

_GAP = 2.0  # ems between columns, at least
_INDENT = 1.3
_MOST_ROWS = 120  # of one environment, which TeX holds in memory whole


def _environments(rows: Sequence[str]) -> Iterator[str]:
    for start in range(0, len(rows), _MOST_ROWS):
        body = " \\\\\n".join(rows[start : start + _MOST_ROWS])
        yield f"\\begin{{align*}}\n{body}\n\\end{{align*}}"


def _columns(group: Sequence[Line], room: float) -> int:
    """The most equations that fit side by side, evened out over the rows."""
    sizes = [(width(line.left), width(line.right)) for line in group]
    for count in range(min(len(group), 4), 1, -1):
        if len(group) == 4 and count == 3:
            continue
        columns = [sizes[k::count] for k in range(count)]
        needed = sum(max(left for left, _ in c) + max(right for _, right in c) + _GAP for c in columns)
        if needed <= room:
            return count
    return 1


def _aligned(group: Sequence[Line], room: float) -> Iterator[str]:
    count = _columns(group, room)
    if count > 1:
        cells = [f"{math(line.left)} &{math(line.right)}" for line in group]
        yield from (" & ".join(cells[k : k + count]) for k in range(0, len(cells), count))
        return
    left = max(width(line.left) for line in group)
    for line in group:
        first, *rest = lines(line.right, room - left, _INDENT)
        yield f"{math(line.left)} &{math(first)}"
        yield from (rf"&\quad {math(more)}" for more in rest)


def _unaligned(line: Line, room: float) -> Iterator[str]:
    """An equation with a long left side, which is broken like any other part."""
    first, *rest = lines(Row((line.left, line.right), "sum"), room, _INDENT)
    yield f"&{{{math(first)}}}"
    yield from (rf"&\quad {math(more)}" for more in rest)


def display(block: Display, room: float) -> str:
    if len(block.lines) == 1 and width((only := block.lines[0]).left) + width(only.right) <= room:
        return f"\\[\n{math(Row((only.left, only.right)))}\n\\]"
    found: list[str] = []
    for is_long, run in groupby(block.lines, lambda line: width(line.left) > room / 3):
        group = list(run)
        rows = (
            [r for line in group for r in _unaligned(line, room)] if is_long else list(_aligned(group, room))
        )
        found += _environments(rows)
    return "\n".join(found)
