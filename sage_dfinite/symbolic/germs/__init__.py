"""Exact expansions of formulas at a point, in powers and logarithms."""
