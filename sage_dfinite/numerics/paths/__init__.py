"""Paths among the singular points, and their division into steps."""
