"""Conditions at infinity and at irregular singular points."""
