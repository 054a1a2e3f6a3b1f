"""Signs and roots of constants, for positive values of their parameters."""

from math import prod

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...numerics.arithmetic.balls import COARSE
from ...symbolic import is_proven_zero, signs, to_ball
from ...symbolic.trees import as_power, head, is_integer, power


class Mismatch(Exception):
    """The problem does not belong to a family."""


def _factors(value: Expression) -> list[tuple[Expression, int]]:
    found = []
    for part, sign in zip(value.numerator_denominator(), (1, -1), strict=True):
        try:
            factors = QQ[tuple(map(str, part.variables())) or "unused"](part).factor()
        except (TypeError, ValueError, ArithmeticError):
            pairs = map(as_power, part.operands() if head(part) == "*" else [part])
            found += [(b, sign * int(e)) if is_integer(e) else (b**e, sign) for b, e in pairs]
        else:
            found += [(SR(factors.unit()), sign), *((SR(f), sign * k) for f, k in factors)]
    return found


def factored(value: Expression) -> Expression:
    """The value as a product, as a textbook would print it."""
    if is_proven_zero(value):
        return SR.zero()
    return prod((base**k for base, k in _factors(value)), start=SR.one())


def known_sign(value: Expression) -> int | None:
    """The sign, if it is seen."""
    if not value.variables() and not to_ball(value, COARSE).imag().is_zero():
        raise Mismatch
    with signs.assuming(value.variables()):
        return signs.known_sign(value)


class Provisos:
    """What a formula assumes of the parameters, besides that they are positive."""

    def __init__(self) -> None:
        self.texts: list[str] = []

    def require(self, value: Expression, strictly: bool = True) -> None:
        """The value must be positive, or at least 0."""
        value = factored(SR(value))
        sign = known_sign(value)
        if sign is None:
            if (text := f"{value} {'>' if strictly else '>='} 0") not in self.texts:
                self.texts.append(text)
        elif sign < int(strictly):
            raise Mismatch

    def root(self, value: Expression) -> Expression:
        """The square root of a value that must not be negative."""
        if is_proven_zero(value):
            return SR.zero()
        outside = inside = SR.one()
        for base, k in _factors(SR(value)):
            sign = known_sign(base)
            half = int(k / 2) if sign else 0
            outside, inside = (
                outside * ((sign or 1) * base) ** half,
                inside * base ** (k - 2 * half),
            )
        self.require(inside, strictly=False)
        return outside * power(inside, SR(1) / 2)
