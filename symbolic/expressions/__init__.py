"""Expressions: their grammar, their extra node types, and walks over their trees."""
