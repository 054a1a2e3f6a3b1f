"""Changes of variable, exp-products and gauge maps between operators."""

from ...constants.ratios import Ratio
from ...local.normal_forms import NormalForm, SingularPoint, integer_offsets, normal_form
from .equivalences import equivalence
from .gauges import find_combination
from .spaces import TransformationSpace
from .systems import Combination, System, assemble, combination_size
from .transformation import Transformation

__all__ = [
    "Combination",
    "NormalForm",
    "Ratio",
    "SingularPoint",
    "System",
    "Transformation",
    "TransformationSpace",
    "assemble",
    "combination_size",
    "equivalence",
    "find_combination",
    "integer_offsets",
    "normal_form",
]
