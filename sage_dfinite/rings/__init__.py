"""Rings of D-finite, DD-finite and higher functions, with decided equality and proven values."""

from .element import DefinableFunction
from .ring import DDFiniteRing, DFiniteRing, DifferentiallyDefinableRing
from .values.analytic import annihilator_of

__all__ = [
    "DDFiniteRing",
    "DFiniteRing",
    "DefinableFunction",
    "DifferentiallyDefinableRing",
    "annihilator_of",
]
