"""How large an input may be. Each limit is far above real use, and is checked before the work it bounds."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from symbolic.errors import InputError

MAX_BYTES = 10_000_000
MAX_COMPARTMENTS = 1000
MAX_NESTING = 100  # brackets, calls and powers inside each other; also signs in a row
MAX_NAME = 200  # characters
MAX_EXPONENT = 1000
MAX_DIGITS = 1000  # of a number as written
MAX_EXACT_BITS = 13_000  # of a computed fraction: just under the 4,300 digits that Python will print
MAX_MAGNITUDE = 300  # powers of ten, so that every number is also a float
MAX_UNFOLDED = 10_000_000  # names and numbers in one expression, with its definitions written out
MAX_TOKENS = 300_000  # names, numbers and signs in plain text or LaTeX, with its macros expanded
MAX_LINES = 100_000  # of plain text, LaTeX or CSV
MAX_CALL = 20_000  # names and numbers in one call of a function that the file defines

_FRAMES = 60 * MAX_NESTING


def too_deep() -> InputError:
    return InputError(f"brackets or powers nest more than {MAX_NESTING} deep", "Name the inner parts.")


def check_compartment_count(count: int) -> None:
    if count > MAX_COMPARTMENTS:
        cause = f"the model has more than {MAX_COMPARTMENTS:,} compartments"
        raise InputError(cause, "Merge some classes, or study a part of the model.")


@contextmanager
def room_to_recurse() -> Iterator[None]:
    """Let SymPy walk the deepest tree that the limits allow. Also usable as a decorator."""
    before = sys.getrecursionlimit()
    if before >= _FRAMES:
        yield
        return
    sys.setrecursionlimit(_FRAMES)
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
