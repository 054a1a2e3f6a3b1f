"""Linear differential operators. The algorithms are in the modules beside this one."""

from itertools import zip_longest
from typing import Any

from sage.misc.cachefunc import cached_method
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial_generic_dense
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import coercion_model, parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.symbolic.ring import SR

from ..constants import from_symbolic, to_symbolic
from ..delegation import From
from ..saving import saved
from ..threads import thread_safe
from . import application, arithmetic, printing
from .delegations import Delegations
from .division import Division
from .transforms import Transforms

_read_operator = From("operators.reading", "differential_operator")


@thread_safe
class DifferentialOperator(Delegations, Division, Transforms, OrePolynomial_generic_dense):
    r"""
    A linear differential operator `\sum a_i(x) \partial^i`.

    Where a method takes a second operator or a function, it takes whatever
    :func:`~sage_dfinite.differential_operator` reads, and widens the constants to hold both.

    EXAMPLES::

        sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
        sage: L = (Dx + x)*(Dx - x); L
        Dx^2 - x^2 - 1
        sage: L(exp(x^2/2))
        0
        sage: latex(L)
        \partial_{x}^{2} - x^{2} - 1
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(DifferentialOperator, self.parent(), self.list())

    @staticmethod
    def _from_saved(ring: Any, coefficients: list[Any]) -> Any:
        return ring(coefficients)

    def _repr_(self) -> str:
        return printing.as_text(self)

    def _latex_(self) -> str:
        return printing.as_latex(self)

    def order(self) -> Any:
        """
        The order of the highest derivative; -1 for the zero operator.

        EXAMPLES::

            sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
            sage: (x^5*Dx^2 + 1).order()
            2
        """
        return self.degree()

    def constants(self) -> Any:
        """
        The field of constants.

        EXAMPLES::

            sage: DifferentialOperatorRing(ZZ).gen().constants()
            Rational Field
        """
        return self.parent().constants()

    def has_rational_coefficients(self) -> bool:
        """
        Whether the coefficients lie in a field `K(x)`, and not in the symbolic ring.

        EXAMPLES::

            sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
            sage: (Dx - 1/x).has_rational_coefficients(), (Dx - sin(x)).has_rational_coefficients()
            (True, False)
        """
        return self.constants() is not SR

    @cached_method
    def _flattened(self) -> tuple[list[Any], Any]:
        return self.parent()._flat().flatten(self.list())

    @cached_method
    def _flat_coefficients(self) -> list[Any]:
        """
        The coefficients of the primitive multiple, in the ring ``self.parent()._flat()``.

        The list is shared: do not change it.

        EXAMPLES::

            sage: K.<a> = QQ[]
            sage: R.<x, Dx> = DifferentialOperatorRing(K)
            sage: (Dx - x/a)._flat_coefficients()
            [-x, a]
        """
        return self.parent()._flat().primitive(self._flattened()[0])

    @cached_method
    def _polynomial_coefficients(self) -> list[Any]:
        if not self.has_rational_coefficients():
            raise ValueError(f"the coefficients of {self} are not rational functions")
        flat = self.parent()._flat()
        result = [flat.polynomial(p) for p in self._flat_coefficients()]
        if flat.algebraic and result:
            common = result[-1]
            for p in result[:-1]:
                common = flat.polynomial_gcd(common, p)
            result = [p // common for p in result] if common.degree() > 0 else result
        return result

    def polynomial_coefficients(self) -> list[Any]:
        """
        The coefficients of the multiple in `K[x]` without common factor, lowest first.

        EXAMPLES::

            sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
            sage: (Dx - 1/(2*x)).polynomial_coefficients()
            [-1, 2*x]
        """
        return list(self._polynomial_coefficients())

    def symbolic_coefficients(self) -> list[Any]:
        """
        The coefficients as symbolic expressions, lowest first.

        EXAMPLES::

            sage: R.<x, Dx> = DifferentialOperatorRing(QuadraticField(2, 'r'))
            sage: (Dx - R.constants().gen()/x).symbolic_coefficients()
            [-sqrt(2)/x, 1]
        """
        return [to_symbolic(c) for c in self.list()]

    def is_monic(self) -> bool:
        """
        Whether the leading coefficient is 1.

        EXAMPLES::

            sage: R.<x, Dx> = DifferentialOperatorRing(SR)
            sage: ((sin(x)^2 + cos(x)^2)*Dx).is_monic()
            True
        """
        if self.has_rational_coefficients():
            return self.leading_coefficient().is_one()
        return not self.parent()(self.leading_coefficient() - 1)

    def monic(self) -> Any:
        """
        The operator divided on the left by its leading coefficient.

        EXAMPLES::

            sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
            sage: (x*Dx - 1).monic()
            Dx - 1/x
        """
        if not self or self.is_monic():
            return self
        tops = self._flat_coefficients()
        return self.parent()._from_flat(tops, tops[-1])

    def primitive(self) -> Any:
        """
        The left multiple with polynomial coefficients that have no common factor.

        With symbolic coefficients it is the monic multiple.

        EXAMPLES::

            sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
            sage: (2*x*Dx - 4*x/(x + 1)).primitive()
            (x + 1)*Dx - 2
        """
        if not self.has_rational_coefficients():
            return self.monic()
        if self.parent()._flat().algebraic:
            return self.parent()(self._polynomial_coefficients())
        return self.parent()._from_primitive(self._flat_coefficients())

    def change_constants(self, constants: Any, embed: Any = None) -> Any:
        """
        The operator over other constants, to which ``embed`` maps its own.

        EXAMPLES::

            sage: K.<a> = QQ[]
            sage: R.<x, Dx> = DifferentialOperatorRing(K)
            sage: (x*Dx - a).change_constants(QQ, lambda c: c(3))
            x*Dx - 3
        """
        ring = self.parent().change_constants(constants)
        if embed is None:
            return ring(self)
        if not self.has_rational_coefficients():
            return ring([embed(c) for c in self])
        return ring([ring._mapped(c, embed) for c in self])

    def to_ore_algebra(self) -> Any:
        """
        The same operator as an element of an algebra of the package ``ore_algebra``.

        EXAMPLES::

            sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
            sage: (x*Dx - 1).to_ore_algebra().parent()  # optional - ore_algebra
            Univariate Ore algebra in Dx over Univariate Polynomial Ring in x over Rational Field
        """
        if not self.has_rational_coefficients():
            raise ValueError(f"ore_algebra needs rational coefficients, unlike those of {self}")
        try:
            from ore_algebra import OreAlgebra
        except ModuleNotFoundError as error:
            raise ImportError("to_ore_algebra needs the package ore_algebra: install it") from error
        ring = self.parent()
        plain = all(c.denominator().is_one() for c in self)
        base = ring.polynomial_ring() if plain else ring.base_ring()
        return OreAlgebra(base, f"D{ring.symbol()}")([base(c) for c in self])

    def _with(self, other: Any) -> tuple[Any, Any]:
        """This operator and another, in one ring."""
        ring, source = self.parent(), parent(other)
        if source is ring:
            return self, other
        if ring.has_coerce_map_from(source):
            return self, ring(other)
        if source is SR and not other.is_relational():
            found = from_symbolic([other], ring.symbol())
            other = other if found is None else found[0]
        elif not isinstance(other, DifferentialOperator) and ring._pushout_(source) is None:
            other = _read_operator(other, var=ring.symbol())
        return coercion_model.canonical_coercion(self, other)

    def _combine(self, other: Any, algorithm: Any) -> Any:
        L, M = self._with(other)
        ring = L.parent()
        tops = algorithm(L._flat_coefficients(), M._flat_coefficients(), ring._flat())
        return ring._from_primitive(tops)

    def _add_(self, other: Any) -> Any:
        pairs = zip_longest(self, other, fillvalue=self.base_ring().zero())
        flat = self.parent()._flat()
        if flat.ring is self.parent().polynomial_ring():
            return self.parent()([a + b for a, b in pairs])
        sums = (flat.flatten(pair) for pair in pairs)
        return self.parent()([flat.fraction(a + b, bottom) for (a, b), bottom in sums])

    def _sub_(self, other: Any) -> Any:
        return self._add_(-other)

    def _mul_(self, other: Any) -> Any:
        ring = self.parent()
        if not self or not other:
            return ring.zero()
        (a, left), (b, right) = self._flattened(), other._flattened()
        tops, bottom = arithmetic.product(a, b, right, ring._flat())
        return ring._from_flat(tops, left * bottom)

    def _lmul_(self, scalar: Any) -> Any:
        return self._mul_(self.parent()(scalar))

    def _rmul_(self, scalar: Any) -> Any:
        return self.parent()(scalar)._mul_(self)

    def __truediv__(self, other: Any) -> Any:
        # Sage's search for an action fails on polynomials with more constants.
        if isinstance(other, Polynomial) and self.parent()._pushout_(other.parent()) is not None:
            L, M = self._with(other)
            return L._div_(M)
        return super().__truediv__(other)

    def _div_(self, other: Any) -> Any:
        return self._mul_(~other)

    def __invert__(self) -> Any:
        if self.order() > 0:
            raise ValueError(f"{self} has no inverse: divide with right_quo_rem or left_quo_rem")
        return self.parent()(~self[0])

    def _richcmp_(self, other: Any, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        if self.has_rational_coefficients():
            return (self.list() == other.list()) == (op == op_EQ)
        return bool(self - other) == (op == op_NE)

    # Cached also because weak caches rehash their keys as Python exits, when arithmetic fails.
    @cached_method
    def __hash__(self) -> int:
        # Answers depend on the constants, so caches must tell equal operators of two rings apart.
        # Equal symbolic coefficients can look different.
        own = super().__hash__() if self.has_rational_coefficients() else self.order()
        return hash((self.parent(), own))

    def __call__(self, f: Any) -> Any:
        """
        Apply the operator to an expression, a rational function, a series or a function object.

        EXAMPLES::

            sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
            sage: L = x*Dx^2 + 1
            sage: L(1/x), L(log(x))
            ((x + 2)/x^2, -1/x + log(x))
            sage: t = PowerSeriesRing(QQ, 'x').gen()
            sage: L(t.exp(5))
            1 + 2*x + 3/2*x^2 + 2/3*x^3 + O(x^4)
        """
        return application.apply(self, f)
