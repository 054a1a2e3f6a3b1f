"""Closed forms of an operator from those of its factors."""
