"""Exact algebra on chains of named sub-expressions. Knows nothing of epidemics."""
