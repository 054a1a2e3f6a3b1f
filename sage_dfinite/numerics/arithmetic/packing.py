"""Many signed integers side by side in one, so that a single GMP call works on them all."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy
from gmpy2 import mpz, pack, unpack


class Lanes:
    """
    ``count`` integers of fewer than ``width`` bits each.

    Packing is linear: an integer combination of packed lists unpacks to the same combination of
    the lists, provided that the result fits. Intermediate values need not.
    """

    def __init__(self, count: int, width: int) -> None:
        self.count, self.width = count, width + 1
        self.half = mpz(1) << width
        self.bias = pack([self.half] * count, self.width)

    def packed(self, values: Iterable[Any]) -> Any:
        half = self.half
        return pack([value + half for value in values], self.width) - self.bias

    def unpacked(self, number: Any) -> list[Any]:
        half = self.half
        return [value - half for value in unpack(number + self.bias, self.width)]

    def array(self, numbers: Any) -> Any:
        """An array of packed integers, unpacked along a new last axis."""
        rows = (unpack(number, self.width) for number in (numbers + self.bias).flat)
        flat = numpy.fromiter(chain.from_iterable(rows), object, numbers.size * self.count)
        return (flat - self.half).reshape(*numbers.shape, self.count)


def largest_size(array: Any) -> int:
    """The number of bits of the largest integer in an array."""
    return max(array.max().bit_length(), array.min().bit_length())
