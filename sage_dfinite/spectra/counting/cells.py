r"""
Transition matrices of short cells, for a whole window of eigenvalues, in machine numbers.

On a cell, scaled to `0 \le s \le 1`, the equation is `y'' + p y' = (q - \mu w) y` with
`|\mu| \le 1`. Taylor's recurrence gives its solutions as polynomials in `s` and `\mu`, for all
cells at once. Rounding and truncation leave a residual, whose bound goes through Gronwall's
inequality. So each matrix has a proven radius, and later eigenvalues cost only a product of arrays.
"""

from math import comb
from typing import NamedTuple, TypeAlias

import numpy
from numpy.typing import NDArray
from sage.rings.real_arb import RealBall

# The widest machine number. All bounds use its unit roundoff, which may be that of a double.
Float: TypeAlias = numpy.longdouble
Floats: TypeAlias = NDArray[numpy.longdouble]

ROUNDOFF = max(numpy.finfo(Float).eps / 2, Float(2) ** -64)
# It exceeds all errors of underflow; and this factor, the rounding errors of a bound itself.
TINY, UPWARD = Float(2) ** -1000, 1 + Float(2) ** -30
TERMS = 28

_POWERS = TERMS // 2 + 1
_INDEX = numpy.arange(TERMS)
_SUMS = numpy.minimum(_INDEX[:, None] + _INDEX, TERMS)
_BINOMIALS = numpy.array([[comb(i + j, j) for j in range(TERMS)] for i in range(TERMS)], Float)
_TRIED_WIDTHS = 0.5 * 0.7 ** numpy.arange(16)
_TRIED_POWERS = (1 + 6 * _TRIED_WIDTHS) ** _INDEX[:, None]


def machine_ball(ball: RealBall) -> tuple[Float, Float]:
    """A machine number, and a bound for its distance from the points of a ball."""
    middle = ball.mid()
    high = float(middle)
    value = Float(high) + Float(float(middle - middle.parent()(high)))
    return value, (float(ball.rad()) + ROUNDOFF * abs(value)) * UPWARD + TINY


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


class Cells(NamedTuple):
    r"""
    ``terms[k, cell]`` is the coefficient of `\mu^k` in the matrix for `(y, y')`.

    ``radii`` also covers the rounding errors of :meth:`at`.
    """

    terms: Floats
    radii: Floats

    def at(self, values: Floats) -> Floats:
        """The midpoints, by cell and value."""
        flat = powers(values, _POWERS) @ self.terms.reshape(_POWERS, -1)
        return flat.reshape(len(values), -1, 2, 2).swapaxes(0, 1)


def solved(terms: Floats, errors: Floats, widths: Floats) -> Cells:
    """
    The matrices of cells with these `p, q, w` and widths. A long cell gets an infinite radius.
    """
    count = len(terms)
    y = numpy.zeros((count, TERMS + 2, 2 * _POWERS + 2), Float)
    y[:, 0, 0] = y[:, 1, 1] = 1
    lengths = [int(numpy.flatnonzero(f).max(initial=-1)) + 1 for f in numpy.abs(terms).max(axis=0)]
    index = numpy.arange(TERMS + 2)

    def convolved(k: int, n: int, used: int) -> Floats:
        j, shift = min(lengths[k], n + 1), int(k == 0)
        factors = terms[:, k, :j][:, ::-1]
        factors = factors * index[n + 2 - j : n + 2] if shift else factors
        return (factors[:, None] @ y[:, n + 1 - j + shift : n + 1 + shift, :used])[:, 0]

    for n in range(TERMS):
        used, term = 2 * ((n + 1) // 2 + 1), y[:, n + 2]
        term[:, :used] = convolved(1, n, used)
        term[:, 2 : used + 2] -= convolved(2, n, used)
        if lengths[0]:
            term[:, :used] -= convolved(0, n, used)
        term /= (n + 1) * (n + 2)
    series = y[:, :, : 2 * _POWERS].reshape(count, TERMS + 2, _POWERS, 2)
    matrices = numpy.stack([series.sum(axis=1), numpy.einsum("n,cnkj->ckj", index, series)], 2)
    units = numpy.ones((count, 2, 2), Float)
    units[:, 0, 1], units[:, 1, 0] = widths, 1 / widths
    radii = _radii(terms, errors, numpy.abs(series).sum(axis=2))
    return Cells((matrices * units[:, None]).swapaxes(0, 1), radii * units * UPWARD + TINY)


def _radii(terms: Floats, errors: Floats, sizes: Floats) -> Floats:
    """``sizes[cell, n, column]`` is the norm of the coefficient of `s^n`."""
    slopes = sizes * numpy.arange(TERMS + 2)[:, None]
    moduli = numpy.abs(terms)
    # rests[:, j] is the norm of the last j + 1 terms.
    friction = numpy.cumsum(moduli[:, 0, ::-1], axis=1)
    force = numpy.cumsum((moduli[:, 1] + moduli[:, 2])[:, ::-1], axis=1)
    p, r = friction[:, -1:], force[:, -1:]
    p_error, r_error = errors[:, :1], errors[:, 1:2] + errors[:, 2:]
    size, slope = sizes.sum(axis=1), slopes.sum(axis=1)
    dropped = (force[:, None] @ sizes[:, 1:-1] + friction[:, None] @ slopes[:, 2:])[:, 0]
    rounding = (TERMS + 4) * ROUNDOFF
    residual = dropped + r * sizes[:, -1] + TINY
    residual += (rounding * p + p_error) * slope + (rounding * r + r_error) * size
    p, r = p + p_error, r + r_error
    # By Wirtinger's inequality, such a cell holds at most one zero of any solution.
    is_short = p / 3 + r / 9 < 1
    error = numpy.where(is_short, residual * numpy.exp(numpy.minimum(p + r / 2, 9)), numpy.inf)
    evaluation = (TERMS + 2 * _POWERS + 12) * ROUNDOFF
    return numpy.stack([error + evaluation * size, error + evaluation * slope], axis=1)
