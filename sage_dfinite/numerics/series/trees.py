r"""
A stretch of a recurrence as one matrix, by a product tree.

The matrix is over `\ZZ[i][S]/(S^L)` and has one denominator. It takes the last terms before the
stretch to the last terms in it and to its moments. Arrays have the axes
``[power of S, part, stretch, row, column]``, so that without the compiled kernel each level of the
tree is a few calls to NumPy.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import product
from types import ModuleType
from typing import Any, NamedTuple

import gmpy2
import numpy
from gmpy2 import mpz
from numpy.typing import NDArray

from .. import kernel
from ..kernel.cores import core_count, on_all_cores
from .recurrences import Recurrence
from .summation import ZERO, Sums

# An array of mpz.
Integers = NDArray[Any]

_gcd = numpy.frompyfunc(gmpy2.gcd, 2, 1)
_divexact = numpy.frompyfunc(gmpy2.divexact, 2, 1)
# A branch with fewer entries and terms than this product is not worth a thread.
_LEAST_WORK = 20_000


class Tree(NamedTuple):
    """``2^levels`` leaves of ``length`` terms; common factors are cancelled at one level."""

    start: int
    length: int
    levels: int
    cancelled_level: int


def stretch(
    recurrence: Recurrence, tree: Tree, depth: int, span: int, sums: Sums
) -> tuple[Integers, Integers]:
    """The matrix by power, part, row and column, and its denominator by power and part."""
    if kernel.compiled:
        return _compiled_stretch(kernel.compiled, recurrence, tree, depth, span, sums)
    leaves = 1 << tree.levels
    matrix, denominator = _leaves(recurrence, tree.start, leaves, tree.length, depth, span, sums)
    for level in range(tree.levels + 1):
        if level:
            first, second = matrix[:, :, ::2], matrix[:, :, 1::2]
            matrix = _product(second, first[..., :span, :], numpy.matmul)
            matrix[..., span:, :] += _product(first[..., span:, :], denominator[:, :, 1::2])
            denominator = _product(denominator[:, :, ::2], denominator[:, :, 1::2])
        if level == tree.cancelled_level:
            matrix, denominator = _cancelled(matrix, denominator)
    return matrix[:, :, 0], denominator[:, :, 0, 0, 0]


def matrix_product(left: Integers, right: Integers) -> Integers:
    """The product of two matrices, each by power, part, row and column."""
    if not kernel.compiled:
        return _product(left, right, numpy.matmul)
    plan = _product_plan(left.shape, right.shape[-1])
    entries = kernel.compiled.products(plan, left.ravel().tolist(), right.ravel().tolist())
    return _array(entries).reshape(*left.shape[:3], -1)


def _array(entries: list[mpz]) -> Integers:
    return numpy.fromiter(entries, object, len(entries))


def _compiled_stretch(
    compiled: ModuleType, recurrence: Recurrence, tree: Tree, depth: int, span: int, sums: Sums
) -> tuple[Integers, Integers]:
    shape = depth, 2 - recurrence.is_real, span + sums.size, span
    plan, work = _merge_plan(shape), shape[2] * span * tree.length << tree.levels
    forks = min(core_count(), work // _LEAST_WORK or 1).bit_length() - 1
    levels = min(tree.levels, max(tree.levels - forks, tree.cancelled_level))

    def branch(index: int) -> list[mpz]:
        start = tree.start + (index * tree.length * recurrence.stride << levels)
        own = Tree(start, tree.length, levels, tree.cancelled_level)
        return compiled.stretch(recurrence.flat, plan, depth, span, sums, *own)

    nodes = on_all_cores(branch, range(1 << tree.levels - levels))
    while len(nodes) > 1:
        pairs = zip(nodes[1::2], nodes[::2], strict=True)
        nodes = on_all_cores(lambda pair: compiled.products(plan, *pair), pairs)
    matrix, denominator = numpy.split(_array(nodes[0]), [-depth * shape[1]])
    return matrix.reshape(shape), denominator.reshape(shape[:2])


def _ring_terms(depth: int, parts: int) -> list[tuple[int, int, int, int]]:
    """The multiplication table of the basis `S^d i^p`: the product, its factors and its sign."""
    basis = list(enumerate(product(range(depth), range(parts))))
    return [
        ((d + e) * parts + (p ^ q), i, j, -1 if p & q else 1)
        for (i, (d, p)), (j, (e, q)) in product(basis, basis)
        if d + e < depth
    ]


def _plan(blocks: list[tuple[NDArray[numpy.int_] | int, ...]]) -> bytes:
    """The terms of sums of products, from the positions of their sums and factors, and signs."""
    arrays = [numpy.stack(numpy.broadcast_arrays(*block), -1).reshape(-1, 4) for block in blocks]
    terms = numpy.concatenate(arrays)
    return terms[numpy.argsort(terms[:, 0], kind="stable")].astype(numpy.int32).tobytes()


def _positions(*shape: int) -> NDArray[numpy.int_]:
    return numpy.arange(numpy.prod(shape)).reshape(shape)


@lru_cache(maxsize=16)
def _product_plan(shape: tuple[int, ...], columns: int) -> bytes:
    depth, parts, rows, span = shape
    result = _positions(depth * parts, rows, 1, columns)
    left, right = _positions(depth * parts, rows, span, 1), _positions(depth * parts, span, columns)
    return _plan([(result[k], left[i], right[j], s) for k, i, j, s in _ring_terms(depth, parts)])


@lru_cache(maxsize=16)
def _merge_plan(shape: tuple[int, ...]) -> bytes:
    """The node of two stretches, from that of the second on the left and that of the first."""
    depth, parts, rows, span = shape
    at = _positions(depth * parts, rows, span)
    blocks: list[tuple[NDArray[numpy.int_] | int, ...]] = []
    for k, i, j, sign in _ring_terms(depth, parts):
        blocks.append((at[k, :, None], at[i, :, :, None], at[j, :span], sign))
        blocks.append((at[k, span:], at.size + i, at[j, span:], sign))
        blocks.append((at.size + k, at.size + i, at.size + j, sign))
    return _plan(blocks)


def _product(
    a: Integers, b: Integers, times: Callable[[Integers, Integers], Integers] = numpy.multiply
) -> Integers:
    """The product in `\\ZZ[i][S]/(S^L)`."""
    if a.shape[:2] == (1, 1):
        return times(a, b)
    powers = []
    for power in range(len(a)):
        pairs = [(a[k], b[power - k]) for k in range(power + 1)]
        terms = [_gaussian_product(x, y, times) for x, y in pairs]
        powers.append(sum(terms[1:], terms[0]))
    return numpy.stack(powers)


def _gaussian_product(
    x: Integers, y: Integers, times: Callable[[Integers, Integers], Integers]
) -> Integers:
    if len(x) == 1:
        return times(x, y)
    real, imag = times(x, y)
    return numpy.stack([real - imag, times(x[0] + x[1], y[0] + y[1]) - real - imag])


def _leaves(
    recurrence: Recurrence,
    start: int,
    stretches: int,
    length: int,
    depth: int,
    span: int,
    sums: Sums,
) -> tuple[Integers, Integers]:
    """The matrices and denominators of consecutive stretches of ``length`` terms."""
    count, stride = stretches * length, recurrence.stride
    table = recurrence.table(start, count, depth)
    table = _divexact(table, _gcd.reduce(table.reshape(-1, count), axis=0))
    table = table.reshape(*table.shape[:3], stretches, length).transpose(4, 0, 1, 3, 2)
    weights = numpy.array(sums.weights(range(start, start + count * stride, stride)), dtype=object)
    weights = weights.reshape(-1, stretches, length).T
    positions = [span - j // stride for j in recurrence.offsets[1:]]
    matrix = numpy.full((*table.shape[1:4], span + sums.size, span), ZERO, dtype=object)
    matrix[0, 0, :, range(span), range(span)] = mpz(1)
    denominator = None
    for coefficients, weight in zip(table, weights, strict=True):
        head, tail = coefficients[..., :1, None], coefficients[..., None, 1:]
        term = _product(tail, matrix[..., positions, :], numpy.matmul)[..., 0, :]
        kept = _product(matrix[..., 1:, :], head)
        matrix[..., : span - 1, :], matrix[..., span - 1, :] = kept[..., : span - 1, :], term
        matrix[..., span:, :] = kept[..., span - 1 :, :]
        matrix[..., span, :] += term
        matrix[..., span + 1 :, :] += term[..., None, :] * weight[:, :, None]
        denominator = head if denominator is None else _product(denominator, head)
    assert denominator is not None
    return matrix, denominator


def _cancelled(matrix: Integers, denominator: Integers) -> tuple[Integers, Integers]:
    """Remove the common factor of each stretch, which is most of the factorials."""
    common = denominator[0, 0, :, 0, 0]
    for array in (denominator, matrix):
        for entries in numpy.moveaxis(array, 2, -1).reshape(-1, len(common)):
            common = _gcd(common, entries)
    common = common[:, None, None]
    return _divexact(matrix, common), _divexact(denominator, common)
