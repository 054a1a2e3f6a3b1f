"""Exact and proven work on Sage's symbolic expressions, without Maxima."""

from . import functions
from .balls import to_ball
from .derivatives import derivative
from .heun import (
    heun_B,
    heun_B_prime,
    heun_C,
    heun_C_prime,
    heun_D,
    heun_D_prime,
    heun_G,
    heun_G_prime,
    heun_T,
    heun_T_prime,
    mathieu_C,
    mathieu_C_prime,
    mathieu_S,
    mathieu_S_prime,
)
from .meijer import meijer_G, parabolic_cylinder_D
from .tidying import tidy
from .trees import held_integral, leaf_count, substitute
from .whittaker import whittaker_M, whittaker_W
from .zero import is_proven_zero, is_solution, is_zero

__all__ = [
    "derivative",
    "functions",
    "held_integral",
    "heun_B",
    "heun_B_prime",
    "heun_C",
    "heun_C_prime",
    "heun_D",
    "heun_D_prime",
    "heun_G",
    "heun_G_prime",
    "heun_T",
    "heun_T_prime",
    "is_proven_zero",
    "is_solution",
    "is_zero",
    "leaf_count",
    "mathieu_C",
    "mathieu_C_prime",
    "mathieu_S",
    "mathieu_S_prime",
    "meijer_G",
    "parabolic_cylinder_D",
    "substitute",
    "tidy",
    "to_ball",
    "whittaker_M",
    "whittaker_W",
]
