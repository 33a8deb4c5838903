"""The judge's own reading of expressions, in 250 digits. Nothing here comes from the product."""

import ast
import operator
import re
from functools import lru_cache

import mpmath

mp = mpmath.MPContext()  # the product changes the precision of the shared context
mp.dps = 250
number = mp.mpf
ZERO, ONE = number(0), number(1)

# Finite differences are good to about 90 digits, so numbers that agree in 75 are the same number.
TIE = number("1e-75")
NAME = re.compile(r"(?<![\w.])[A-Za-z]\w*\b(?!\()")


class Undefined(Exception):
    """An expression has a pole here, or is not real."""


class Outside(Exception):
    """The claim does not speak of this point."""


class Unknown(Exception):
    """Numerics cannot tell."""


@lru_cache(maxsize=20_000)
def parse(text):
    tree = ast.parse(re.sub(r"(?<![<>])=", "==", text.replace("^", "**")), mode="eval").body
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant):
            node.value = number(repr(node.value))
    return tree


def sign(left, right=ZERO, tie=TIE):
    """Of left - right."""
    if mp.isinf(left) or mp.isinf(right):
        return (left > right) - (left < right)
    if abs(left - right) <= tie * (1 + abs(left)):
        return 0
    return 1 if left > right else -1


SIGNS = {ast.Lt: {-1}, ast.LtE: {-1, 0}, ast.Eq: {0}, ast.GtE: {0, 1}, ast.Gt: {1}}
RING = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}


class Scope:
    """Values for names. A divisor or radicand no larger than `noise` is zero."""

    noise = ZERO

    def __init__(self, values, definitions=None):
        self.values, self.definitions = values, definitions or {}

    def __call__(self, text):
        return self.value(parse(text))

    def name(self, name):
        if name in self.values:
            return self.values[name]
        return self(self.definitions[name])

    def value(self, node):
        match node:
            case ast.Name():
                return self.name(node.id)
            case ast.Constant():
                return node.value
            case ast.BinOp():
                return self.binary(type(node.op), self.value(node.left), self.value(node.right))
            case ast.UnaryOp(op=ast.USub()):
                return -self.value(node.operand)
            case ast.Call():
                return getattr(self, "call_" + node.func.id)(*node.args)
            case ast.BoolOp():
                combine = all if isinstance(node.op, ast.And) else any
                return combine(self.value(part) for part in node.values)
            case ast.Compare():
                sides = [self.value(side) for side in (node.left, *node.comparators)]
                return all(sign(*sides[i : i + 2]) in SIGNS[type(op)] for i, op in enumerate(node.ops))
        raise ValueError(f"cannot read {ast.dump(node)}")

    def binary(self, kind, left, right):
        if kind in RING:
            return RING[kind](left, right)
        if kind is ast.Pow:
            return self.power(left, right)
        if abs(right) <= self.noise:
            raise Undefined
        return left / right

    def power(self, base, exponent):
        if isinstance(base, mp.matrix):
            return base ** int(exponent)
        if abs(base) <= self.noise:
            base = ZERO
        if (base == 0 and exponent < 0) or (base < 0 and not mp.isint(exponent)):
            raise Undefined
        return base**exponent

    def call_sqrt(self, node):
        return self.power(self.value(node), ONE / 2)

    def call_exp(self, node):
        return mp.exp(self.value(node))

    def call_log(self, node):
        argument = self.value(node)
        if argument <= self.noise:
            raise Undefined
        return mp.log(argument)

    def call_min(self, *nodes):
        return min(map(self.value, nodes))

    def call_max(self, *nodes):
        return max(map(self.value, nodes))


def root(f, low, high):
    """A zero of f between two positive numbers at which its signs differ."""
    f_low, f_high = f(low), f(high)
    if f_low * f_high > 0:
        raise Unknown
    while high > 1.1 * low:
        middle = mp.sqrt(low * high)
        if (found := f(middle)) * f_low > 0:
            low, f_low = middle, found
        else:
            high, f_high = middle, found
    # The Anderson-Bjorck rule: as fast as secants, but the zero stays between the two ends.
    for _ in range(200):
        middle = (low * f_high - high * f_low) / (f_high - f_low)
        if abs(middle - high) < high * TIE**2:
            return middle
        found = f(middle)
        if found * f_high < 0:
            low, f_low = high, f_high
        else:
            f_low *= max(1 - found / f_high, 0) or 0.5
        high, f_high = middle, found
    raise Unknown


def positive_point(f, low, high):
    """Where a function that rises and then falls is positive, or None. A golden-section search."""
    ratio = (mp.sqrt(5) - 1) / 2
    inner, outer = high - ratio * (high - low), low + ratio * (high - low)
    f_inner, f_outer = f(inner), f(outer)
    for step in range(150):
        if max(f_inner, f_outer) > TIE:
            return inner if f_inner > f_outer else outer
        if step > 25 and max(f_inner, f_outer) < -1000 * max(abs(f(end) - f_inner) for end in (low, high)):
            return None  # what is left of the interval varies far too little to reach zero
        if f_inner > f_outer:
            high, outer, f_outer = outer, inner, f_inner
            inner = high - ratio * (high - low)
            f_inner = f(inner)
        else:
            low, inner, f_inner = inner, outer, f_outer
            outer = low + ratio * (high - low)
            f_outer = f(outer)
    raise Unknown  # a double root, or nearly


def hurwitz(matrix):
    """Whether every eigenvalue has a negative real part: Faddeev-LeVerrier, then Routh's table."""
    size = matrix.rows
    coefficients, product = [ONE], mp.zeros(size)
    for k in range(1, size + 1):
        product = matrix * (product + coefficients[-1] * mp.eye(size))
        coefficients.append(-trace(product) / k)
    upper, lower = coefficients[0::2], coefficients[1::2]
    while lower:
        if lower[0] <= 0:
            return False
        padded = [*lower[1:], ZERO]
        upper, lower = lower, [a - upper[0] * b / lower[0] for a, b in zip(upper[1:], padded, strict=False)]
    return True


def growth(matrix):
    """The sign of the largest real part of an eigenvalue."""
    margin = number("1e-50") * mp.eye(matrix.rows)
    if hurwitz(matrix + margin):
        return -1
    return 0 if hurwitz(matrix - margin) else 1


def trace(matrix):
    return sum(matrix[i, i] for i in range(matrix.rows))
