"""Proven values of a solution: the choice of a route, and the ways to continue it."""
