r"""
Formal solutions, as vectors of coordinates in the canonical basis.

A solution is *pure* if it has the form

.. MATH::

    \exp\Big(\sum_{m < 0} q_m t^m\Big)\; t^\alpha \sum_{k \ge 0} \sum_j c_{k,j}\, t^k \log^j t,

where `m` and `k` are multiples of `1/r`. Every solution is a sum of pure ones. The coefficients
are computed when they are first asked for.
"""

from typing import Any

from sage.functions.other import Order
from sage.rings.integer import Integer
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.puiseux_series_ring import PuiseuxSeriesRing
from sage.rings.rational_field import QQ
from sage.structure.element import ModuleElement, coercion_model, parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..constants import as_rational
from ..delegation import From
from ..function import DIGITS, ORDER, Function
from ..operators import DifferentialOperator
from ..operators.substitutions import Map, symbols_in
from ..saving import saved
from ..symbolic.cuts import FormulaDomain
from ..threads import thread_safe
from .embeddings import as_expression, is_zero_number
from .families import Family, Member
from .printing import LATEX, TEXT, show
from .specialisation import specialised


@thread_safe
class LocalSolution(Function, ModuleElement):
    """
    A lazy formal solution at a point. Build one with :func:`local_basis`.

    EXAMPLES::

        sage: f, g = differential_operator("x^2*Dx^2 + (3*x + 1)*Dx + 1").local_basis(0)
        sage: g
        1 - x + 2*x^2 - 6*x^3 + ...
        sage: g.coefficient(10)
        3628800
        sage: (f + 2*g).coordinates()
        (1, 2)
    """

    def __init__(self, space: Any, coordinates: tuple[Any, ...]) -> None:
        ModuleElement.__init__(self, space)
        self._coordinates = coordinates

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(LocalSolution, self.parent(), self._coordinates)

    @staticmethod
    def _from_saved(space: Any, coordinates: tuple[Any, ...]) -> Any:
        return space(coordinates)

    def _add_(self, other: Any) -> Any:
        pairs = zip(self._coordinates, other._coordinates, strict=True)
        return self.parent()([a + b for a, b in pairs])

    def _lmul_(self, scalar: Any) -> Any:
        scalar = self.parent()._scalar(scalar)
        return self.parent()([scalar * c for c in self._coordinates])

    def _neg_(self) -> Any:
        return self.parent()([-c for c in self._coordinates])

    def __bool__(self) -> bool:
        return not all(map(is_zero_number, self._coordinates))

    def _equals(self, other: Any) -> bool:
        return not self - other if parent(other) is self.parent() else super()._equals(other)

    def _times(self, constant: Expression) -> Any:
        try:
            return self._lmul_(constant)
        except (TypeError, ValueError):
            return None

    def _mapped(self, function: Map) -> Any:
        return specialised(self, function)

    def __hash__(self) -> int:
        return hash(tuple(map(is_zero_number, self._coordinates)))

    def _repr_(self) -> str:
        return show(self, TEXT)

    def _latex_(self) -> str:
        return show(self, LATEX)

    def _support(self) -> list[tuple[Any, Member]]:
        pairs = zip(self._coordinates, self.parent()._members, strict=True)
        return [(c, member) for c, member in pairs if not is_zero_number(c)]

    def _first(self) -> Member:
        """The member with which this pure solution starts."""
        members = [member for _, member in self._support()]
        if not members:
            raise ValueError("the zero solution has no exponent and no terms")
        if any(member.family is not members[0].family for member in members):
            raise ValueError("this is a sum of series of different kinds: take its components()")
        return members[0]

    def _coefficient(self, n: int, j: int) -> Any:
        return sum(c * member.coefficient(n, j) for c, member in self._support())

    def coordinates(self) -> tuple[Any, ...]:
        """
        The coordinates in the canonical basis.

        EXAMPLES::

            sage: differential_operator("Dx^2 - x").local_basis(oo)[1].coordinates()
            (0, 1)
        """
        return self._coordinates

    def components(self) -> list[Any]:
        """
        The pure solutions of which this is the sum.

        EXAMPLES::

            sage: f, g = differential_operator("2*x*Dx^2 + Dx").local_basis(0)
            sage: (f - g).components() == [f, -g]
            True
        """
        families: dict[Family, None] = {member.family: None for _, member in self._support()}
        pairs = list(zip(self._coordinates, self.parent()._members, strict=True))
        return [self.parent()([c if m.family is f else 0 for c, m in pairs]) for f in families]

    def local_parameter(self) -> Any:
        """
        The local parameter `t`, as an expression.

        EXAMPLES::

            sage: [differential_operator("Dx - 1").local_basis(p)[0].local_parameter()
            ....:  for p in (2, oo)]
            [x - 2, 1/x]
        """
        return self.parent()._power(QQ.one())

    def exponential_terms(self) -> dict[Any, Any]:
        """
        The coefficients of the exponential part, by power of `t`.

        EXAMPLES::

            sage: differential_operator("Dx^2 - x").local_basis(oo)[0].exponential_terms()
            {-3/2: 2/3}
        """
        return dict(self._first().family.exponential_terms)

    def exponential_part(self) -> Any:
        """
        The argument of the exponential factor, as an expression.

        EXAMPLES::

            sage: differential_operator("Dx^2 - x").local_basis(oo)[0].exponential_part()
            2/3*x^(3/2)
        """
        power = self.parent()._power
        return SR(sum(as_expression(q) * power(m) for m, q in self.exponential_terms().items()))

    def exponent(self) -> Any:
        """
        The power of `t` with which the series starts.

        EXAMPLES::

            sage: differential_operator("Dx^2 - x").local_basis(oo)[0].exponent()
            1/4
        """
        return self._first().exponent

    def ramification(self) -> Integer:
        """
        The least `r` such that the exponential part and the series are in powers of `t^{1/r}`.

        EXAMPLES::

            sage: differential_operator("Dx^2 - x").local_basis(oo)[0].ramification()
            2
        """
        return Integer(self._first().family.ramification)

    def log_degree(self) -> Integer:
        """
        The highest power of the logarithm in the whole series.

        EXAMPLES::

            sage: L = differential_operator("x^2*Dx^2 + x*Dx + x^2 - 100")
            sage: [y.log_degree() for y in L.local_basis(0)]
            [1, 0]
        """
        exponents = self._first().family.exponents
        # The degree can only rise where the indicial polynomial has a root.
        return next(
            Integer(j)
            for j in reversed(range(exponents.multiplicity))
            if not j
            or not all(is_zero_number(self._coefficient(n, j)) for n, _ in exponents.shifts)
        )

    def coefficient(self, k: Any, j: Any = 0) -> Any:
        r"""
        The coefficient of `t^k \log^j t` in the series that follows the factor `t^\alpha`.

        EXAMPLES::

            sage: y = differential_operator("Dx^2 - x").local_basis(oo)[0]
            sage: y.coefficient(0), y.coefficient(1), y.coefficient(3/2)
            (1, 0, 5/48)
        """
        first = self._first()
        n, j = _rational(k) * first.family.ramification, _rational(j)
        if j < 0 or j.denominator() > 1:
            raise ValueError(f"the power of the logarithm must be a natural number, not {j}")
        if n < 0 or n.denominator() > 1:
            return QQ.zero()
        return self._coefficient(first.shift + int(n), int(j))

    def terms(self, order: Any) -> dict[tuple[Any, int], Any]:
        """
        The nonzero values of ``coefficient(k, j)`` with ``k < order``, by ``(k, j)``.

        EXAMPLES::

            sage: differential_operator("x*Dx^2 + Dx + x").local_basis(0)[0].terms(3)
            {(0, 1): 1, (2, 0): 1/4, (2, 1): -1/4}
        """
        first = self._first()
        r, support = first.family.ramification, self._support()
        found = {}
        for n in range((_rational(order) * r).ceil()):
            length = max(len(member.abstract_term(first.shift + n)) for _, member in support)
            for j in reversed(range(length)):
                if not is_zero_number(c := self._coefficient(first.shift + n, j)):
                    found[QQ((n, r)), j] = c
        return found

    def power_series(self, order: Any, log_power: Any = 0) -> Any:
        r"""
        The series that multiplies `t^\alpha \log^j t`, for `j` = ``log_power``.

        It is one of Sage's power series; a Puiseux series if the solution is ramified.

        EXAMPLES::

            sage: y = differential_operator("x*Dx^2 + Dx + x").local_basis(0)[0]
            sage: y.power_series(5), y.power_series(5, log_power=1)
            (1/4*x^2 - 3/128*x^4 + O(x^5), 1 - 1/4*x^2 + 1/64*x^4 + O(x^5))
        """
        r, t = self.ramification(), self.local_parameter()
        length = max(0, (_rational(order) * r).ceil())
        terms = [self.coefficient(QQ((n, r)), log_power) for n in range(length)]
        K, name = coercion_model.common_parent(QQ, *terms), str(t) if t.is_symbol() else "t"
        if r == 1:
            return PowerSeriesRing(K, name)(terms, length)
        return PuiseuxSeriesRing(K, name)(PowerSeriesRing(K, name)(terms, length), e=r)

    def truncate(self, order: Any) -> Any:
        """
        The expression in which each series is cut before its term `t^{order}`.

        EXAMPLES::

            sage: differential_operator("x*Dx^2 + Dx - x").local_basis(oo)[1].truncate(2)
            -1/8*(1/x - 8)*e^(-x)/sqrt(x)
        """
        power, logarithm = self.parent()._power, self.parent()._logarithm()
        total = SR.zero()
        for y in self.components():
            terms = y.terms(order).items()
            series = sum(as_expression(c) * power(k) * logarithm**j for (k, j), c in terms)
            total += y.exponential_part().exp() * power(y.exponent()) * series
        return total

    def series(self, point: Any = None, order: Any = ORDER, digits: Any = DIGITS) -> Expression:
        """
        The expansion, as :meth:`Solution.series` gives it; at the base point, the formal one.

        EXAMPLES::

            sage: L = differential_operator("x^2*Dx^2 + (3*x + 1)*Dx + 1")
            sage: L.local_basis(0)[1].series(point=0, order=3)
            2*x^2 - x + Order(x^3) + 1
        """
        space = self.parent()
        if space._is_regular_and_finite() or point is not None and not space._is_centre(point):
            return super().series(point, order, digits)
        total, order = SR.zero(), _rational(order)
        for y in self.components():
            # Terms count from the exponent, of which only a rational part is a degree.
            exponent = as_expression(y.exponent())
            start = as_rational(exponent) or 0
            rest = Order(space._power(exponent + order - start))
            total += y.truncate(order - start) + y.exponential_part().exp() * rest
        return total

    def variable(self) -> Expression:
        """
        The independent variable.

        EXAMPLES::

            sage: differential_operator("u'(t) = u(t)").local_basis(0)[0].variable()
            t
        """
        return self.parent()._symbol

    def parameters(self) -> tuple[Expression, ...]:
        """
        The symbols that need values, through :meth:`subs`, before the solution has any.

        EXAMPLES::

            sage: differential_operator("y' = a y").local_basis(0)[0].parameters()
            (a,)
        """
        own = map(as_expression, self._coordinates)
        return symbols_in([*self.parent()._data(), *own], self.variable())

    def base_point(self) -> Expression:
        """
        The point of expansion.

        EXAMPLES::

            sage: differential_operator("y' = y").local_basis(2)[0].base_point()
            2
        """
        return self.parent()._centre()

    def annihilator(self) -> DifferentialOperator:
        """
        The operator of which this is a solution.

        EXAMPLES::

            sage: differential_operator("y' = y/x").local_basis(0)[0].annihilator()
            x*Dx - 1
        """
        return self.parent().operator()

    def expression(self) -> Expression:
        """
        A closed form of the sum, if one is found. It holds on the :meth:`formula_domain`.

        EXAMPLES::

            sage: differential_operator("x y'' + y' + x y = 0").local_basis(0)[1].expression()
            bessel_J(0, x)
        """
        return self._common(self).expression()

    def formula_domain(self) -> FormulaDomain:
        """
        Where :meth:`expression` is proven to equal the sum.

        EXAMPLES::

            sage: differential_operator("2 x y' = y").local_basis(0)[0].formula_domain()
            x > 0
        """
        return self._common(self).formula_domain()

    def evaluate(  # type: ignore[override]
        self, point: Any, digits: Any = DIGITS, direction: Any = None, *, path: Any = None
    ) -> Any:
        r"""
        The value, as :meth:`Solution.evaluate` gives it.

        A divergent series is summed by the method of Borel and Laplace, in the direction of the
        point, or in the given ``direction``, which is an argument of `x - a` (of `x` at
        infinity). Powers and logarithms take their principal values.

        EXAMPLES::

            sage: euler = differential_operator("x^2*Dx^2 + (3*x + 1)*Dx + 1").local_basis(0)[1]
            sage: euler.evaluate(1, digits=20)
            [0.59634736232319407434...]
        """
        return From("solving.values.route", "evaluate")(self, point, digits, path, direction)


def _rational(value: Any) -> Any:
    if not QQ.has_coerce_map_from(parent(value)):
        raise TypeError(f"a power or an order is a rational number, not {value!r}")
    return QQ(value)
