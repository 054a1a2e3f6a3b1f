"""Borel sums, connection matrices and Stokes matrices at irregular singular points."""

from .matrices import connection_matrix, sectorial_basis, stokes_directions, stokes_matrices
from .sums import borel_jet, borel_sum

__all__ = [
    "borel_jet",
    "borel_sum",
    "connection_matrix",
    "sectorial_basis",
    "stokes_directions",
    "stokes_matrices",
]
