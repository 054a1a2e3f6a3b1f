"""Formulas as code in doubles, with a proven bound that includes the rounding."""
