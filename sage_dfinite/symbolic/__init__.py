"""Exact and proven work on Sage's symbolic expressions, without Maxima."""

from . import functions
from .balls import to_ball
from .derivatives import derivative
from .tidying import tidy
from .trees import held_integral, leaf_count, substitute
from .whittaker import whittaker_M, whittaker_W
from .zero import is_proven_zero, is_solution, is_zero

__all__ = [
    "derivative",
    "functions",
    "held_integral",
    "is_proven_zero",
    "is_solution",
    "is_zero",
    "leaf_count",
    "substitute",
    "tidy",
    "to_ball",
    "whittaker_M",
    "whittaker_W",
]
