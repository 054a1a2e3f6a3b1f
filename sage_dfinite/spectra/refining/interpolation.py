"""Guesses from a few values of the characteristic function. Nothing rests on them."""

from collections.abc import Sequence

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ...numerics.arithmetic.balls import Ball


def bits_in(ratio: Rational) -> int:
    """About the binary logarithm of a positive rational, and at least 1."""
    return max(1, int(ratio.numerator().nbits() - ratio.denominator().nbits()) + 1)


def rounded(value: Rational, scale: Rational, low: Rational, high: Rational) -> Rational:
    """A short number within a 32nd of ``scale``, unless that leaves the interval."""
    unit = QQ(2) ** (scale.numerator().nbits() - scale.denominator().nbits() - 6)
    short = (value / unit).round() * unit
    return short if low < short < high else value


def interpolant(nodes: Sequence[ComplexBall], values: Sequence[ComplexBall]) -> Polynomial:
    """The polynomial with these values, by divided differences."""
    differences, ring = list(values), nodes[0].parent()["u"]
    for k in range(1, len(nodes)):
        for j in range(len(nodes) - 1, k - 1, -1):
            differences[j] = (differences[j] - differences[j - 1]) / (nodes[j] - nodes[j - k])
    total = ring.zero()
    for node, difference in zip(nodes[::-1], differences[::-1], strict=True):
        total = total * ring([-node, 1]) + difference
    return total


def shifted(polynomial: Polynomial, centre: ComplexBall, radius: ComplexBall) -> Polynomial:
    """The polynomial at ``centre + radius u``."""
    return polynomial.compose_trunc(polynomial.parent()([centre, radius]), polynomial.degree() + 1)


def cluster_centre(polynomial: Polynomial, count: int, start: ComplexBall) -> ComplexBall:
    """The middle of so many zeros near a point: the zero of a derivative, by Newton's method."""
    function = polynomial.derivative(count - 1) if count > 1 else polynomial
    slope, point = function.derivative(), start
    for _ in range(4 + start.parent().precision().bit_length()):
        step = function(point) / slope(point)
        if not step.above_abs() < 4:
            break
        point = (point - step).squash()
        if step.contains_zero():
            break
    return point


def cluster_of(
    nodes: Sequence[Rational], values: Sequence[Ball], count: int, field: ComplexBallField
) -> tuple[Rational, Rational]:
    """The middle of so many zeros between the nodes, and their distance from it."""
    centre, half = (nodes[0] + nodes[-1]) / 2, (nodes[-1] - nodes[0]) / 2
    points = [field((node - centre) / half) for node in nodes]
    polynomial = interpolant(points, [field(value).squash() for value in values])
    mean = cluster_centre(polynomial, count, field.zero())
    terms = shifted(polynomial, mean, field.one())
    ratios = [(terms[count - k] / terms[count]).above_abs() for k in range(1, count + 1)]
    if not all(ratio.is_finite() for ratio in ratios):
        return centre, half
    spread = 2 * max(ratio.mid().nth_root(k) for k, ratio in enumerate(ratios, 1))
    return centre + half * mean.real().mid().exact_rational(), half * spread.exact_rational()
