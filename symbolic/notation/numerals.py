"""Numbers as a reader wants them: 0.0139, 5.59 × 10⁻⁴, and 1/33 left as a fraction."""

import math
from decimal import Decimal

from sympy import Rational

from symbolic.expressions.printer import decimal_text
from symbolic.notation.boxes import NEGATIVE, TIMES, Box, Glyph, Scripts, Style, row

DIGITS = 5
INFINITY = Glyph("∞", Style.SIGN)


def integer(number: int) -> Box:
    digits = Glyph(str(abs(number)), Style.NUMBER)
    return row(NEGATIVE, digits) if number < 0 else digits


def _decimal(number: Decimal) -> Box:
    """A number that is not negative, with a power of ten if that saves zeros."""
    digits = "".join(map(str, number.as_tuple().digits)).rstrip("0")
    power = number.adjusted()
    if not digits or -4 <= power < max(7, len(digits)):
        text = f"{number:f}"
        return Glyph(text.rstrip("0").rstrip(".") if "." in text else text, Style.NUMBER)
    scale = Scripts(Glyph("10", Style.NUMBER), above=integer(power))
    if digits == "1":
        return scale
    return row(Glyph(f"{digits[0]}.{digits[1:]}".rstrip("."), Style.NUMBER), TIMES, scale)


def rounded(value: float) -> Box:
    if math.isnan(value):
        return Glyph("undefined", Style.UPRIGHT)
    # Trailing zeros in a count of people would pass for digits.
    text = f"{abs(value):.0f}" if 10**DIGITS <= abs(value) < 1e7 else f"{abs(value):.{DIGITS}g}"
    size = INFINITY if math.isinf(value) else _decimal(Decimal(text))
    return row(NEGATIVE, size) if value < 0 else size


def exact(magnitude: Rational) -> Box | None:
    """The number as a decimal, if that reads better than a fraction, as 0.3 does and 0.015625 does not."""
    text = decimal_text(magnitude)
    if text is None or (magnitude.q > 1 and len(Decimal(text).as_tuple().digits) > len(str(magnitude)) + 1):
        return None
    return _decimal(Decimal(text))
