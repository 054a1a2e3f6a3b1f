"""Closed-form solutions: the search, and the families of functions that it knows."""

from .particular import particular_solution
from .search import closed_form_basis

__all__ = ["closed_form_basis", "particular_solution"]
