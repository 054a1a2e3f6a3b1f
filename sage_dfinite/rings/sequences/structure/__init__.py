"""The least equations of a D-finite series, differential and algebraic."""

from .algebraicity import is_algebraic, minimal_polynomial
from .minimal import minimal_annihilator

__all__ = ["is_algebraic", "minimal_annihilator", "minimal_polynomial"]
