"""The parts of which the records' formulas are made."""

from collections.abc import Callable, Sequence

from sage.functions.gamma import gamma1
from sage.functions.hypergeometric import hypergeometric
from sage.rings.complex_arb import ComplexBall
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..records import Constant, Reduction
from ..tower.families import Family
from ..trees import call, is_integer, power

HALF = QQ((1, 2))


def root(z: Constant) -> Expression:
    """The principal square root."""
    return power(z, HALF)


def pfq(upper: Sequence[Constant], lower: Sequence[Constant], z: Expression) -> Expression:
    """The hypergeometric series."""
    if any(is_pole(SR(b)) for b in lower):
        raise UndecidedError("cannot expand a logarithmic case of a hypergeometric function")
    return call(hypergeometric, [SR(a) for a in upper], [SR(b) for b in lower], z)


def is_pole(a: Expression) -> bool:
    """Whether it is zero or a negative integer, as it is written."""
    return is_integer(a) and ZZ(a) <= 0


def gamma(a: Constant) -> Expression:
    """Euler's function. Sage would make a quotient by its pole zero, and so hide another pole."""
    if is_pole(SR(a)):
        raise UndecidedError("the function has no hypergeometric series for these parameters")
    return SR(gamma1(SR(a)))


def over_gamma(a: Expression) -> Expression:
    """The reciprocal of Euler's function, which is entire."""
    return SR.zero() if is_pole(a) else 1 / gamma(a)


def arb(method: str) -> Callable[..., ComplexBall]:
    """The method of the last ball, applied to the others."""
    return lambda *arguments: getattr(arguments[-1], method)(*arguments[:-1])


def member(family: Family) -> Reduction:
    """The reduction of a function that is a member of one of the tower's families."""
    return lambda c, *arguments: c.special.value(family, list(arguments[:-1]), arguments[-1])
