"""Proven values of series, by continuation from disc to disc."""
