r"""
The ring `K(x)[\partial]` of linear differential operators, where `\partial f = f \partial + f'`.
"""

from operator import mul, not_
from typing import Any

from sage.categories.action import Action
from sage.misc.cachefunc import cached_method
from sage.misc.latex import latex
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.category_object import normalize_names
from sage.structure.element import parent
from sage.symbolic.ring import SR

from ..constants import constant_field, flat_ring, from_symbolic, parameters, to_symbolic
from ..constants.fields import is_number_field
from ..constants.joins import common_constants, constants_of, embedding
from ..delegation import From
from ..saving import saved
from ..symbolic import is_zero
from ..threads import thread_safe
from . import recurrences
from .element import DifferentialOperator
from .symbolic_coefficients import SymbolicFlatRing


def _parts(c: Any) -> tuple[Any, Any]:
    return (c.numerator(), c.denominator()) if isinstance(c, FractionFieldElement) else (c, 1)


class _Derivation:
    """`d/dx`, for Sage's Ore polynomials: its own derivations do not cover all our fields."""

    def __init__(self, x: Any) -> None:
        self._x = x

    def __call__(self, f: Any) -> Any:
        return f.derivative(self._x)

    def __repr__(self) -> str:
        return f"d/d{self._x}"

    _repr_ = __repr__


_read = From("operators.reading.ore", "from_ore_polynomial")


class _Scaling(Action):
    """Multiplication by the elements of a number field."""

    def _act_(self, scalar: Any, L: Any) -> Any:
        ring = L.parent()._pushout_(self.actor())
        return ring(scalar) * ring(L)


@thread_safe
class DifferentialOperatorRing(OrePolynomialRing):
    r"""
    The differential operators in one variable over a field of constants.

    The constants are ``QQ``, a number field, ``QQbar``, a ring or field of parameters over one
    of these, or ``SR``, which allows any symbolic expression as a coefficient. The variable is
    ``x`` unless ``var`` names another.

    EXAMPLES::

        sage: R.<x, Dx> = DifferentialOperatorRing(QQ); R
        Differential operators in x over Rational Field
        sage: Dx*x
        x*Dx + 1
        sage: R([x, 0, 1])
        Dx^2 + x

    Arithmetic widens the constants as needed::

        sage: a = polygen(QQ, 'a')
        sage: (x*Dx - a).constants()
        Fraction Field of Univariate Polynomial Ring in a over Rational Field
        sage: Dx*sin(x)
        sin(x)*Dx + cos(x)
    """

    Element = DifferentialOperator

    @staticmethod
    def __classcall_private__(cls: Any, constants: Any, var: Any = None, names: Any = None) -> Any:
        given = names if var is None else var
        given = "x" if given is None else given
        names = normalize_names(-1, given if isinstance(given, (tuple, list)) else str(given))
        if not 1 <= len(names) <= 2:
            raise ValueError("name the variable and its derivation, as in R.<x, Dx> = ...")
        x, derivation = names if len(names) == 2 else (names[0], f"D{names[0]}")
        K = constant_field(constants)
        for name in (x, derivation):
            if name in parameters(K):
                raise ValueError(f"{name} is a parameter of {K}: give only the constants")
        return cls.__classcall__(cls, K, (x, derivation))

    def __init__(self, constants: Any, var: Any = None, names: Any = None) -> None:
        x, derivation = var
        self._constants, self._symbol = constants, SR.symbol(x)
        if constants is SR:
            base, self._variable = SR, self._symbol
        else:
            base = PolynomialRing(constants, x).fraction_field()
            self._variable = base.gen()
        super().__init__(base, None, _Derivation(self._variable), derivation, False)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(DifferentialOperatorRing, self._constants, self._names_of_generators())

    @staticmethod
    def _from_saved(constants: Any, names: tuple[str, str]) -> Any:
        return DifferentialOperatorRing(constants, names)

    def _names_of_generators(self) -> tuple[str, str]:
        return str(self._symbol), self.variable_name()

    def _first_ngens(self, n: int) -> tuple[Any, ...]:
        # Sage can add an algebraic number to a polynomial, but not to an element of QQ(x).
        x = self._variable if self._constants is SR else self._variable.numerator()
        return (x, self.gen())[-n:] if n < 3 else ()

    def _repr_(self) -> str:
        return f"Differential operators in {self._symbol} over {self._constants}"

    def _latex_(self) -> str:
        x = latex(self._symbol)
        return rf"{latex(self._constants)}({x})[\partial_{{{x}}}]"

    def _mapped(self, c: Any, embed: Any) -> Any:
        """The rational function ``c``, with ``embed`` applied to its constants."""
        if self._constants is SR:
            x = self._symbol
            top, bottom = (
                sum((SR(embed(a)) * x**i for i, a in enumerate(p)), SR.zero())
                for p in (c.numerator(), c.denominator())
            )
            return top / bottom
        top, bottom = (
            self.polynomial_ring()([embed(a) for a in p]) for p in (c.numerator(), c.denominator())
        )
        if bottom.is_one():
            return top
        (top, bottom), _ = self._flat().flatten([top, bottom])
        return self._flat().fraction(top, bottom)

    def _coefficient(self, c: Any) -> Any:
        base, source = self.base_ring(), parent(c)
        if source is base:
            return c
        if isinstance(c, str):
            raise TypeError("use differential_operator to read text")
        if base is SR:
            return SR(c) if constants_of(source, self._symbol) is None else to_symbolic(c)
        if source is base.ring():
            return base._element_class(base, c, base.ring().one(), coerce=False, reduce=False)
        if source is SR:
            found = from_symbolic([c], self._symbol)
            if found is None:
                raise TypeError(f"{c} is not rational in {self._symbol}: use SR as the constants")
            c, source = found[0], parent(found[0])
        return self._coefficient(self._converted(c, constants_of(source, self._symbol)))

    def _converted(self, c: Any, K: Any) -> Any:
        """An element of another ring inside `K(x)`, as a polynomial or a coefficient."""
        if K is None or K is SR:
            return self.base_ring()(c)
        embed = embedding(K, self._constants) or self._constants
        source, own = parent(c), PolynomialRing(K, str(self._symbol))
        if source is int or source is ZZ or source is K:
            return self.polynomial_ring()(embed(K(c)))
        if source is not own.fraction_field():
            c = own.fraction_field()(*map(own, _parts(c)))
        return self._mapped(c, embed)

    def _element_constructor_(self, source: Any = 0, check: bool = True, **options: Any) -> Any:
        if isinstance(source, OrePolynomial):
            # A foreign derivation, such as Euler's, need not be ours.
            is_ours = isinstance(source.parent(), DifferentialOperatorRing)
            source = (source if is_ours else _read(source, str(self._symbol))).list()
        elif not isinstance(source, (list, tuple)):
            source = [source]
        coefficients = [self._coefficient(c) for c in source]
        vanishes = is_zero if self._constants is SR else not_
        while coefficients and vanishes(coefficients[-1]):
            coefficients.pop()
        return self.element_class(self, coefficients, check=False)

    # Sage claims that every number field coerces to QQ(x). These two methods keep its coercion
    # model from going through the coefficients.

    def _coerce_map_from_base_ring(self) -> None:
        return None

    def _get_action_(self, other: Any, operation: Any, self_on_left: bool) -> Any:
        if operation is mul and is_number_field(other) and self._pushout_(other) is not None:
            return _Scaling(other, self, not self_on_left, mul)
        return None

    def _constants_of(self, other: Any) -> Any:
        """The constants that the elements of the parent ``other`` need, or ``None``."""
        if isinstance(other, DifferentialOperatorRing):
            same = other._names_of_generators() == self._names_of_generators()
            return other.constants() if same else None
        return constants_of(other, self._symbol)

    def _coerce_map_from_(self, other: Any) -> bool:
        below = self._constants_of(other)
        if below is None:
            return False
        return self._constants is SR or (
            below is not SR and embedding(below, self._constants) is not None
        )

    def _pushout_(self, other: Any) -> Any:
        theirs = self._constants_of(other)
        constants = None if theirs is None else common_constants(self._constants, theirs)
        return None if constants is None else self.change_constants(constants)

    def _an_element_(self) -> Any:
        return self([self._variable, 0, 1])

    @cached_method
    def gen(self, n: int = 0) -> Any:
        """
        The derivation `d/dx`, as an operator.

        EXAMPLES::

            sage: DifferentialOperatorRing(QQ, 't').gen()
            Dt
        """
        if n:
            raise IndexError("the derivation is the only generator over the coefficients")
        return self([0, 1])

    def gens(self) -> tuple[Any, ...]:
        """
        The derivation, alone in a tuple.

        EXAMPLES::

            sage: DifferentialOperatorRing(QQ).gens()
            (Dx,)
        """
        return (self.gen(),)

    def variable(self) -> Any:
        """
        The variable, as a coefficient.

        EXAMPLES::

            sage: DifferentialOperatorRing(QQ).variable().parent()
            Fraction Field of Univariate Polynomial Ring in x over Rational Field
        """
        return self._variable

    def symbol(self) -> Any:
        """
        The variable in the symbolic ring.

        EXAMPLES::

            sage: sin(DifferentialOperatorRing(QQ, 't').symbol())
            sin(t)
        """
        return self._symbol

    def constants(self) -> Any:
        """
        The field of constants.

        EXAMPLES::

            sage: DifferentialOperatorRing(QQ['a']['b']).constants()
            Fraction Field of Multivariate Polynomial Ring in a, b over Rational Field
        """
        return self._constants

    @cached_method
    def polynomial_ring(self) -> Any:
        """
        The ring `K[x]`.

        EXAMPLES::

            sage: DifferentialOperatorRing(QQ).polynomial_ring()
            Univariate Polynomial Ring in x over Rational Field
        """
        return PolynomialRing(self._constants, str(self._symbol))

    def change_constants(self, constants: Any) -> Any:
        """
        The ring with the same names over other constants.

        EXAMPLES::

            sage: DifferentialOperatorRing(QQ, 't').change_constants(QQbar)
            Differential operators in t over Algebraic Field
        """
        return DifferentialOperatorRing(constants, self._names_of_generators())

    def from_recurrence(self, recurrence: Any, two_sided: bool = False) -> Any:
        r"""
        An operator for `\sum_{n \ge 0} c_n x^n`, if `\sum p_k(n) c_{n + k} = 0` for `n \ge 0`.

        The recurrence is an Ore polynomial in the shift, or the list of the `p_k`. With
        ``two_sided`` it holds for negative `n` too, and this method exactly undoes
        :meth:`DifferentialOperator.recurrence`.

        EXAMPLES::

            sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
            sage: n = polygen(QQ, 'n')
            sage: L = R.from_recurrence([-(4*n + 2), n + 2]); L
            (4*x^2 - x)*Dx^2 + (10*x - 2)*Dx + 2
            sage: L((1 - sqrt(1 - 4*x))/(2*x))
            0
            sage: R.from_recurrence((x^2*Dx^2 + x - 2).recurrence(), two_sided=True)
            x^2*Dx^2 + x - 2
        """
        terms = [to_symbolic(p) for p in getattr(recurrence, "list", lambda: recurrence)()]
        names = {str(s) for p in terms for s in p.variables()} - set(parameters(self._constants))
        if len(names) > 1 or self._constants is SR:
            raise ValueError(f"the recurrence must be in one index, over the constants of {self}")
        ring = DifferentialOperatorRing(self._constants, names.pop() if names else "index_")
        if not ring(terms):
            raise ValueError("every sequence satisfies the zero recurrence: give a nonzero one")
        return recurrences.from_recurrence(self, ring(terms).list(), two_sided)

    @cached_method
    def _flat(self) -> Any:
        """
        The fraction-free model of the coefficients; see :mod:`sage_dfinite.constants.flat`.

        EXAMPLES::

            sage: DifferentialOperatorRing(QQ['a'])._flat().ring
            Multivariate Polynomial Ring in a, x over Rational Field
        """
        if self._constants is SR:
            return SymbolicFlatRing(self._symbol)
        return flat_ring(self._constants, str(self._symbol))

    def _from_flat(self, tops: list[Any], bottom: Any = None) -> Any:
        """
        The operator with these flat coefficients, divided on the left by ``bottom``.

        EXAMPLES::

            sage: R = DifferentialOperatorRing(QQ['a'])
            sage: a, x = R._flat().ring.gens()
            sage: R._from_flat([a, x], x)
            Dx + a/x
        """
        flat = self._flat()
        if bottom is None or bottom.is_one():
            return self([flat.polynomial(p) for p in tops])
        return self([flat.fraction(p, bottom) for p in tops])

    def _from_primitive(self, tops: list[Any]) -> Any:
        """The operator with these flat coefficients, which are known to be primitive."""
        L = self._from_flat(tops)
        L._flattened.set_cache((tops, self._flat().ring.one()))
        L._flat_coefficients.set_cache(tops)
        return L
