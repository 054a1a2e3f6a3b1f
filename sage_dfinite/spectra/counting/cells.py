r"""
Transition matrices of short cells, for a whole window of eigenvalues, in machine numbers.

On a cell, scaled to `0 \le s \le 1`, the equation is `y'' + p y' = (q - \mu w) y` with
`|\mu| \le 1`. Taylor's recurrence gives its solutions as polynomials in `s` and `\mu`, for all
cells at once. Rounding and truncation leave a residual, whose bound goes through Gronwall's
inequality. So each matrix has a proven radius, and later eigenvalues cost only a product of arrays.
"""

from collections.abc import Sequence
from math import comb, inf
from typing import TypeAlias

import numpy
from numpy.typing import NDArray
from sage.rings.real_arb import RealBall

# The widest machine number. All bounds use its unit roundoff, which may be that of a double.
Float: TypeAlias = numpy.longdouble
Floats: TypeAlias = NDArray[numpy.longdouble]
Doubles: TypeAlias = NDArray[numpy.float64]

ROUNDOFF = max(numpy.finfo(Float).eps / 2, Float(2) ** -64)
# It exceeds all errors of underflow; and this factor, the rounding errors of a bound itself.
TINY, UPWARD = Float(2) ** -1000, 1 + Float(2) ** -30
TERMS = 28

_POWERS = TERMS // 2 + 1
# Later terms and higher powers are small. Doubles, which are far faster, are enough for them.
_WIDE_TERMS, _WIDE_POWERS, _DOUBLE_ROUNDOFF = 12, 4, 2.0**-53
_INDEX = numpy.arange(TERMS)
_SUMS = numpy.minimum(_INDEX[:, None] + _INDEX, TERMS)
_BINOMIALS = numpy.array([[comb(i + j, j) for j in range(TERMS)] for i in range(TERMS)], Float)
_TRIED_WIDTHS = 0.5 * 0.7 ** numpy.arange(16)
_TRIED_POWERS = (1 + 6 * _TRIED_WIDTHS) ** _INDEX[:, None]


def machine_balls(balls: Sequence[RealBall]) -> tuple[Floats, Float]:
    """Machine numbers, and a bound for the sum of their distances from any points of the balls."""
    highs, field = [float(ball) for ball in balls], balls[0].parent()
    size, values = sum(map(abs, highs)), numpy.array(highs, Float)
    for k, high in enumerate(highs):
        if size / 2**20 < abs(high) < inf:
            values[k] += float(balls[k] - field(high))
    radius = float(sum(balls, field.zero()).rad())
    return values, (radius + ROUNDOFF * (1 + len(balls) / 128) * size) * UPWARD + TINY


def powers(values: Floats, count: int) -> Floats:
    """The first powers of each value, by repeated products."""
    table = numpy.ones((len(values), count), Float)
    table[:, 1:] = values[:, None]
    return numpy.cumprod(table, axis=1)


def cell_counts(terms: Floats) -> NDArray[numpy.int64]:
    """Into how many cells to cut each panel, so that the series converge fast."""
    sizes = numpy.abs(terms).astype(float) @ _TRIED_POWERS + 1e-30
    widths = numpy.minimum(0.6 / sizes[:, 0], numpy.sqrt(3 / (sizes[:, 1] + sizes[:, 2])))
    counts = 2 / numpy.minimum(widths, _TRIED_WIDTHS).max(axis=1)
    return numpy.ceil(numpy.minimum(counts, 1e15)).astype(int)


def on_cells(terms: Floats, errors: Floats, nodes: Floats) -> tuple[Floats, Floats]:
    """The coefficients and errors on the cells between the nodes, from those of their panel."""
    length = int(numpy.flatnonzero(terms.any(axis=0)).max(initial=0)) + 1
    starts, widths = powers(nodes[:-1], length), powers(numpy.diff(nodes), length + 2)
    padded = numpy.concatenate([terms, numpy.zeros((3, 1), Float)], axis=1)
    shifted = numpy.zeros((len(starts), 3, TERMS), Float)
    for k in numpy.flatnonzero(terms.any(axis=1)):
        table = (padded[k, _SUMS] * _BINOMIALS)[:length, :length]
        shifted[:, k, :length] = starts @ table * widths[:, 1 + (k > 0) :][:, :length]
    reach = powers(numpy.abs(nodes[:-1]) + widths[:, 1], length)
    # A term of degree i meets at most length + i + 6 roundings.
    rounding = reach @ (numpy.abs(terms) * (length + _INDEX + 6))[:, :length].T * ROUNDOFF
    return shifted, (errors + rounding) * widths[:, [1, 2, 2]]


class Cells:
    r"""
    ``terms[k, cell]`` is the coefficient of `\mu^k` in the matrix for `(y, y')`.

    ``radii`` also covers the rounding errors of :meth:`at`.
    """

    def __init__(self, terms: Floats, radii: Floats) -> None:
        flat = terms.reshape(_POWERS, -1)
        self._large, self._small = flat[:_WIDE_POWERS].T.copy(), flat[_WIDE_POWERS:].astype(float)
        small = numpy.abs(terms[_WIDE_POWERS:]).sum(axis=0)
        self.radii = (radii + (_POWERS + 2) * _DOUBLE_ROUNDOFF * small) * UPWARD + TINY

    def at(self, values: Floats) -> Floats:
        """The midpoints, by cell and value."""
        table = powers(values, _POWERS)
        flat = table[:, :_WIDE_POWERS] @ self._large.T
        flat += table[:, _WIDE_POWERS:].astype(float) @ self._small
        return flat.reshape(len(values), -1, 2, 2).swapaxes(0, 1)


def solved(terms: Floats, errors: Floats, widths: Floats) -> tuple[Floats, Floats]:
    """
    The terms and radii of cells with these `p, q, w` and widths. A long cell has an infinite
    radius.
    """
    count, given = len(terms), terms
    y: NDArray[numpy.floating] = numpy.zeros((count, _WIDE_TERMS + 2, 2 * _POWERS + 2), Float)
    y[:, 0, 0] = y[:, 1, 1] = 1
    lengths = [int(numpy.flatnonzero(f).max(initial=-1)) + 1 for f in (terms != 0).sum(axis=0)]
    index, backwards = numpy.arange(TERMS + 2), terms[:, :, None, ::-1].copy()

    def convolved(k: int, n: int, used: int) -> Floats:
        j, shift = min(lengths[k], n + 1), int(k == 0)
        factors = backwards[:, k, :, TERMS - j :]
        factors = factors * index[n + 2 - j : n + 2] if shift else factors
        window = y[:, n + 1 - j + shift : n + 1 + shift, :used]
        return factors[:, 0] * window[:, 0] if j == 1 else (factors @ window)[:, 0]

    for n in range(TERMS):
        if n == _WIDE_TERMS:
            first, backwards, y = (
                y,
                backwards.astype(float),
                numpy.zeros((count, TERMS + 2, y.shape[2])),
            )
            y[:, : n + 2] = first
        used, term = 2 * ((n + 1) // 2 + 1), y[:, n + 2]
        term[:, :used] = convolved(1, n, used)
        term[:, 2 : used + 2] -= convolved(2, n, used)
        if lengths[0]:
            term[:, :used] -= convolved(0, n, used)
        term[:, : used + 2] /= (n + 1) * (n + 2)
    weights, cut = numpy.array([index**0, index]), _WIDE_TERMS + 2
    sums = weights[:, :cut].astype(Float) @ first + weights[:, cut:].astype(float) @ y[:, cut:]
    matrices = sums[:, :, : 2 * _POWERS].reshape(count, 2, _POWERS, 2).transpose(2, 0, 1, 3)
    units = numpy.ones((count, 2, 2), Float)
    units[:, 0, 1], units[:, 1, 0] = widths, 1 / widths
    sizes = numpy.abs(y) @ numpy.tile(numpy.eye(2), (_POWERS + 1, 1))
    radii = _radii(numpy.abs(given).astype(float), errors.astype(float), sizes)
    return matrices * units, radii * units * UPWARD + TINY


def _radii(moduli: Doubles, errors: Doubles, sizes: Doubles) -> Doubles:
    """``sizes[cell, n, column]`` is the norm of the coefficient of `s^n`."""
    slopes = sizes * numpy.arange(TERMS + 2)[:, None]
    # The norms of the terms from each degree on.
    friction, force = (
        numpy.cumsum(f[:, ::-1], axis=1)[:, ::-1]
        for f in (moduli[:, 0], moduli[:, 1] + moduli[:, 2])
    )

    def from_degree(n: int) -> Doubles:
        """The norm of the products that make up the equation's terms of degree at least `n`."""
        least = numpy.arange(n, n - TERMS - 2, -1)
        factors = [
            rests[:, numpy.clip(degrees, 0, TERMS - 1)] * (degrees < TERMS)
            for rests, degrees in ((force, least), (friction, least + 1))
        ]
        return (factors[0][:, None] @ sizes + factors[1][:, None] @ slopes)[:, 0]

    wide, double = (TERMS + 6) * float(ROUNDOFF), (TERMS + 6) * _DOUBLE_ROUNDOFF
    p_error, r_error = errors[:, :1], errors[:, 1:2] + errors[:, 2:]
    size, slope = sizes.sum(axis=1), slopes.sum(axis=1)
    residual = from_degree(TERMS) + double * from_degree(_WIDE_TERMS) + wide * from_degree(0)
    residual += p_error * slope + r_error * size + 2.0**-900
    p, r = friction[:, :1] + p_error, force[:, :1] + r_error
    # By Wirtinger's inequality, such a cell holds at most one zero of any solution.
    is_short = p / 3 + r / 9 < 1
    error = numpy.where(is_short, residual * numpy.exp(numpy.minimum(p + r / 2, 9)), numpy.inf)
    error += double * slopes[:, _WIDE_TERMS + 2 :].sum(axis=1)
    evaluation = (_WIDE_TERMS + _POWERS + _WIDE_POWERS + 12) * float(ROUNDOFF)
    return numpy.stack([error + evaluation * size, error + evaluation * slope], axis=1)
