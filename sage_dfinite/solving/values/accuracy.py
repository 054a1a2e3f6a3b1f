"""Asking for more digits until a result is as accurate as promised."""

from collections.abc import Callable
from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField

from ...numerics.arithmetic.balls import as_real_if_so
from ...numerics.arithmetic.inputs import accuracy_of_digits
from ...numerics.arithmetic.precision import until_accurate

Compute = Callable[[int, ComplexBallField], list[ComplexBall]]


def bits_of(digits: int) -> int:
    """A precision for so many digits. Few are used, so that walks can be shared."""
    return -(-digits * 10 // 96) * 32


def accurately(compute: Compute, digits: int, is_exact: bool) -> list[Any]:
    """The balls ``compute(more digits, field)``, each real if it is proven so."""
    balls = until_accurate(
        lambda bits, field: compute(bits * 3 // 10, field), accuracy_of_digits(digits), 0, is_exact
    )
    return [as_real_if_so([ball])[0] for ball in balls]
