r"""
The characteristic determinant on a disc, as a polynomial with a proven error.

It is interpolated at exact points of the disc. By Hermite's formula, a bound on a larger disc then
bounds the error, and each further point gains the ratio of the two radii.
"""

from cmath import exp
from math import ceil, inf, log, log2, pi

from gmpy2 import mpq
from sage.rings.complex_arb import ComplexBall
from sage.rings.real_arb import RBF, RealBall

from ...errors import UndecidedError
from ...numerics.arithmetic import progress
from ...numerics.arithmetic.balls import ball_field, log_size, moved
from ...numerics.arithmetic.numbers import Gaussian
from ...rings.values.discs import norm
from ..refining.interpolation import cluster_centre, interpolant, shifted
from .determinant import Determinant, Setting

_MOST_NODES, _MOST_BITS = 400, 10**6
_WIDEST_SEARCH = 14


class Vanishing(UndecidedError):
    """The determinant is not seen to differ from 0."""


def _node(index: int) -> Gaussian:
    """A short point near the unit circle. Any first ones are spread evenly."""
    bits = max(index.bit_length(), 1)
    z = exp(2j * pi * int(f"{index:b}"[::-1], 2) / 2**bits) * (2**bits - 0.75)
    return (
        Gaussian(mpq(round(z.real), 2**bits), mpq(round(z.imag), 2**bits)) if index else Gaussian(1)
    )


def _nodes(count: int) -> list[Gaussian]:
    found: dict[Gaussian, None] = {}
    index = 0
    while len(found) < count:
        found[_node(index)], index = None, index + 1
    return list(found)


def log_of(value: mpq) -> float:
    """The binary logarithm of a positive rational."""
    return log2(int(value.numerator)) - log2(int(value.denominator))


class Model:
    """
    The determinants at ``centre + radius u`` for `|u| \\le 1`, to ``accuracy`` bits of their size.
    """

    def __init__(self, setting: Setting, centre: Gaussian, radius: mpq, accuracy: int) -> None:
        self.centre, self.radius, self.accuracy = centre, radius, accuracy
        self._fine = max(0, ceil(max(log_size(centre.coarse), 0) - log_of(radius)))
        bits = self._fine + accuracy
        self.determinant = Determinant(setting, self._ball(0, 2 * bits), bits * log(2) + 8)
        self._bits, self._samples = bits + 96, list[list[ComplexBall]]()
        self._sample(2)
        self._reach, self._log_bound = self._outer_disc()
        self.improve(accuracy)

    def _ball(self, doublings: int, bits: int = 0) -> ComplexBall:
        field = ball_field(bits + 64)
        return self.centre.ball(field).add_error(
            Gaussian(self.radius).ball(field).real() << doublings
        )

    def _sample(self, count: int) -> None:
        """Values at so many nodes, with a precision at which the largest has its digits."""
        while self._bits < _MOST_BITS:
            with progress.Tasks(_nodes(count)[len(self._samples) :]) as nodes:
                for node in nodes:
                    point = self.centre + node * Gaussian(self.radius)
                    self._samples.append(self.determinant.at(point, self._bits))
            size = max(log_size(values[0].squash()) for values in self._samples)
            blur = max(log_size(v - v.squash()) for values in self._samples for v in values)
            missing = blur - size + self.accuracy + 4 * count.bit_length()
            if missing <= 0:
                self._log_size = size
                return
            if not blur < size and self._bits > 8 * (self._fine + self.accuracy) + 8000:
                break
            self._bits += ceil(missing) + 96 if blur < size - 4 else self._bits
            self._samples = []
        raise Vanishing(
            "the characteristic determinant is not seen to differ from 0: every number may be an "
            "eigenvalue, as when the conditions are dependent"
        )

    def _outer_disc(self) -> tuple[int, float]:
        """The doublings of the radius that need the fewest nodes, and the bound there."""
        best = inf, 0, inf
        candidates = [k for k in range(self._fine - 9, self._fine + _WIDEST_SEARCH, 3) if k > 2]
        for doublings in [2, *candidates] if self._fine < 16 else candidates:
            bound = self.determinant.log_bound(self._ball(doublings, self._fine))
            nodes = (bound - self._log_size + self.accuracy + 8) / (doublings - 0.5)
            if not nodes < best[0]:
                break
            is_enough = best[0] - nodes < 1
            best = nodes, doublings, bound
            if is_enough or nodes < 4:
                break
        if best[0] == inf and self._fine >= 16:
            doublings = max(2, self._fine // 2)
            best = 0, doublings, self.determinant.log_bound(self._ball(doublings, self._fine))
        if best[2] == inf:
            raise UndecidedError(
                "the equation may have a pole in the eigenvalue near "
                f"{complex(self.centre.coarse):.6g}"
            )
        return best[1:]

    def improve(self, accuracy: int) -> None:
        """Add nodes until the error is that many bits below the size."""
        self.accuracy = accuracy
        while True:
            gain = self._reach + log2(1 - 1.5 * 2.0**-self._reach)
            count = max(3, ceil((self._log_bound - self._log_size + accuracy + 8) / gain))
            if count > _MOST_NODES:
                raise UndecidedError(
                    f"the determinant varies too fast near {complex(self.centre.coarse):.6g}"
                )
            if count <= len(self._samples):
                break
            self._sample(min(count, 8) if len(self._samples) < 8 else count)
        self._sample(len(self._samples))
        field = ball_field(self._bits + 4 * count + 32)
        nodes = [node.ball(field) for node in _nodes(len(self._samples))]
        columns = zip(*self._samples, strict=True)
        self._main, *self._sides = (
            interpolant(nodes, [moved(field, value).squash() for value in column])
            for column in columns
        )
        outer, nodal, room = RBF.one() << self._reach, self._main.parent().one(), RBF.one()
        for node in nodes:
            nodal *= nodal.parent()([-node, 1])
            room *= outer - RBF(node.above_abs())
        bound = RBF.one() << ceil(self._log_bound)
        error = bound * outer / (outer - 1) / room * len(self._samples[0])
        # The radii of the values enter through Lagrange's polynomials.
        slope = nodal.derivative()
        for node, values in zip(nodes, self._samples, strict=True):
            blur = sum(RBF((value - value.squash()).above_abs()) for value in values)
            error += blur * len(nodes) / RBF(slope(node).below_abs())
        self._error = error * norm(nodal)

    def _local(self, point: Gaussian, radius: mpq) -> list[ComplexBall]:
        field, unit = self._main.base_ring(), Gaussian(self.radius)
        return [(z / unit).ball(field) for z in (point - self.centre, Gaussian(radius))]

    def count(self, centre: Gaussian, radius: mpq) -> int | None:
        """
        The number of zeros in a disc, if one term of the polynomial outweighs all others.

        The rim then holds none. Raises :class:`Blurred` if the error hides the polynomial.
        """
        place = self._local(centre, radius)
        if not place[0].abs() + place[1].real() <= 1:
            return None
        terms = shifted(self._main, *place)
        sizes: list[RealBall] = [RBF(c.below_abs()) for c in terms.list()]
        top = max(range(len(sizes)), key=lambda k: sizes[k].mid())
        doubt = self._error + sum(RBF(c.rad()) for c in terms.list())
        if not sizes[top] > 16 * doubt:
            raise Blurred
        rest = norm(terms - (terms.parent()([terms[top]]) << top)) + self._error
        rest += sum(norm(shifted(side, *place)) for side in self._sides)
        return top if sizes[top] > rest else None

    def leading_count(self, centre: Gaussian, radius: mpq) -> int:
        """A guess for :meth:`count`."""
        terms = shifted(self._main, *self._local(centre, radius)).list()
        return max(range(len(terms)), key=lambda k: log_size(terms[k]))

    def middle(self, start: Gaussian, count: int, bits: int) -> Gaussian:
        """A guess for the middle of so many zeros, as a multiple of ``2^-bits``."""
        point = cluster_centre(self._main, count, self._local(start, self.radius)[0])
        offset = Gaussian.centre_of(point) * Gaussian(self.radius)
        return Gaussian.near(
            (self.centre + offset).ball(ball_field(self._fine + abs(bits) + 64)), bits
        )


class Blurred(Exception):
    """The model needs more accuracy in this place."""
