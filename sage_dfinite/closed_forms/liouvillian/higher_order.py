r"""
Whether an irreducible operator of order 3 or more is Liouvillian.

Symmetric powers and products of operators of order 2 are Liouvillian exactly if these are. An
operator of order 4 is Liouvillian exactly if its exterior square is, which often factors.

The Galois group of an irreducible Liouvillian operator has a torus as its identity component. So
it has no unipotent element: no logarithm and no Stokes phenomenon. And up to order 4, the 2520-th
powers of its elements commute, by Blichfeldt's lists of the finite primitive groups. The subgroups
inherit all this, and so do the groups for special values of the parameters (Katz's specialization
theorem). These are the quick proofs of "no".

Order 3 is always decided (Singer and Ulmer). Up to scalars, a group that is not Liouvillian is
`SL_3` or `SO_3`, whose only semi-invariants are the powers of a quadratic form. Every other group
has a further one of degree 3, 4 or 6.
"""

from collections.abc import Iterable
from contextlib import suppress
from itertools import count

from sage.arith.misc import binomial
from sage.rings.rational_field import QQ

from ...constants import ParameterExtension, parameters
from ...errors import UndecidedError
from ...factoring import hyperexponential_classes
from ...local import has_logarithms, is_apparent, is_regular, singular_places
from ...local.normal_forms import normal_form
from ...numerics.irregular import stokes_matrices
from ...operators import DifferentialOperator
from ..finding import Finding
from ..products import gauged_square_finding, power_finding, product_finding
from .cases import classify
from .galois.obstacles import by_interlacing, is_nonzero, words

_EXPONENT = 2520
_LARGEST_ORDER = 4
_DIGITS = (15, 60)


def irreducible_factors(operator: DifferentialOperator) -> list[DifferentialOperator]:
    """The factors from left to right, over constants that are large enough."""
    return [f for f, multiplicity in operator.factor() for _ in range(multiplicity)]


def are_liouvillian(factors: Iterable[DifferentialOperator]) -> bool:
    """For operators that are irreducible or have order at most 2. One "no" settles it."""
    undecided = None
    for factor in sorted(factors, key=DifferentialOperator.order):
        try:
            if factor.order() == 2 and classify(normal_form(factor)) is None:
                return False
            if factor.order() > 2 and not _is_liouvillian(factor):
                return False
        except UndecidedError as error:
            undecided = error
    if undecided:
        raise undecided
    return True


def _is_liouvillian(operator: DifferentialOperator) -> bool:
    places = [p for p in singular_places(operator) if not is_apparent(operator, p)]
    if any(has_logarithms(operator, place) for place in places):
        return False
    if (verdict := by_interlacing(operator)) and verdict.is_finite:
        return True
    with suppress(UndecidedError):
        if smaller := _smaller_operators(operator):
            return are_liouvillian(smaller)
    special = _with_values(operator)
    if special is not None and (_has_large_monodromy(special) or _has_stokes_phenomenon(special)):
        return False
    if operator.order() == 3:
        return _has_further_semi_invariant(operator)
    raise UndecidedError(
        f"no test excludes Liouvillian solutions of the irreducible factor {operator}, "
        "and none proves them: they are always decided up to order 3 only"
    )


def _smaller_operators(operator: DifferentialOperator) -> list[DifferentialOperator]:
    """Operators of lower order that are all Liouvillian exactly if this one is."""
    found = []

    def note(smaller: DifferentialOperator) -> Finding:
        found.append(smaller)
        return Finding((), "")

    power_finding(operator, note)
    if not found and operator.order() == 3:
        gauged_square_finding(operator, note)
    if not found and operator.order() == 4:
        product_finding(operator, note)
        if not found or not all(smaller.has_rational_coefficients() for smaller in found):
            found = irreducible_factors(operator.exterior_power(2))
    return found if all(smaller.order() < operator.order() for smaller in found) else []


def _has_further_semi_invariant(operator: DifferentialOperator) -> bool:
    """For an operator of order 3 whose solutions satisfy no quadratic relation."""
    quadratic = len(hyperexponential_classes(operator.symmetric_power(2)))
    for degree in (3, 4, 6):
        power = operator.symmetric_power(degree)
        # The group preserves the curve that a relation defines, and this is no conic.
        if power.order() < binomial(degree + 2, 2):
            return True
        found = sum(len(c.solutions) * c.extension.degree for c in hyperexponential_classes(power))
        if found > min(quadratic, 1 - degree % 2):
            return True
    return False


def _with_values(operator: DifferentialOperator) -> DifferentialOperator | None:
    """The operator for some rational values of the parameters that keep its order."""
    K = operator.constants()
    if not parameters(K):
        return operator
    if isinstance(K, ParameterExtension):
        return None
    ground, primitive = K.base_ring(), operator.primitive()
    for k in count(1):
        values = [ground(QQ((2 * i + k, 6 * i + 7))) for i in range(K.ngens())]
        special = primitive.change_constants(ground, lambda c, v=values: ground(c(*v)))
        if special.order() == operator.order():
            return special
    return None


def _has_stokes_phenomenon(operator: DifferentialOperator) -> bool:
    for place in singular_places(operator):
        for point in () if is_regular(operator, place) else place.points():
            try:
                if any(is_nonzero(S - 1) for S in stokes_matrices(operator, point, 10)):
                    return True
            except NotImplementedError:
                continue
    return False


def _has_large_monodromy(operator: DifferentialOperator) -> bool:
    for digits in _DIGITS if operator.order() <= _LARGEST_ORDER else ():
        loops = list(operator.monodromy(eps=QQ(10) ** -digits).values())
        powers = [word**_EXPONENT for word in words(loops)]
        pairs = [(a, b) for a in powers for b in loops]
        # A conjugate of a power is a power, too.
        if any(is_nonzero(a * (c := b * a * ~b) - c * a) for a, b in pairs):
            return True
    return False
