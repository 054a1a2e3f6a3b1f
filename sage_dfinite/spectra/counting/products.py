"""Products of many matrices of machine numbers with radii. Halving keeps the radii small."""

from typing import Any, NamedTuple

import numpy
from numpy.typing import NDArray

from .cells import ROUNDOFF, TINY, UPWARD, Floats

Integers = NDArray[numpy.int64]


class Matrices(NamedTuple):
    """A row of arrays of matrices, each times ``2^exponent``. A guess has no ``radius``."""

    middle: Floats
    radius: Floats | None
    exponent: Integers

    def part(self, indices: slice | int | Integers | tuple[Integers, ...]) -> "Matrices":
        radius = None if self.radius is None else self.radius[indices]
        return Matrices(self.middle[indices], radius, self.exponent[indices])

    def times(self, other: "Matrices", rescale: bool) -> "Matrices":
        middle, radius = self.middle @ other.middle, None
        if self.radius is not None and other.radius is not None:
            size = numpy.abs(other.middle)
            radius = numpy.abs(self.middle) @ (other.radius + 3 * ROUNDOFF * size)
            radius = (radius + self.radius @ (size + other.radius)) * UPWARD + TINY
        exponent = self.exponent + other.exponent
        if rescale:
            shift = numpy.frexp(numpy.abs(middle).sum(axis=(-2, -1)))[1]
            factor = numpy.ldexp(numpy.ones(shift.shape, middle.dtype), -shift)[..., None, None]
            middle, exponent = middle * factor, exponent + shift
            radius = None if radius is None else radius * factor + TINY
        return Matrices(middle, radius, exponent)

    def signs(self) -> Integers:
        """The signs of the entries; 0 where it is not proven."""
        radius = 0 if self.radius is None else self.radius
        return (self.middle > radius).astype(int) - (self.middle < -radius)


def _pairs(row: Matrices, level: int) -> Matrices:
    count = len(row.middle) // 2 * 2
    # Rescaling is slow, and a few factors do not overflow.
    return row.part(slice(1, count, 2)).times(row.part(slice(0, count, 2)), level % 3 == 2)


def total(row: Matrices, level: int = 0) -> Matrices:
    """The product of all, with the first on the right."""
    if len(row.middle) == 1:
        return row.part(0)
    paired = total(_pairs(row, level), level + 1)
    return row.part(-1).times(paired, False) if len(row.middle) % 2 else paired


def _interleaved(whole: Any, odd: Any, even: Any) -> Any:
    if whole is not None:
        whole = whole.copy()
        whole[1::2], whole[2::2] = odd, even
    return whole


def prefixes(row: Matrices, level: int = 0) -> Matrices:
    """The products of the first one, two, and so on."""
    if len(row.middle) == 1:
        return row
    odd, later = prefixes(_pairs(row, level), level + 1), row.part(slice(2, None, 2))
    even = later.times(odd.part(slice(len(later.middle))), False)
    return Matrices(*map(_interleaved, row, odd, even))


class Grouping:
    """
    The cells in groups that each hold one well of the potential, and end on a barrier.

    At a level of one well, its product loses digits. A product that spans part of a second well
    would lose them twice. The last matrix of a row must be the identity, which pads the groups.
    """

    def __init__(self, count: int, starts: Integers) -> None:
        starts = numpy.r_[0, starts]
        lengths = numpy.diff(numpy.r_[starts, count])
        steps = numpy.arange(lengths.max())[:, None]
        self._table = numpy.where(steps < lengths, starts + steps, count)
        groups = numpy.repeat(numpy.arange(len(starts)), lengths)
        self._places = numpy.arange(count) - starts[groups], groups

    def total(self, row: Matrices) -> Matrices:
        """The product of all."""
        return total(total(row.part(self._table)))

    def prefixes(self, row: Matrices) -> Matrices:
        """The products of the first one, two, and so on."""
        if self._table.shape[1] == 1:
            return prefixes(row.part(slice(-1)))
        inner = prefixes(row.part(self._table))
        wholes, identity = inner.part(-1), row.part(slice(-1, None))
        joined = (
            None if first is None else numpy.concatenate([first, rest[:-1]])  # type: ignore[index]
            for first, rest in zip(identity, wholes, strict=True)
        )
        before = prefixes(Matrices(*joined))  # type: ignore[arg-type]
        return inner.part(self._places).times(before.part(self._places[1]), False)


def sign_changes(signs: Integers) -> Integers:
    """
    The number of changes down each column, after a first plus; -1 where it is in doubt.

    An unknown sign between two opposite ones does not matter.
    """
    signs = numpy.concatenate([numpy.ones_like(signs[:1]), signs])
    is_open = signs[1:-1] == 0
    in_doubt = (is_open & (signs[:-2] * signs[2:] >= 0)).any(axis=0) | (signs[-1] == 0)
    changes = (signs[1:] * signs[:-1] < 0).sum(axis=0) + is_open.sum(axis=0)
    return numpy.where(in_doubt, -1, changes)
