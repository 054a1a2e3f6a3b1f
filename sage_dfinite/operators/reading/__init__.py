"""
Reading equations, conditions and expressions in the notations that people use.

Text passes through :mod:`.text` to a tree; expressions of Sage and SymPy become the same trees in
:mod:`.objects`. :mod:`.evaluation` computes a tree's value as a linear form in the unknowns, within
:mod:`.limits`. Text with two readings goes to :mod:`.ambiguity`. No text is ever run as code.
"""

from .conditions import read_conditions, read_expression
from .declarations import names_unknowns, unknown_and_variable
from .equations import differential_operator, is_system, read_equation, read_problem, read_system

__all__ = [
    "differential_operator",
    "is_system",
    "names_unknowns",
    "read_conditions",
    "read_equation",
    "read_expression",
    "read_problem",
    "read_system",
    "unknown_and_variable",
]
