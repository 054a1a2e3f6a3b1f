"""The expansion of a compound in powers and logarithms, by arithmetic on those of its parts."""

from collections.abc import Sequence
from functools import reduce
from math import factorial
from operator import mul

from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..local.frames import Frame
from ..symbolic import is_zero
from ..symbolic.germs.expansion import expand_at
from ..symbolic.germs.germ import Germ, Monomial, TooFewTerms
from .compound import Compound
from .unknowns import Unknowns

# Poles and cancellation cost terms, so the parts may have to be expanded further than the whole.
_EXTRA_TERMS = (0, 2, 6, 14, 30, 62, 126)


def germ_of(
    compound: Compound, point: Expression, order: int, unknowns: Unknowns, side: int = 1
) -> Germ:
    """The terms below a degree. Formulas are read on the given side of the point."""
    for extra in _EXTRA_TERMS:
        try:
            germ = _attempt(compound, point, max(order, 1) + extra, unknowns, side)
        except TooFewTerms:
            continue
        if germ.order >= order:
            return merged(germ.truncated(order))
    raise UndecidedError(f"cannot expand the function at {compound.x} = {point}")


def _attempt(
    compound: Compound, point: Expression, order: int, unknowns: Unknowns, side: int
) -> Germ:
    germs = [
        atom.germ(point, order + compound.highest_order(i), unknowns)
        for i, atom in enumerate(compound.atoms)
    ]

    def derived(index: int, k: int) -> Germ:
        return differentiated(derived(index, k - 1)) if k else germs[index]

    def power(germ: Germ, n: int) -> Germ:
        if n < 0:
            return power(_inverse(germ, order, unknowns), -n)
        return germ if n == 1 else reduce(mul, [power(germ, n // 2)] * 2 + [germ] * (n % 2))

    def of_formula(formula: Expression) -> Germ:
        germ = expand_at(formula, compound.x, point, order, side)
        return germ if side > 0 else turned(germ, -1)

    return compound.fold(derived, of_formula, power=power)


def turned(germ: Germ, sign: int) -> Germ:
    r"""The germ in `-t`, for `\log t = \log(-t) \pm \pi i` with the given sign."""
    turn = sign * pi * I
    terms = (
        (m._replace(log=m.log - k), c * (turn * m.exponent()).exp() * turn**k / factorial(k))
        for m, c in germ.terms.items()
        for k in range(m.log + 1)
    )
    return Germ(terms, germ.order)


def differentiated(germ: Germ) -> Germ:
    """The derivative."""
    terms = []
    for m, c in germ.terms.items():
        lower = m._replace(degree=m.degree - 1)
        terms.append((lower, c * m.exponent()))
        terms += [(lower._replace(log=m.log - 1), c)] * (m.log > 0)
    return Germ(terms, germ.order - 1)


def _inverse(germ: Germ, order: int, unknowns: Unknowns) -> Germ:
    lead, first, rest = merged(germ).factored()
    if unknowns.is_zero(lead):
        raise TooFewTerms
    series = rest.substituted_into(lambda k: (-1) ** k, order)
    return series * Germ([(Monomial.of(-first.exponent()), 1 / lead)])


def _is_same(first: Monomial, second: Monomial) -> bool:
    """Irrational exponents may be equal though they are written differently."""
    if first.shift == second.shift or first.log != second.log:
        return first == second
    return is_zero(first.exponent() - second.exponent())


def merged(germ: Germ) -> Germ:
    """The germ with one term for exponents that are equal."""
    if len({m.shift for m in germ.terms}) < 2:
        return germ
    kept: list[Monomial] = []
    for m in sorted(germ.terms, key=lambda m: bool(m.shift)):
        kept.append(next((known for known in kept if m.shift and _is_same(known, m)), m))
    terms = sorted(germ.terms.items(), key=lambda term: bool(term[0].shift))
    return Germ(((m, c) for m, (_, c) in zip(kept, terms, strict=True)), germ.order)


def deciding_order(frame: Frame) -> int:
    """A degree below which the terms of a solution hold all its coordinates."""
    return (
        int(max((m.degree.floor() for m in frame.monomials), default=0))
        + 1
        + any(m.shift for m in frame.monomials)
    )


def coordinates_in(frame: Frame, germ: Germ) -> list[Expression]:
    """The coordinates of the solution with this germ."""
    terms = germ.terms.items()
    return [sum((c for n, c in terms if _is_same(m, n)), SR.zero()) for m in frame.monomials]


def taylor_germ(coefficients: Sequence[object]) -> Germ:
    """The power series that starts with these coefficients."""
    return Germ(((Monomial(QQ(k)), c) for k, c in enumerate(coefficients)), len(coefficients))
