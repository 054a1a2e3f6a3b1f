r"""
Finite extensions of a field of parameters, such as `\QQ(a, b)(\sqrt{a^2 - 4b})`.

Each adjoined root is scaled to be integral over the polynomials in the parameters. An element
is then one polynomial, reduced in the tower, over a denominator in the parameters alone. All
arithmetic runs in Singular, with one gcd for each operation.
"""

from typing import Any

from sage.categories.fields import Fields
from sage.misc.cachefunc import cached_method
from sage.misc.latex import latex
from sage.rings.infinity import infinity
from sage.rings.integer_ring import ZZ
from sage.rings.ring import Field
from sage.structure.element import FieldElement, parent
from sage.structure.factorization import Factorization
from sage.structure.richcmp import richcmp
from sage.structure.unique_representation import UniqueRepresentation

from ..delegation import From
from ..saving import saved
from .tower import Tower, polynomial_ring


def lift(p: Any, ring: Any, before: int = 0, after: int = 0) -> Any:
    """The polynomial ``p`` in a ring with more variables before and after its own."""
    head, tail = (0,) * before, (0,) * after
    if not hasattr(p, "iterator_exp_coeff"):
        return ring({(*head, e, *tail): c for e, c in p.dict().items()})
    return ring({(*head, *e, *tail): c for e, c in p.iterator_exp_coeff(False)})


def rebuild(terms: dict[tuple[int, ...], Any], ring: Any) -> Any:
    """The element of a polynomial ring of either kind, from exponent tuples."""
    if hasattr(ring, "term_order"):
        return ring(terms)
    return ring({e[0]: c for e, c in terms.items()})


class ParameterExtensionElement(FieldElement):
    """An element of a :class:`ParameterExtension`."""

    def __init__(self, field: Any, top: Any, bottom: Any) -> None:
        FieldElement.__init__(self, field)
        self._top = top
        self._bottom = bottom

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(ParameterExtensionElement, self.parent(), self.list())

    @staticmethod
    def _from_saved(field: Any, coordinates: list[Any]) -> Any:
        return sum((c * field.gen() ** i for i, c in enumerate(coordinates)), field.zero())

    def integral_parts(self) -> tuple[Any, Any]:
        """The reduced polynomial and the denominator in the parameters, in the tower's ring."""
        return self._top, self._bottom

    def _add_(self, other: Any) -> Any:
        if not other._top:
            return self
        if not self._top:
            return other
        if self._bottom == other._bottom:
            return self.parent().fraction(self._top + other._top, self._bottom)
        top = self._top * other._bottom + other._top * self._bottom
        return self.parent().fraction(top, self._bottom * other._bottom)

    def _neg_(self) -> Any:
        return type(self)(self.parent(), -self._top, self._bottom)

    def _sub_(self, other: Any) -> Any:
        return self._add_(other._neg_())

    def _mul_(self, other: Any) -> Any:
        field = self.parent()
        top = field.tower.reduce(self._top * other._top)
        return field.fraction(top, self._bottom * other._bottom)

    def __invert__(self) -> Any:
        if not self._top:
            raise ZeroDivisionError("division by zero")
        cofactor, norm = self.parent().tower.rationalize(self._top)
        return self.parent().fraction(cofactor * self._bottom, norm)

    def _div_(self, other: Any) -> Any:
        return self._mul_(~other)

    def __bool__(self) -> bool:
        return bool(self._top)

    def _richcmp_(self, other: Any, op: int) -> bool:
        return richcmp((self._top, self._bottom), (other._top, other._bottom), op)

    def __hash__(self) -> int:
        if self._top.degree(self.parent().tower.generators[0]) <= 0:
            return hash(self.parent().lower(self._top, self._bottom))
        return hash((self._top, self._bottom))

    def list(self) -> list[Any]:
        """The coordinates over the base field, in the powers of the generator."""
        field = self.parent()
        parts = field.tower.coordinates(self._top, 0, field.degree())
        return [field.lower(c * field.scale**i, self._bottom) for i, c in enumerate(parts)]

    def trace(self) -> Any:
        """The trace over the base field."""
        return self.parent().lower(self.parent().tower.trace(self._top), self._bottom)

    def norm(self) -> Any:
        """The norm over the base field."""
        field = self.parent()
        return field.lower(field.tower.step_norm(self._top)[1], self._bottom ** field.degree())

    def _as_polynomial(self) -> Any:
        return self.parent().modulus().parent()(self.list())

    def _repr_(self) -> str:
        return repr(self._as_polynomial())

    def _latex_(self) -> str:
        return latex(self._as_polynomial())

    def _rational_(self) -> Any:
        if not (self._top.is_constant() and self._bottom.is_constant()):
            raise TypeError(f"{self} is not a rational number")
        return ZZ.fraction_field()(self._top.constant_coefficient())

    def _integer_(self, ring: Any = None) -> Any:
        return ZZ(self._rational_())

    def _symbolic_(self, ring: Any) -> Any:
        return From("constants.conversion", "to_symbolic")(self)


class ParameterExtension(UniqueRepresentation, Field):
    """
    The field ``base[t]/(modulus)``, for the coefficients of a monic irreducible polynomial.

    Build it with :func:`~sage_dfinite.constants.extend`.
    """

    Element = ParameterExtensionElement

    def __init__(self, base: Any, modulus: tuple[Any, ...]) -> None:
        nested = isinstance(base, ParameterExtension)
        below = base.tower.ring if nested else base.ring()
        self.parameter_field = base.parameter_field if nested else base
        self.height = base.height + 1 if nested else 1
        name = f"rho{self.height}"
        while name in below.variable_names():
            name += "_"
        ring = polynomial_ring(below.base_ring(), (name, *below.variable_names()))
        self._ring, self._modulus = ring, modulus
        Field.__init__(self, base, names=(name,), category=Fields().Infinite())
        parts = [self._raise(c) for c in modulus]
        degree = len(modulus) - 1
        self.scale = ring.one()
        for i in reversed(range(degree)):
            bottom = parts[i][1]
            self.scale *= bottom // bottom.gcd(self.scale ** (degree - i))
        relation = sum(
            top * (self.scale ** (degree - i) // bottom) * ring.gen(0) ** i
            for i, (top, bottom) in enumerate(parts)
        )
        lower = [lift(r, ring, 1) for r in base.tower.relations] if nested else []
        self.tower = Tower(ring, [relation, *lower])

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(ParameterExtension, self.base_ring(), self._modulus)

    @staticmethod
    def _from_saved(base: Any, modulus: tuple[Any, ...]) -> Any:
        return ParameterExtension(base, modulus)

    def _raise(self, c: Any) -> tuple[Any, Any]:
        top, bottom = c.integral_parts() if self.height > 1 else (c.numerator(), c.denominator())
        return lift(top, self._ring, 1), lift(bottom, self._ring, 1)

    def lower(self, top: Any, bottom: Any) -> Any:
        """The quotient of two polynomials free of the last generator, in the base field."""
        base = self.base_ring()
        ring = base.tower.ring if self.height > 1 else base.ring()
        top, bottom = (
            rebuild({e[1:]: c for e, c in p.iterator_exp_coeff(False)}, ring) for p in (top, bottom)
        )
        return base.fraction(top, bottom) if self.height > 1 else base(top, bottom)

    def fraction(self, top: Any, bottom: Any) -> Any:
        """The quotient of a reduced polynomial by a polynomial in the parameters."""
        if not bottom.is_constant():
            common = top.gcd(bottom)
            if not common.is_constant():
                top, bottom = top // common, bottom // common
        lead = bottom.lc()
        if not lead.is_one():
            top, bottom = top * ~lead, bottom * ~lead
        return self.element_class(self, top, bottom)

    def _element_constructor_(self, value: Any = 0) -> Any:
        if isinstance(value, int) or self._ring.base_ring().has_coerce_map_from(parent(value)):
            return self.element_class(self, self._ring(value), self._ring.one())
        if isinstance(value, ParameterExtensionElement) and value.parent().height > self.height:
            first, *rest = value.list()
            if any(rest):
                raise TypeError(f"{value} is not in {self}")
            return self(first)
        top, bottom = self._raise(self.base_ring()(value))
        return self.element_class(self, top * ~bottom.lc(), bottom * ~bottom.lc())

    def _coerce_map_from_(self, other: Any) -> bool:
        return self.base_ring().has_coerce_map_from(other)

    @cached_method
    def modulus(self) -> Any:
        """The minimal polynomial of the generator."""
        return self.base_ring()[self.variable_name()](list(self._modulus))

    def degree(self) -> int:
        """The degree over the base field."""
        return len(self._modulus) - 1

    def gen(self, index: int = 0) -> Any:
        """The adjoined root."""
        if index:
            raise IndexError("the field has one generator")
        return self.fraction(self._ring.gen(0), self.scale)

    def ngens(self) -> int:
        """One: the field is given by a single root."""
        return 1

    def characteristic(self) -> Any:
        """Zero."""
        return ZZ.zero()

    def order(self) -> Any:
        """Infinity: the number of elements."""
        return infinity

    def _an_element_(self) -> Any:
        return self.gen()

    def _repr_(self) -> str:
        return f"Extension of {self.base_ring()} by a root of {self.modulus()}"

    def _latex_(self) -> str:
        return rf"{latex(self.base_ring())}[{latex(self.gen())}]/({latex(self.modulus())})"

    def _factor_univariate_polynomial(self, p: Any) -> Any:
        factors = From("constants.factors", "factor_polynomial")(p)
        return Factorization(factors, unit=p.leading_coefficient(), sort=False)

    def _gcd_univariate_polynomial(self, p: Any, q: Any) -> Any:
        return From("constants.flat", "flat_ring")(self, p.variable_name()).polynomial_gcd(p, q)
