r"""
Enclosures of the eigenvalues of a ball matrix, multiple ones included.

For distinct `z_i`, the roots of a monic `p` of degree `n` lie in the discs of radius
`n |p(z_i)/\prod_{j \ne i} (z_i - z_j)|` about them, and a connected union of `m` discs holds `m`
roots: this is Gershgorin's theorem for a matrix that has `p` as its characteristic polynomial.
"""

from functools import reduce
from math import prod

from sage.rings.complex_arb import ComplexBall
from sage.rings.complex_mpfr import ComplexField
from sage.structure.element import Matrix

from .balls import is_finite, log_blur, power_of_two, unbounded

_SORTING_BITS = 24


def eigenvalues(matrix: Matrix) -> list[ComplexBall]:
    """A ball for each eigenvalue, largest first. A simple real one of a real matrix is real."""
    field, polynomial, size = matrix.base_ring(), matrix.charpoly(), matrix.nrows()
    if not all(map(is_finite, polynomial)):
        return [unbounded(field)] * size
    # A change within the radii parts a multiple root by as much as it is uncertain.
    nudged = polynomial + power_of_two(
        field, max(log_blur(polynomial[0]) + 2, -4 * field.precision())
    )
    numbers = ComplexField(field.precision())
    roots = numbers["z"]([c.mid() for c in nudged]).__pari__().polroots(precision=field.precision())
    centres = [field(numbers(root)) for root in roots]
    groups: list[list[ComplexBall]] = []
    for z in centres:
        gap = prod((z - other for other in centres if other is not z), start=field.one())
        if not (radius := size * (polynomial(z) / gap).above_abs()).is_finite():
            return [unbounded(field)] * size
        disc, apart = [z.add_error(radius)], []
        for group in groups:
            if any(disc[0].overlaps(other) for other in group):
                disc += group
            else:
                apart.append(group)
        groups = [*apart, disc]
    balls = [reduce(ComplexBall.union, group) for group in groups for _ in group]
    if all(c.imag().is_zero() for c in polynomial):
        alone = (sum(ball.conjugate().overlaps(b) for b in balls) == 1 for ball in balls)
        balls = [
            field(ball.real()) if is_alone and ball.imag().contains_zero() else ball
            for ball, is_alone in zip(balls, list(alone), strict=True)
        ]
    return sorted(balls, key=lambda b: (-b.abs().mid().n(_SORTING_BITS), -b.imag().mid()))
