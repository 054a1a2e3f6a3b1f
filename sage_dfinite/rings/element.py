"""The elements of the rings of differentially definable functions."""

from contextlib import suppress
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ
from sage.structure.element import CommutativeRingElement, Expression, coercion_model, parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.symbolic.ring import SR

from ..constants import parameters
from ..errors import UndecidedError
from ..function import DIGITS, ORDER, Function, Operation, derivative_order, holds_formulas
from ..operators.substitutions import Map
from ..saving import saved
from ..threads import thread_safe
from .algebra import closures
from .algebra.specialisation import constants_after, specialised, symbols_of
from .conversion import sources
from .conversion.printing import Printer
from .conversion.shifts import shifted
from .methods.elementary import ElementaryMethods
from .methods.equations import EquationMethods
from .methods.formulas import FormulaMethods
from .sequences.hadamard import hadamard_product
from .sequences.methods import SequenceMethods
from .series.blocks import integral
from .series.nodes import ONE, Node
from .series.saving import from_data, to_data
from .series.scalars import Z, symbolic, vanishes


@thread_safe
class DefinableFunction(
    ElementaryMethods,
    EquationMethods,
    FormulaMethods,
    SequenceMethods,
    Function,
    CommutativeRingElement,
):
    """
    A power series that a linear differential equation and initial values define.

    Arithmetic is lazy, and ``==`` is decided by a proof. A quotient or a composition may lie in a
    higher ring than its operands.

    EXAMPLES::

        sage: D = DFiniteRing(QQ)
        sage: s, c = D(sin(x)), D(cos(x))
        sage: s^2 + c^2 == 1
        True
        sage: (s/c).parent()
        Ring of DD-finite functions in x over Rational Field
        sage: (s/c)[:8]
        [0, 1, 0, 1/3, 0, 2/15, 0, 17/315]
    """

    def __init__(self, parent: Any, node: Node) -> None:
        CommutativeRingElement.__init__(self, parent)
        self._node = node

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(DefinableFunction, self.parent(), to_data(self._node))

    @staticmethod
    def _from_saved(ring: Any, data: list[Any]) -> Any:
        return ring.element_class(ring, from_data(data))

    def _same(self, node: Node) -> Any:
        return type(self)(self.parent(), node)

    def _with(self, other: Any) -> tuple[Any, Node]:
        """The ring for an operation with another function, and that function's series."""
        if isinstance(other, DefinableFunction):
            return coercion_model.common_parent(self, other), other._node
        return self.parent(), sources.series_of(self.parent(), other)

    def _repr_(self) -> str:
        return Printer(self.parent().symbol(), False).series(self._node)

    def _latex_(self) -> str:
        return Printer(self.parent().symbol(), True).series(self._node)

    def _known_symbols(self) -> tuple[object, ...]:
        return parameters(self.parent().constants()) if self._has_field() else self.parameters()

    def _has_field(self) -> bool:
        return self.parent().constants() is not SR

    def _mapped(self, function: Map) -> Any:
        ring = self.parent()
        K = constants_after(ring.constants(), function)
        return ring._at_depth(ring.depth(), K)._holding(specialised(self._node, function, K))

    def _at(self, inner: Expression) -> Any:
        return self(inner)

    def _with_formula(self, operation: Operation, source: Any, is_second: bool) -> Any:
        with suppress(ValueError, ZeroDivisionError):
            series = self.parent()._holding(sources.series_of(self.parent(), source))
            return operation(series, self) if is_second else operation(self, series)
        return super()._with_formula(operation, source, is_second)

    def _under_operator(self, operator: Any) -> Any:
        if str(operator.parent().symbol()) == str(self.variable()):
            terms = enumerate(operator.symbolic_coefficients())
            return sum((self.derivative(k) * c for k, c in terms), self.parent().zero())
        return super()._under_operator(operator)

    def _rational_(self) -> Any:
        if self.derivative():
            raise TypeError("the function is not constant")
        return QQ(self[0])

    def _integer_(self, ring: Any = None) -> Any:
        return ZZ(self._rational_())

    def __bool__(self) -> bool:
        return not closures.is_zero(self._node)

    def _equals(self, other: Any) -> bool:
        with suppress(TypeError, ValueError):
            first, second = coercion_model.canonical_coercion(self, other)
            if isinstance(first, DefinableFunction):
                return first._richcmp_(second, op_EQ)
        return super()._equals(other)

    def _richcmp_(self, other: Any, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            raise TypeError("functions are not ordered")
        return closures.is_zero(self._node - other._node) == (op == op_EQ)

    def __hash__(self) -> int:
        if self.parent().constants() is SR:
            return 0
        first, *rest = self[:4]
        return hash((first, *rest)) if any(rest) else hash(first)

    def _add_(self, other: Any) -> Any:
        return self._same(self._node + other._node)

    def _sub_(self, other: Any) -> Any:
        return self._same(self._node - other._node)

    def _neg_(self) -> Any:
        return self._same(-self._node)

    def _mul_(self, other: Any) -> Any:
        return self._same(self._node * other._node)

    def _div_(self, other: Any) -> Any:
        return self.parent()._holding(closures.divide(self._node, other._node))

    def __invert__(self) -> Any:
        return self.parent()._holding(closures.divide(ONE, self._node))

    def __call__(self, inner: Any) -> Any:
        """
        The composition with a function; for a number, the value, which is exact at 0.

        The inner function must vanish at 0, unless this one has a formula that holds on the
        straight line from 0 to the inner function's value there.

        EXAMPLES::

            sage: D = DFiniteRing(QQ)
            sage: s = D(sin(x))
            sage: s(s), s(s).depth(), s(sqrt(1 + x) - 1).depth()
            (sin(sin(x)), 2, 1)
        """
        if not isinstance(inner, Function) and not self._holds_variable(inner):
            is_zero = parent(inner) in (int, ZZ, QQ, SR) and SR(inner).is_trivial_zero()
            return self[0] if is_zero else self._value(inner)
        ring, node = self._with(inner)
        value = node.coefficient(0)
        if vanishes(value):
            return ring._holding(closures.composition(self._node, node))
        outer = shifted(self._node, symbolic(value), ring.constants())
        return ring._holding(closures.composition(outer, node - value))

    def _holds_variable(self, source: Any) -> bool:
        is_formula = isinstance(source, str) or holds_formulas(parent(source))
        return is_formula and bool(sources.expression_of(self.parent(), source).has(Z))

    def series(  # type: ignore[override]
        self, length: Any = None, order: Any = None, digits: Any = DIGITS, *, point: Any = None
    ) -> Any:
        """
        The expansion with ``point=`` and ``order=``, as :meth:`Solution.series` gives it.

        A number alone is a ``length``: that many terms at 0, as an element of a power series ring.

        EXAMPLES::

            sage: f = DDFiniteRing(QQ)(x/(exp(x) - 1))
            sage: f.series(point=0, order=3)
            1 + (-1/2)*x + 1/12*x^2 + Order(x^3)
            sage: f.series(5)
            1 - 1/2*x + 1/12*x^2 - 1/720*x^4 + O(x^5)
        """
        if length is not None and point is not None:
            raise TypeError("write series(point=..., order=...), or give a length alone")
        if order is not None or length is None:
            centre = length if point is None else point
            return super().series(centre, ORDER if order is None else order, digits)
        ring = self.parent()
        return PowerSeriesRing(ring.constants(), ring.variable_name())(self[:length], length)

    def lazy_series(self) -> Any:
        """
        The function as one of Sage's lazy power series.

        EXAMPLES::

            sage: DDFiniteRing(QQ)(tan(x)).lazy_series()
            x + 1/3*x^3 + 2/15*x^5 + O(x^7)
        """
        from sage.rings.lazy_series_ring import LazyPowerSeriesRing

        ring = self.parent()
        return LazyPowerSeriesRing(ring.constants(), ring.variable_name())(lambda k: self[k])

    def valuation(self) -> Any:
        """
        The order of vanishing at 0.

        EXAMPLES::

            sage: D4 = DifferentiallyDefinableRing(DDFiniteRing(QQ))
            sage: D4(tan(sin(x)) - sin(tan(x))).valuation()
            7
        """
        return ZZ(self._node.valuation()) if self else Infinity

    def is_unit(self) -> bool:
        """
        Whether the inverse lies in the same ring.

        EXAMPLES::

            sage: D = DFiniteRing(QQ)
            sage: D(exp(x)).is_unit(), D(sin(x)).is_unit()
            (True, False)
            sage: D(cos(x)).is_unit()
            Traceback (most recent call last):
            ...
            UndecidedError: the inverse is only known to lie at depth 2
        """
        if vanishes(self._node.coefficient(0)):
            return False
        if (ring := (~self).parent()) is not self.parent():
            raise UndecidedError(f"the inverse is only known to lie at depth {ring.depth()}")
        return True

    def is_guess(self) -> bool:
        """
        Whether the function rests on a guessed equation.

        EXAMPLES::

            sage: f = DFiniteRing(QQ).guess([1/factorial(n) for n in range(15)])
            sage: f.is_guess(), (f^2).is_guess()
            (True, True)
        """
        return self._node.is_guess

    def derivative(self, *arguments: Any) -> Any:
        """
        The derivative; the arguments are an order, or the variable as for Sage's ``diff``.

        EXAMPLES::

            sage: DFiniteRing(QQ)(sin(x)).derivative(2)
            -sin(x)
        """
        node = self._node
        for _ in range(derivative_order(arguments, self.variable())):
            node = node.derivative()
        return self._same(node)

    def integral(self, value: Any = 0) -> Any:
        """
        The antiderivative with the given value at 0.

        EXAMPLES::

            sage: DD = DDFiniteRing(QQ)
            sage: DD(tan(x)).integral() == -log(cos(x))
            True
        """
        is_variable = str(value) == self.parent().variable_name()
        return self._same(
            integral(self._node, sources.scalar(self.parent(), 0 if is_variable else value))
        )

    def hadamard_product(self, other: Any) -> Any:
        """
        The termwise product of two D-finite functions.

        EXAMPLES::

            sage: D = DFiniteRing(QQ)
            sage: D(exp(x)).hadamard_product(exp(x)) == bessel_I(0, 2*sqrt(x))
            True
        """
        ring, node = self._with(other)
        if max(self.depth(), closures.depth(node)) > 1:
            raise ValueError(
                "the Hadamard product needs two functions that are known to be D-finite"
            )
        return ring._holding(hadamard_product(self._node, node))

    def variable(self) -> Expression:
        """
        The independent variable.

        EXAMPLES::

            sage: DFiniteRing(QQ, 't').gen().variable()
            t
        """
        return self.parent().symbol()

    def parameters(self) -> tuple[Expression, ...]:
        """
        The symbols that need values, through :meth:`subs`, before the function has any.

        EXAMPLES::

            sage: DFiniteRing(SR)(exp(var('a')*x)).parameters()
            (a,)
        """
        return symbols_of(self._node)

    def base_point(self) -> Expression:
        """
        Zero: paths start there.

        EXAMPLES::

            sage: DFiniteRing(QQ)(exp(x)).base_point()
            0
        """
        return SR.zero()

    def plot(
        self, start: Any = None, end: Any = None, plot_points: Any = 200, **options: Any
    ) -> Any:  # type: ignore[override]
        """
        The graph over an interval, as :meth:`Solution.plot` draws it.

        EXAMPLES::

            sage: DDFiniteRing(QQ).mathieu_cosine(3, 1).plot(-1, 1, plot_points=10)
            Graphics object consisting of 1 graphics primitive
        """
        if not isinstance(start, tuple | list):
            low, high = options.pop("xmin", -1), options.pop("xmax", 1)
            start = (low if start is None else start, high if end is None else end)
        return super().plot(start, plot_points=plot_points, **options)
