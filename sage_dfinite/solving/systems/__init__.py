"""Systems `Y' = A Y + b`: closed forms through cyclic vectors, and values as a system."""

from . import unknown_source  # noqa: F401  (it registers with the route)
from .reading import is_matrix_and_vector, is_system
from .solution import SystemSolution
from .space import SystemSolutionSpace, solve_system

__all__ = [
    "SystemSolution",
    "SystemSolutionSpace",
    "is_matrix_and_vector",
    "is_system",
    "solve_system",
]
