"""
Formulas of a real variable with steps, ``abs``, ``floor``, ``min``, ``max`` and impulses.

Between two *switching points* such a formula is one analytic formula.
"""

from .impulses import impulse, impulse_at, impulses_at
from .points import beside, far_end, inner_point, order_of, precedes, sided
from .resolution import EndlessPieces, Piece, has_switches, piece_at, pieces_of, resolved
from .sums import step_derivative, step_sum

__all__ = [
    "EndlessPieces",
    "Piece",
    "beside",
    "far_end",
    "has_switches",
    "impulse",
    "impulse_at",
    "impulses_at",
    "inner_point",
    "order_of",
    "piece_at",
    "pieces_of",
    "precedes",
    "resolved",
    "sided",
    "step_derivative",
    "step_sum",
]
