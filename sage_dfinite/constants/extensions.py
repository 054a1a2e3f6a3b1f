"""Adjoining one root of an irreducible polynomial to a field of constants."""

from collections.abc import Collection
from functools import cached_property, lru_cache
from typing import Any

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from .fields import parameters
from .parameter_extension import ParameterExtension
from .separation import narrowed

_RATIONAL_POLYNOMIALS = PolynomialRing(QQ, "x")


def complex_roots(p: Any) -> list[Any]:
    """The roots in ``QQbar`` of a squarefree rational polynomial: real ones first, descending."""
    found = p.roots(QQbar, multiplicities=False)
    boxes = [(ComplexIntervalField(64)(r).center(), i) for i, r in enumerate(found)]
    boxes.sort(key=lambda box: (box[0].imag() != 0, box[0].imag() < 0, -box[0].real()))
    return [found[i] for _, i in boxes]


@lru_cache(maxsize=256)
def generator_value(K: Any) -> Any:
    """The generator of the absolute number field ``K`` in ``QQbar``: embedded, or a fixed root."""
    image = K.gen_embedding()
    if image is None:
        return complex_roots(K.polynomial())[0]
    return QQbar(image if image.parent() in (AA, QQbar) else K.gen())


def embedded_number_field(minimal: Any, value: Any, taken: Collection[str] = ()) -> Any:
    """The field of ``value`` in ``QQbar``, a root of ``minimal``, under a name not ``taken``."""
    if minimal.list() == [1, 0, 1] and value.imag() > 0:
        from sage.rings.number_field.number_field import GaussianField

        return GaussianField()
    real = value.interval_fast(ComplexIntervalField(64)).imag().is_zero()
    # Without an exact value, the constructor's test of the root is ten times slower.
    value = value.real() if real else value
    value.exactify()
    name = "alpha"
    if real and minimal.list()[1:] == [0, 1] and minimal[0].is_integer() and value > 0:
        name = f"sqrt{-minimal[0]}"
    while name in taken:
        name += "_"
    return NumberField(minimal, name, embedding=value, check=False)


class Extension:
    """
    The field ``field`` generated over ``base`` by ``root``, a root of ``polynomial``.

    Build it with :func:`extend`.
    """

    def __init__(self, polynomial: Any, field: Any, root: Any, image: Any = None) -> None:
        self.polynomial = polynomial
        self.base = polynomial.base_ring()
        self.degree = int(polynomial.degree())
        self.field = field
        self.root = root
        # The generator of a base number field, as an element of the absolute field above it.
        self._image = image

    def __repr__(self) -> str:
        return f"Extension of {self.base} by a root of {self.polynomial}"

    def embed(self, c: Any) -> Any:
        """The element ``c`` of the base field, in the extension."""
        if self._image is None:
            return self.field(c)
        return self.field(self.base(c).polynomial()(self._image))

    @cached_property
    def _to_relative_basis(self) -> Any:
        powers = self._image.powers(self.base.degree())
        return ~matrix(QQ, [(r * a).list() for r in self.root.powers(self.degree) for a in powers])

    def coordinates(self, e: Any) -> list[Any]:
        """The coordinates of ``e`` over the base field, in the powers of the root."""
        e = self.field(e)
        if self.degree == 1:
            return [e]
        if self._image is None:
            return e.list()
        flat, n = list(vector(QQ, e.list()) * self._to_relative_basis), self.base.degree()
        return [self.base(flat[i * n : (i + 1) * n]) for i in range(self.degree)]

    def _multiplication(self, e: Any) -> Any:
        return matrix(self.base, [self.coordinates(e * r) for r in self.root.powers(self.degree)])

    def trace(self, e: Any) -> Any:
        """The sum of the conjugates of ``e`` over the base field."""
        e = self.field(e)
        if self.degree == 1:
            return e
        return e.trace() if self._image is None else self._multiplication(e).trace()

    def norm(self, e: Any) -> Any:
        """The product of the conjugates of ``e`` over the base field."""
        e = self.field(e)
        if self.degree == 1:
            return e
        return e.norm() if self._image is None else self._multiplication(e).det()


def extend(p: Any, embedded: bool = True) -> Extension:
    """
    Adjoin a root of the irreducible polynomial ``p`` to its field of constants.

    A number field is extended to an absolute one. It is embedded in the complex numbers, in
    agreement with its base, unless ``embedded`` is false, which is quicker.

    EXAMPLES::

        sage: from sage_dfinite.constants import extend
        sage: K = QQ['a, b'].fraction_field(); a, b = K.gens(); t = polygen(K, 't')
        sage: extension = extend(t^2 - a*t + b)
        sage: extension.coordinates(extension.root^2), extension.norm(extension.root)
        ([-b, a], b)
    """
    if p.degree() < 1:
        raise ValueError(f"the constant polynomial {p} has no root to adjoin")
    return _extend(p.base_ring(), tuple(p.monic()), p.variable_name(), embedded)


@lru_cache(maxsize=256)
def _extend(K: Any, coefficients: tuple[Any, ...], name: str, embedded: bool) -> Extension:
    p = PolynomialRing(K, name)(list(coefficients))
    if p.degree() == 1:
        return Extension(p, K, -p[0])
    if parameters(K):
        field = ParameterExtension(K, coefficients)
        return Extension(p, field, field.gen())
    if K is QQbar:
        raise ValueError(f"{p} is reducible over QQbar: adjoin a root of one of its factors")
    if K is not QQ:
        return _extend_number_field(p, embedded)
    minimal = _RATIONAL_POLYNOMIALS(p.list())
    if embedded:
        field = embedded_number_field(minimal, complex_roots(minimal)[0])
    else:
        field = NumberField(minimal, "alpha", check=False)
    return Extension(p, field, field.gen())


def _extend_number_field(p: Any, embedded: bool) -> Extension:
    """Find a primitive element ``root + k * generator``, by linear algebra over ``QQ``."""
    K, t = p.base_ring(), p.parent().gen()
    n = K.degree() * p.degree()

    def flat(q: Any) -> list[Any]:
        return [c for a in q.padded_list(p.degree()) for c in a.list()]

    for k in range(n * n):
        powers = [p.parent().one()]
        for _ in range(n):
            powers.append(powers[-1] * (t + k * K.gen()) % p)
        basis = matrix(QQ, [flat(q) for q in powers[:n]])
        if basis.rank() == n:
            break
    top, image = basis.solve_left(matrix(QQ, [flat(powers[n]), flat(p.parent()(K.gen()))]))
    minimal = _RATIONAL_POLYNOMIALS([*(-top), 1])
    if embedded:
        value = values_over(K, minimal, _RATIONAL_POLYNOMIALS(list(image)))[0]
        field = embedded_number_field(minimal, value)
    else:
        field = NumberField(minimal, "alpha", check=False)
    generator = field(list(image))
    return Extension(p, field, field.gen() - k * generator, generator)


def values_over(K: Any, minimal: Any, image: Any) -> list[Any]:
    """The roots of ``minimal`` at which ``image`` is the embedded generator of ``K``."""
    target = generator_value(K)

    def may_fit(root: Any, bits: int) -> bool:
        boxes = ComplexIntervalField(bits)
        return image(boxes(root)).overlaps(boxes(target))

    return narrowed(complex_roots(minimal), minimal.degree() // K.degree(), may_fit)
