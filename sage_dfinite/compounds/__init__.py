"""
Sums, products, quotients and derivatives of functions of all kinds.

A *compound* is a rational expression in formulas and in the derivatives of *atoms*, the functions
that equations define. Every function object is one, so the methods that they share are written
once, for compounds.
"""

from .element import CompoundFunction
from .ring import FunctionRing

__all__ = ["CompoundFunction", "FunctionRing"]
