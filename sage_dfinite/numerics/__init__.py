"""Proven values of solutions, by analytic continuation in ball arithmetic."""

from .continuations import Continuation, Continuations
from .evaluator import Evaluator
from .paths.loops import monodromy
from .values import local_monomials, numerical_solution, numerical_transition_matrix

__all__ = [
    "Continuation",
    "Continuations",
    "Evaluator",
    "local_monomials",
    "monodromy",
    "numerical_solution",
    "numerical_transition_matrix",
]
