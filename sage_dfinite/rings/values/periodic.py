r"""Floquet's theorem: with the period `T`, the basis has `\Phi(x + nT) = \Phi(x)\,\Phi(T)^n`."""

from collections.abc import Callable, Sequence

from sage.rings.complex_arb import ComplexBall, ComplexBallField

from ...numerics.arithmetic.balls import ball_field, log_size
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...numerics.series.systems import BallMatrix

Jets = list[list[BallMatrix]]


class _Remainder(Number):
    """A point less some periods, with the bits that cancel made up for."""

    def __init__(self, point: Number, period: Number, count: int) -> None:
        self._number, self._bits = point - period * Gaussian(count), count.bit_length()
        self.is_exact = point.is_exact

    def ball(self, field: ComplexBallField) -> ComplexBall:
        return field(self._number.ball(ball_field(field.precision() + self._bits + 16)))


def periodic_jets(
    walked: Callable[[Sequence[Number], int, int], Jets],
    period: Number,
    path: Sequence[Number],
    length: int,
    bits: int,
) -> Jets:
    """The jets of the basis at real points, from its walks over little more than a period."""
    counts, found = [], dict[int, list[BallMatrix]]()
    for point in path:
        field = ball_field(max(0, log_size(point.coarse / period.coarse)) + 64)
        turns = (point.ball(field) / period.ball(field)).real().mid()
        # The rest keeps away from 0, on the side of the point.
        counts.append(int(turns.sign()) * max(0, int((16 * abs(turns) - 1).floor()) // 16))
    rests = [_Remainder(p, period, n) for p, n in zip(path, counts, strict=True)]
    for side in (1, -1):
        indices = [k for k, p in enumerate(path) if (p.coarse.real().mid() >= 0) == (side > 0)]
        if not indices:
            continue
        square = walked([period * Gaussian(side)], 1, bits)[0][0]
        if length == 1 and all(rests[k].is_exact and rests[k].coarse.is_nonzero() for k in indices):
            jets = walked([rests[k] for k in indices], 1, bits)
        else:
            jets = [walked([rests[k]], length, bits)[0] for k in indices]
        for place in range(max(counts[k].bit_length() for k in indices)):
            square = square * square if place else square
            jets = [
                [term * square for term in jet] if abs(counts[k]) >> place & 1 else jet
                for k, jet in zip(indices, jets, strict=True)
            ]
        found.update(zip(indices, jets, strict=True))
    return [found[k] for k in range(len(path))]
