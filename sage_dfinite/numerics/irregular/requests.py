"""What a user asks for: a number of digits, and a direction of summation."""

from collections.abc import Callable
from typing import Any

from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi

from ..arithmetic.inputs import accuracy_of_digits, as_number
from ..arithmetic.precision import until_accurate
from .levels import FINE
from .neighbourhood import Neighbourhood


def to_accuracy(
    compute: Callable[[int], list[Any]], digits: Any, is_exact: bool = True
) -> list[Any]:
    """Call ``compute`` with more and more bits, until its balls have the digits asked for."""
    accuracy = accuracy_of_digits(digits)
    # Rounding the bits lets later questions share the sums.
    return until_accurate(lambda bits, _: compute(bits + -bits % 16), accuracy, 0, is_exact)


def read_direction(direction: Any) -> Any:
    """A direction as a real ball."""
    angle = as_number(direction).ball(FINE)
    if not angle.imag().is_zero():
        raise ValueError(f"a direction is an angle in radians, such as pi/4, not {direction}")
    return angle.real()


def sectors_at(around: Neighbourhood, direction: Any) -> range:
    """The sector of a direction, or those on both sides of it."""
    return around.stokes.sectors(around.sign * around.stokes.level * direction)


def stokes_direction(around: Neighbourhood, index: int) -> Any:
    """The argument of the offset at which a sector ends."""
    return around.sign * around.stokes.phase(index) / around.stokes.level


def stokes_error(around: Neighbourhood, index: int, keyword: str) -> ValueError:
    """The refusal to sum in a Stokes direction."""
    angle = stokes_direction(around, index)
    turns = QQ(round(float(angle / FINE.base().pi()) * 5040)) / 5040
    is_rational = (turns * FINE.base().pi()).overlaps(angle)
    name = str(turns * pi) if is_rational else f"{float(angle):.10g}"
    x = around.operator.parent().symbol()
    offset = x if around.centre == 0 else f"{x} - ({around.centre})"
    return ValueError(
        f"arg({offset}) = {name} is a Stokes direction, and the Borel sums on its two sides "
        f"differ: choose a side with {keyword}"
    )
