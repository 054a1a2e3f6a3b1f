"""
From abstract fields to explicit numbers.

Local data are computed once, in a tower of abstract extensions of the constants. Each embedding
of that tower gives one explicit conjugate: in the algebraic numbers if the constants are
numbers, and in symbolic expressions if they have parameters.
"""

from collections.abc import Callable
from typing import Any

from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.symbolic.constants import I, pi
from sage.symbolic.ring import SR

from ..constants import as_rational, parameters, symbolic_roots, to_symbolic
from ..constants.extensions import generator_value
from ..constants.separation import narrowed
from ..symbolic import is_zero


class Embedding:
    """A map from an abstract field into ``target``, which is ``QQbar`` or ``SR``."""

    def __init__(self, field: Any, target: Any, image: Callable[[Any], Any]) -> None:
        self.field = field
        self.target = target
        self._image = image
        self._is_base = False

    @staticmethod
    def of_constants(field: Any) -> "Embedding":
        """The given embedding of a field of constants; the first one if it has none."""
        if parameters(field):
            embedding = Embedding(field, SR, to_symbolic)
        elif field is QQ or field is QQbar or field is AA:
            embedding = Embedding(field, QQbar, QQbar)
        elif field.is_absolute():
            embedding = _sending_generator(field, generator_value(field))
        else:
            embedding = Embedding(field, QQbar, field.embeddings(QQbar)[0])
        embedding._is_base = True
        return embedding

    def __call__(self, element: Any) -> Any:
        """The image of an element; a rational number stays one."""
        rational = element if self.field is QQ else as_rational(self.field(element))
        return self._image(element) if rational is None else QQ(rational)

    def extensions(self, extension: Any, polynomial: Any) -> list["Embedding"]:
        """The extensions of this embedding to the field of a root of ``polynomial``."""
        field = extension.field
        if self.target is QQbar and isinstance(field, NumberField) and field.is_absolute():
            return [_sending_generator(field, g) for g in self._generator_images(extension)]

        def sending_root(root: Any) -> Embedding:
            def image(element: Any) -> Any:
                coordinates = extension.coordinates(element)
                return self.target(sum(self(c) * root**k for k, c in enumerate(coordinates)))

            return Embedding(field, self.target, image)

        return [sending_root(root) for root in self._roots(polynomial)]

    def nth_roots(self, element: Any, n: int) -> list[Any]:
        """All the n-th roots of the image of an element."""
        value = self(element)
        if n == 1:
            return [value]
        if self.target is QQbar:
            principal, turn = QQbar(value).nth_root(n), QQbar.zeta(n)
            return [simplest(principal * turn**k) for k in range(n)]
        principal = SR(value) ** QQ((1, n))
        return [principal * (2 * pi * I * k / n).exp() for k in range(n)]

    def _generator_images(self, extension: Any) -> list[Any]:
        images = extension.field.polynomial().roots(QQbar, multiplicities=False)
        if self.field is QQ:
            return images
        below = extension.embed(self.field.gen()).polynomial()
        wanted = QQbar(self(self.field.gen()))

        def may_fit(image: Any, bits: int) -> bool:
            intervals = ComplexIntervalField(bits)
            value = below.change_ring(intervals)(image.interval(intervals))
            return value.overlaps(wanted.interval(intervals))

        return narrowed(images, extension.degree, may_fit)

    def _roots(self, polynomial: Any) -> list[Any]:
        if self.target is QQbar:
            image = PolynomialRing(QQbar, "z")([self(c) for c in polynomial.list()])
            return image.roots(multiplicities=False)
        if self._is_base:
            return symbolic_roots(polynomial)
        degree, c = polynomial.degree(), polynomial.monic().list()
        if degree == 2:
            return [self(-c[1] / 2) + r for r in self.nth_roots(c[1] ** 2 / 4 - c[0], 2)]
        if not any(c[1:-1]):
            return self.nth_roots(-c[0], degree)
        raise NotImplementedError(
            f"cannot write the roots of {polynomial} explicitly: use exponent_classes, "
            "which works up to conjugacy, or give the parameters values"
        )


def _sending_generator(field: Any, image: Any) -> Embedding:
    return Embedding(field, QQbar, lambda c: QQbar(field(c).polynomial()(image)))


def simplest(number: Any) -> Any:
    """An algebraic number as a rational number if it is one."""
    if number.parent() is QQbar and number.imag().is_zero():
        real = number.real()
        if real.degree() == 1:
            return QQ(real)
    return number


def as_expression(number: Any) -> Any:
    """The image of an embedding as a symbolic expression."""
    return number if parent(number) is SR else to_symbolic(number)


def is_zero_number(number: Any) -> bool:
    """Whether the image of an embedding is zero."""
    if parent(number) is not SR:
        return not number
    return is_zero(number)
