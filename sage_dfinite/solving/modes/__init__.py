"""Constant coefficients through Laplace's transform: one mode for each factor of a denominator."""
