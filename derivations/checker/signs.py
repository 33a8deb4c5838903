"""Sets of signs, as bits, and how they add and multiply."""

NEGATIVE, ZERO, POSITIVE = 1, 2, 4
NOT_POSITIVE, NOT_ZERO, NOT_NEGATIVE, ANY = 3, 5, 6, 7
STRICT = (NEGATIVE, POSITIVE)
RELATIONS = {"<": NEGATIVE, "=": ZERO, ">": POSITIVE, "<=": NOT_POSITIVE, "!=": NOT_ZERO, ">=": NOT_NEGATIVE}


def within(signs: int, allowed: int) -> bool:
    return not signs & ~allowed


def negated(signs: int) -> int:
    return (signs & NEGATIVE) << 2 | signs & ZERO | (signs & POSITIVE) >> 2


def times(one: int, other: int) -> int:
    found = 0
    if one & POSITIVE:
        found |= other
    if one & NEGATIVE:
        found |= negated(other)
    if one & ZERO:
        found |= ZERO
    return found


def plus(one: int, other: int) -> int:
    either = (one | other) & NOT_ZERO
    if either == NOT_ZERO:
        return ANY
    return either | (one & other & ZERO)


def squared(signs: int) -> int:
    if signs & NOT_ZERO:
        return POSITIVE | (signs & ZERO)
    return signs


def of_number(number: object) -> int:
    """For a rational or a ball. A comparison of balls is true only if it is certain."""
    found = ANY
    if number >= 0:  # type: ignore[operator]
        found &= NOT_NEGATIVE
    if number <= 0:  # type: ignore[operator]
        found &= NOT_POSITIVE
    if number > 0 or number < 0:  # type: ignore[operator]
        found &= NOT_ZERO
    return found
