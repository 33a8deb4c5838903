"""Determinants and characteristic polynomials of small dense matrices, unexpanded."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations

from sympy import Add, Expr, S

Rows = Sequence[Sequence[Expr]]


def minor(rows: Rows, keep_rows: Sequence[int], keep_columns: Sequence[int]) -> Expr:
    """The determinant of a part of the matrix, by expansion along rows."""

    @cache
    def expand(depth: int, columns: tuple[int, ...]) -> Expr:
        if not columns:
            return S.One
        row = rows[keep_rows[depth]]
        return Add(
            *(
                (-1) ** k * row[j] * expand(depth + 1, columns[:k] + columns[k + 1 :])
                for k, j in enumerate(columns)
                if row[j] != 0
            )
        )

    return expand(0, tuple(keep_columns))


def leading_minors(rows: Rows) -> list[Expr]:
    return [minor(rows, range(k), range(k)) for k in range(1, len(rows) + 1)]


def principal_sum(rows: Rows, order: int) -> Expr:
    """The sum of the principal minors of an order: coefficient `order` of det(x*I + matrix), from the top."""
    return Add(*(minor(rows, part, part) for part in combinations(range(len(rows)), order)))


def identity_minus(rows: Rows, scale: Expr = S.One) -> list[list[Expr]]:
    return [[scale * int(i == j) - entry for j, entry in enumerate(row)] for i, row in enumerate(rows)]
