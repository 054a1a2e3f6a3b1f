r"""
The Galois group of an equation of order 2 (Fakler, *Algorithms for solving linear ordinary
differential equations*, after Kovacic, and Ulmer and Weil).

The substitution `y = \exp(-\int p/2)\,u` turns `y'' + p y' + q y = 0` into `u'' = Q u`, whose group
lies in `SL_2`. An algebraic subgroup of `SL_2` fixes a line, or swaps two lines, or is one of three
finite groups, or is all of `SL_2`. The solutions are Liouvillian in all but the last case. The
cases are tried in this order, each by the rational or hyperexponential solutions of a symmetric
power, and most are excluded at once by the exponents.
"""

from functools import lru_cache

from ...local.normal_forms import NormalForm
from .imprimitive import Imprimitive, imprimitive_case
from .primitive import Primitive, primitive_case
from .reducible import Reducible, reducible_case


@lru_cache(maxsize=32)
def classify(form: NormalForm) -> Reducible | Imprimitive | Primitive | None:
    """The case that an equation falls in, with what proves it; ``None`` stands for `SL_2`."""
    if found := reducible_case(form):
        return found
    cases = imprimitive_case, primitive_case
    # The other proper subgroups have no unipotent element.
    if any(point.is_logarithmic() for point in form.points):
        return None
    return next(filter(None, (case(form) for case in cases)), None)
