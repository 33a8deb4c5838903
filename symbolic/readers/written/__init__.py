"""Equations as people write them. Plain text and LaTeX are each cut into tokens; the rest is shared.

tokens -> statements (where one ends, what its left side says) -> formulas -> the model's tables
"""
