"""Changes of variable, exp-products and gauge maps between operators."""

from .equivalences import equivalence
from .gauges import find_combination
from .spaces import TransformationSpace
from .systems import Combination, System, assemble, combination_size
from .transformation import Transformation

__all__ = [
    "Combination",
    "System",
    "Transformation",
    "TransformationSpace",
    "assemble",
    "combination_size",
    "equivalence",
    "find_combination",
]
