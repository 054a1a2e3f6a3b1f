"""How the Taylor coefficients of a D-finite function grow."""

from .expansion import CoefficientAsymptotics, coefficient_asymptotics

__all__ = ["CoefficientAsymptotics", "coefficient_asymptotics"]
