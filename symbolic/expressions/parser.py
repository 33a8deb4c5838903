"""The grammar of expressions and conditions. A user's text never reaches `eval` or `sympify`."""

from collections.abc import Callable, Collection
from decimal import Decimal
from functools import cache
from typing import Any

import sympy
from lark import Lark, Token, Transformer, UnexpectedInput
from sympy import Add, Expr, Mul, Rational, S, Symbol
from sympy.core.function import AppliedUndef

from symbolic.errors import InputError, suggestion
from symbolic.expressions.conditions import Comparison, Condition
from symbolic.expressions.names import NAME, normal_name
from symbolic.expressions.nodes import Maximum, Minimum

MAX_NESTING = 100
MAX_EXPONENT = 1000
MAX_DIGITS = 1000

_GRAMMAR = rf"""
    condition: together (_OR together)*
    together: comparison ((_AND | ",") comparison)*
    comparison: sum (RELATION sum)+
    sum: product (SIGN product)*
    product: signed (TIMES signed)*
    signed: SIGN* power
    ?power: atom | atom _POWER signed
    ?atom: NUMBER -> number | NAME -> name | NAME "(" [sum ("," sum)*] ")" -> call | "(" sum ")"
    _OR.2: /or\b/
    _AND.2: /and\b/
    _POWER.2: "^" | "**"
    RELATION: "<=" | ">=" | "==" | "<" | ">" | "=" | "≤" | "≥"
    SIGN: "+" | "-" | "−"
    TIMES: /\*(?!\*)/ | "/" | "·" | "×" | "⋅"
    NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?/
    NAME: /{NAME.pattern}/
    %ignore /\s+/
"""
_RELATIONS = {"==": "=", "≤": "<=", "≥": ">="}
_UNARY: dict[str, Callable[[Expr], Expr]] = {"exp": sympy.exp, "log": sympy.log, "sqrt": sympy.sqrt}
_VARIADIC = {"min": Minimum, "max": Maximum}
FUNCTIONS = (*_UNARY, *_VARIADIC)


def exact_number(text: str | Decimal) -> Rational:
    """A decimal as the rational it spells."""
    try:
        number = Decimal(text)
    except ArithmeticError:
        number = Decimal("nan")
    if not number.is_finite() or abs(number.adjusted()) > MAX_DIGITS or len(str(number)) > MAX_DIGITS:
        raise InputError(
            f"{str(text)[:30]} is not a finite number of at most {MAX_DIGITS} digits", "Rescale the model."
        )
    return Rational(*number.as_integer_ratio())


def power(base: Expr, exponent: Expr) -> Expr:
    """`base^exponent`, refused before SymPy would compute an enormous number."""
    if exponent.is_Rational:
        coefficient = base.as_coeff_Mul()[0]
        digits = max(abs(coefficient.p), coefficient.q).bit_length() * 0.3 * abs(exponent)
        inner = max((abs(p.exp) for p in Mul.make_args(base) if p.is_Pow and p.exp.is_Rational), default=1)
        if abs(exponent) * inner > MAX_EXPONENT or digits > 10 * MAX_DIGITS:
            raise InputError(
                f"a power is too large: exponents go up to {MAX_EXPONENT}", "Check the exponent."
            )
    return base**exponent


def call(name: str, args: list[Expr]) -> Expr:
    """One of the five functions; any other call is kept for the caller to accept or refuse."""
    if name in _UNARY:
        if len(args) != 1:
            raise InputError(f"{name} takes one argument, not {len(args)}", f"Write {name}(x).")
        return _UNARY[name](args[0])
    if name in _VARIADIC:
        if not args:
            raise InputError(f"{name} needs arguments", f"Write {name}(x, y).")
        return _VARIADIC[name](*args)
    return sympy.Function(name)(*args)


class _Builder(Transformer):
    """Builds SymPy as the parser reduces. Signs stay separate factors, so that -(a + b)*x keeps its sum."""

    def number(self, items: list[Token]) -> Expr:
        return exact_number(str(items[0]))

    def name(self, items: list[Token]) -> Expr:
        return Symbol(normal_name(str(items[0])))

    def call(self, items: list[Any]) -> Expr:
        return call(str(items[0]), [item for item in items[1:] if item is not None])

    def power(self, items: list[Any]) -> Expr:
        return power(items[0], Mul(*items[1]))

    def signed(self, items: list[Any]) -> list[Expr]:
        negative = sum(sign != "+" for sign in items[:-1]) % 2
        return [S.NegativeOne, items[-1]] if negative else [items[-1]]

    def product(self, items: list[Any]) -> list[Expr]:
        factors = list(items[0])
        for operator, more in zip(items[1::2], items[2::2], strict=True):
            factors += [factor**-1 for factor in more] if operator == "/" else more
        return factors

    def sum(self, items: list[Any]) -> Expr:
        signs = ["+", *items[1::2]]
        pairs = zip(signs, items[::2], strict=True)
        return Add(*(Mul(*term) if sign == "+" else Mul(S.NegativeOne, *term) for sign, term in pairs))

    def comparison(self, items: list[Any]) -> list[Comparison]:
        relations: list[Any] = [_RELATIONS.get(token, str(token)) for token in items[1::2]]
        return [Comparison(*parts) for parts in zip(items[:-1:2], relations, items[2::2], strict=True)]

    def together(self, items: list[list[Comparison]]) -> tuple[Comparison, ...]:
        return tuple(comparison for chain in items for comparison in chain)

    def condition(self, items: list[tuple[Comparison, ...]]) -> Condition:
        return tuple(items)


@cache
def _parser(start: str) -> Lark:
    return Lark(_GRAMMAR, parser="lalr", start=start, transformer=_Builder())


def _check_nesting(text: str) -> None:
    depth = 0
    for character in text if text.count("(") > MAX_NESTING else "":
        depth += (character == "(") - (character == ")")
        if depth > MAX_NESTING:
            raise InputError(f"brackets nest more than {MAX_NESTING} deep", "Name the inner parts.")


def _syntax_error(text: str, error: UnexpectedInput, start: str) -> InputError:
    token = getattr(error, "token", None)
    if token is not None and token.type == "$END":
        if text.count("(") > text.count(")"):
            return InputError(f'a bracket is never closed in "{text[-60:]}"', "Add the missing ).")
        cure = "Write a comparison such as R0 < 1." if start == "condition" else "Complete the last term."
        return InputError(f'"{text[-60:]}" ends too early', cure)
    position = error.pos_in_stream or 0
    found = str(token) if token is not None else text[position]
    if found == ")" and text.count(")") > text.count("("):
        cure = "Remove it, or add the ( that it closes."
    elif found[0].isalnum() or found == "(":
        cure = "Write * between factors."
    else:
        cure = "An expression has names, numbers, + - * / ^ and round brackets."
    excerpt = text[max(0, position - 30) : position + 30]
    return InputError(f'unexpected "{found[:30]}" at column {position + 1}, in "{excerpt}"', cure)


def check_expression(expression: Expr, calls: Collection[str] = ()) -> Expr:
    """Refuse unknown functions, and constants that are not real numbers."""
    for node in sympy.preorder_traversal(expression):
        if isinstance(node, AppliedUndef) and node.name not in calls:
            hint = suggestion(node.name, [*FUNCTIONS, *calls])
            raise InputError(
                f"{node.name} is not a function", f"For a product write {node.name}*(...). {hint}"
            )
        if node in (S.ComplexInfinity, S.NaN, S.Infinity, S.NegativeInfinity):
            raise InputError("the expression divides by zero or takes log(0)", "Check its denominators.")
        if node is S.ImaginaryUnit or (node.is_Pow and node.base.is_Rational and node.base < 0):
            raise InputError("the expression is not a real number", "Check its roots and logarithms.")
    return expression


def _parse(text: str, start: str) -> Any:
    _check_nesting(text)
    try:
        return _parser(start).parse(text)
    except UnexpectedInput as error:
        raise _syntax_error(text, error, start) from None


def parse_expression(text: str, calls: Collection[str] = ()) -> Expr:
    """Read an expression. `calls` names further functions, which come back as undefined SymPy functions.

    >>> parse_expression("0.5*lambda*S*I/N")
    I*S*lambda/(2*N)
    """
    return check_expression(_parse(text, "sum"), calls)


def parse_condition(text: str, calls: Collection[str] = ()) -> Condition:
    """Read comparisons joined by `and` and `or`, such as `0 < p < 1 and R0 > 1`."""
    condition: Condition = _parse(text, "condition")
    return tuple(tuple(c.map(lambda e: check_expression(e, calls)) for c in case) for case in condition)
