"""The classical problems, whose levels have a formula."""

from .families import LevelFormula, level_formula

__all__ = ["LevelFormula", "level_formula"]
