"""
The smallest field of a class of solutions, and its conjugates.

The search may find solutions over a field that is larger than they need. The coefficients of
their common exponent generate the smallest one. Its generator is chosen by a rule that commutes
with conjugation, so conjugate classes get the same description, and duplicates show.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from typing import Any

from sage.misc.functional import cyclotomic_polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...constants import Extension, extend, factor_polynomial, kernel, parameters
from ...constants.extensions import (
    complex_roots,
    embedded_number_field,
    generator_value,
    values_over,
)
from ...errors import UndecidedError
from .local_parts import quotient
from .problem import SimilarSolutions, embedded

_LARGEST_SPLIT = 4

Embedding = tuple[Any, Callable[[Any], Any]]


def descend(found: SimilarSolutions, ring: Any) -> SimilarSolutions:
    """The same solutions over one extension of the constants of ``ring``, as small as can be."""
    K = ring.base_ring()
    if not found.tower:
        return found._replace(tower=(extend(ring.gen()),))
    top, bottom = found.exponent.numerator(), found.exponent.denominator()
    scale = ~bottom.leading_coefficient()
    polynomials = [top * scale, bottom * scale, *found.polynomials]
    values = [c for p in polynomials for c in reversed(p.list())]
    columns = [_coordinates(c, found.tower) for c in values]
    irrational = [c for c, column in zip(values, columns, strict=True) if any(column[1:])]
    for generator in _candidates(irrational, top.base_ring()):
        powers = [_coordinates(c, found.tower) for c in generator.powers(len(columns[0]) + 1)]
        relations = kernel(list(zip(*powers, *columns, strict=True)), K)
        if len(relations) > len(columns) and not any(relations[-len(columns) - 1][len(powers) :]):
            break
    degree = len(powers) + len(columns) - len(relations)
    extension = extend(PolynomialRing(K, ring.variable_name())(relations[0][: degree + 1]))
    basis, smaller = extension.root.powers(degree), ring.change_ring(extension.field)
    images = iter(
        -sum(extension.embed(c) * b for c, b in zip(relation, basis, strict=False))
        for relation in relations[-len(columns) :]
    )
    top, bottom, *rest = (smaller([next(images) for _ in p.list()][::-1]) for p in polynomials)
    return SimilarSolutions(quotient(top, bottom), rest, (extension,))


def _coordinates(c: Any, tower: Sequence[Extension]) -> list[Any]:
    values = [c]
    for extension in reversed(tower):
        values = [a for value in values for a in extension.coordinates(value)]
    return values


def _candidates(values: list[Any], field: Any) -> Iterator[Any]:
    yield from values[:2]
    for k in count(1):
        yield sum((c * k**i for i, c in enumerate(values)), field.zero())


def conjugates(found: SimilarSolutions) -> list[SimilarSolutions]:
    """All the conjugates of solutions that are given over their smallest field."""
    [extension] = found.tower
    result = [found]
    for field, embed in _other_embeddings(extension) if extension.degree > 1 else ():
        ring = found.polynomials[0].parent().change_ring(field)
        polynomials = [embedded(p, ring, embed) for p in found.polynomials]
        result.append(SimilarSolutions(embedded(found.exponent, ring, embed), polynomials, ()))
    return result


def _other_embeddings(extension: Extension) -> list[Embedding]:
    field = extension.field
    ring = extension.polynomial.parent().change_ring(field)
    rest = embedded(extension.polynomial, ring, extension.embed) // ring([-extension.root, 1])
    check_conjugates(extension)
    if parameters(field) and extension.degree > 2 and _is_pure(extension):
        roots: list[Any] | None = _rotations(extension)
    else:
        roots = _split(rest, may_extend=bool(parameters(field)))
    if roots is None:
        return _complex_embeddings(extension)

    def sending_root(root: Any) -> Callable[[Any], Any]:
        powers = root.powers(extension.degree)
        return lambda c: sum(
            root.parent()(extension.embed(a)) * power
            for a, power in zip(extension.coordinates(c), powers, strict=True)
        )

    return [(root.parent(), sending_root(root)) for root in roots]


def check_conjugates(extension: Extension) -> None:
    """Give up if the conjugates of an extension of parameters cannot be written down."""
    if extension.degree > _LARGEST_SPLIT and parameters(extension.base) and not _is_pure(extension):
        raise UndecidedError(
            f"solutions may need the roots of {extension.polynomial}, which cannot be written "
            "down: give the parameters values, or use hyperexponential_classes"
        )


def _centre(extension: Extension) -> Any:
    return -extension.polynomial[extension.degree - 1] / extension.degree


def _is_pure(extension: Extension) -> bool:
    p = extension.polynomial
    return len(p(p.parent().gen() + _centre(extension)).exponents()) == 2


def _rotations(extension: Extension) -> list[Any]:
    """The other roots of a pure equation, which differ from the given one by roots of unity."""
    ring, n = extension.polynomial.parent().change_ring(extension.field), extension.degree
    above = extend(factor_polynomial(ring(cyclotomic_polynomial(n).list()))[0][0])
    centre = extension.embed(_centre(extension))
    return [above.root**k * (extension.root - centre) + centre for k in range(1, n)]


def _split(p: Any, may_extend: bool) -> list[Any] | None:
    """The roots of a squarefree polynomial, in one tower of extensions."""
    roots, rest = [], p
    for factor, _ in factor_polynomial(p):
        if factor.degree() == 1:
            roots.append(-factor[0])
            rest //= factor
        elif not may_extend:
            return None
        else:
            extension = extend(factor)
            ring = p.parent().change_ring(extension.field)
            rest = embedded(rest, ring, extension.embed) // ring([-extension.root, 1])
            return [*roots, extension.root, *(_split(rest, True) or [])]
    return roots


def _complex_embeddings(extension: Extension) -> list[Embedding]:
    """Copies of a number field at the other complex values of its generator."""
    minimal = extension.field.polynomial()
    if extension.base is QQ:
        values = complex_roots(minimal)
    else:
        image = extension.embed(extension.base.gen()).polynomial()
        values = values_over(extension.base, minimal, image)
    own = generator_value(extension.field)
    fields = [embedded_number_field(minimal, value) for value in values if value != own]
    return [(field, partial(_with_same_coordinates, field)) for field in fields]


def _with_same_coordinates(field: Any, c: Any) -> Any:
    return field(c.list())
