"""
What every function object can do: a solution, a system's component, an element of a ring, a local
solution, and whatever arithmetic makes of them.

A kind supplies ``variable``, ``parameters``, ``base_point``, ``expression``, ``formula_domain``,
``annihilator`` and ``_mapped``, and gets the rest. An algorithm that needs only ``jet`` serves all
kinds at once. Two kinds meet, by Sage's coercion, in a ``FunctionRing``.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from numbers import Integral
from operator import add, mul, sub, truediv
from typing import Any

from sage.categories.action import Action
from sage.rings.complex_arb import ComplexBallField
from sage.structure.element import parent
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from .delegation import From
from .errors import UndecidedError
from .operators import DifferentialOperator
from .operators.reading import read_expression
from .operators.substitutions import Images, Map, parameter_map, read_images
from .symbolic import is_zero
from .symbolic.cuts import FormulaDomain

DIGITS = 16
ORDER = 10

Operation = Callable[[Any, Any], Any]

_ring = From("compounds", "FunctionRing")


def holds_formulas(source: Any) -> bool:
    """Whether the elements of a parent, or of a Python type, are numbers or formulas."""
    return not isinstance(source, FunctionParent) and SR.has_coerce_map_from(source)


def derivative_order(arguments: tuple[object, ...], x: Expression) -> int:
    """The order that ``()``, ``(n,)``, ``(x, n)`` or ``(x, x, ...)`` asks for."""
    order = 0 if arguments else 1
    for previous, argument in zip((None, *arguments), arguments, strict=False):
        if str(argument) == str(x):
            order += 1
        elif isinstance(argument, Integral) and int(argument) >= 0:
            order += int(argument) - (str(previous) == str(x))
        else:
            raise ValueError(f"the order must be a nonnegative integer or {x}, not {argument}")
    return order


def all_substituted(functions: Sequence["Function"], images: Images) -> list[Any]:
    """Functions of one variable, for given values of the parameters of any of them."""
    known = {str(symbol): symbol for f in functions for symbol in f._known_symbols()}
    mapping = parameter_map(images, known, functions[0].variable())
    return [f._mapped(mapping) for f in functions]


def taken_balls(images: Images) -> Images:
    """The values that are balls or intervals of some width, which are taken out of ``images``."""
    balls = {}
    for name, image in list(images.items()):
        if image.is_numeric() and hasattr(number := image.pyobject(), "diameter"):
            ball = ComplexBallField(number.parent().precision())(number)
            if ball.is_exact():
                images[name] = (
                    ball.real().mid().exact_rational() + I * ball.imag().mid().exact_rational()
                )
            else:
                balls[name] = SR(ball.real() if ball.imag().is_zero() else ball)
                del images[name]
    return balls


class _WithFormula(Action):
    """An operation with a number or a formula, whose result may stay in the function's parent."""

    def _act_(self, formula: Any, function: "Function") -> Any:
        return function._with_formula(self.operation(), formula, self.is_left())


class FunctionParent:
    """The coercions of a parent of function objects."""

    def _function_variable(self) -> Expression:
        raise NotImplementedError

    def _pushout_(self, other: Any) -> Any:
        ring = _ring(self._function_variable())
        return ring if ring.has_coerce_map_from(other) else None

    def _get_action_(self, other: Any, operation: Operation, self_on_left: bool) -> Action | None:
        if operation not in (add, sub, mul, truediv) or not holds_formulas(other):
            return None
        return _WithFormula(other, self, not self_on_left, operation)


class Function:
    """The methods that all function objects share."""

    parent: Callable[[], Any]
    variable: Callable[[], Expression]
    parameters: Callable[[], tuple[Expression, ...]]
    base_point: Callable[[], Expression]
    expression: Callable[[], Expression]
    formula_domain: Callable[[], FormulaDomain]
    annihilator: Callable[[], Any]
    _mapped: Callable[[Map], Any]
    _tester: Callable[..., Any]

    @cached_property
    def _compound(self) -> Any:
        return From("compounds.kinds", "compound_of")(self)

    def _common(self, source: object) -> Any:
        """A function, a formula or a number in the ring where all kinds meet."""
        return _ring(self.variable())(source)

    def _symbolic_(self, ring: Any) -> Expression:
        return self.expression()

    def _fast_callable_(self, builder: Any) -> Any:
        return builder.call(self._value, builder.var(self.variable()))

    def _sage_argspec_(self) -> tuple[Any, ...]:
        # Sage's numerical_integral would count ``self`` as a second argument.
        return [str(self.variable())], None, None, None, [], None, {}

    def variables(self) -> tuple[Expression, ...]:
        """
        The variable and then the parameters. Sage's plots ask for them.

        EXAMPLES::

            sage: dsolve("u'(t) = a u(t)", "u(0) = 1").variables()
            (t, a)
        """
        return (self.variable(), *self.parameters())

    def _value(self, point: Any) -> Any:
        return From("compounds.methods", "call")(self, point)

    def _under_operator(self, operator: DifferentialOperator) -> Any:
        return From("compounds.methods", "applied")(operator, self)

    def _series_in(self, ring: Any) -> Any:
        return From("compounds.power_series", "series_in")(self, ring)

    def _times(self, constant: Expression) -> Any:
        """The multiple in this function's own parent, or ``None`` if that does not hold it."""
        return None

    def _with_formula(self, operation: Operation, source: Any, is_second: bool) -> Any:
        """The operation with a number or formula; this function ``is_second`` or the first."""
        formula, result = read_expression(source, self.variable()), None
        if operation in (add, sub) and formula.is_trivial_zero():
            result = self._times(SR(-1)) if operation is sub and is_second else self
        elif formula.has(self.variable()):
            result = None
        elif operation is mul:
            result = self._times(formula)
        elif operation is truediv and not is_second and not is_zero(formula):
            result = self._times(1 / formula)
        if result is not None:
            return result
        pair = self._common(self), self._common(formula)
        return operation(*(pair[::-1] if is_second else pair))

    def _mul_(self, other: Any) -> Any:
        return self._common(self) * self._common(other)

    def _div_(self, other: Any) -> Any:
        return self._common(self) / self._common(other)

    def __invert__(self) -> Any:
        return ~self._common(self)

    def __pow__(self, exponent: Any, modulus: None = None) -> Any:
        return self._common(self) ** exponent

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        if isinstance(other, Function):
            is_comparable = str(other.variable()) == str(self.variable())
        elif is_comparable := holds_formulas(parent(other)):
            formula = SR(other)
            is_comparable = not formula.is_relational() and not formula.is_infinity()
        return self._equals(other) if is_comparable else NotImplemented

    def _equals(self, other: Any) -> bool:
        return not self._common(self) - self._common(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        # Equal functions share no data that are cheap and exact: not even a base point.
        return hash(str(self.variable()))

    def __call__(self, point: Any) -> Any:
        """
        The value: floating-point or symbolic if the argument is, else as :meth:`evaluate`.

        EXAMPLES::

            sage: y = dsolve("y'' + x y = 0", "y(0) = 1, y'(0) = 0")
            sage: find_root(y, 1, 3)  # abs tol 1e-10
            1.98635270743047
            sage: fast_callable(y, vars=[x], domain=RDF)(1)  # abs tol 1e-15
            0.8388123101697648
        """
        return self._value(point)

    def evaluate(self, point: Any, digits: Any = DIGITS, path: Any = None) -> Any:
        """
        A ball that contains the value, of radius at most ``10^-digits * max(1, |value|)``.

        The path is straight from the base point, unless ``path`` lists points to pass through. At
        a singular point the value is the limit. A closed form without conditions takes its
        principal value. A ball as ``point`` gives an enclosure over the whole ball. A list gives a
        list, and shares the work. A NumPy array gives an array: of doubles up to 16 digits, of
        balls beyond.

        EXAMPLES::

            sage: y = dsolve("x y' = 1", "y(1) = 0")
            sage: y.evaluate(2, digits=25)
            [0.6931471805599453094172321... +/- ...]
            sage: y.evaluate(-1, path=[I], digits=10).imag()
            [3.141592653... +/- ...]
            sage: y.evaluate(-1)
            Traceback (most recent call last):
            ...
            ValueError: ...singular point...0...
        """
        return From("solving.values.route", "evaluate")(self, point, digits, path)

    def jet(self, point: Any, length: Any, digits: Any = DIGITS) -> list[Any]:
        """
        The first Taylor coefficients at a point, as complex balls that are each that accurate.

        For a ball as ``point``, each contains its coefficient at all points of that ball.

        EXAMPLES::

            sage: y = dsolve("y' = y", "y(0) = 1")
            sage: y.jet(1, 3, digits=5)
            [[2.7182... +/- ...], [2.7182... +/- ...], [1.3591... +/- ...]]
            sage: (x*y).jet(RBF(1).add_error(1/100), 2)[1].real() > 5
            True
        """
        return From("compounds.methods", "jet")(self, point, length, digits)

    def series(self, point: Any = None, order: Any = ORDER, digits: Any = DIGITS) -> Expression:
        """
        The expansion at an ordinary or regular singular point, by default the base point.

        The coefficients are exact at the point of initial conditions and for a closed form
        without conditions; elsewhere they are balls, computed from values of ``digits`` digits.

        EXAMPLES::

            sage: dsolve("y'' + cos(x) y = 0", "y(0) = 1, y'(0) = 0").series(point=0, order=6)
            1 + (-1/2)*x^2 + 1/12*x^4 + Order(x^6)
        """
        return From("compounds.series", "series")(self, point, order, digits)

    def taylor_coefficients(self, point: Any, length: Any, digits: Any = DIGITS) -> list[Any]:
        """
        The first coefficients of :meth:`series`, where that is a power series.

        EXAMPLES::

            sage: dsolve("x y'' + y' + x y = 0", "y(0) = 1").taylor_coefficients(0, 5)
            [1, 0, -1/4, 0, 1/64]
        """
        return From("compounds.series", "taylor_coefficients")(self, point, length, digits)

    def derivative(self, *arguments: Any) -> Any:
        """
        The derivative; the arguments are an order, or the variable as for Sage's ``diff``.

        EXAMPLES::

            sage: y = dsolve("y'' + 4 y = 0", "y(0) = 1, y'(0) = 0")
            sage: y.derivative(), diff(y, x, 2) == -4*y
            (-2*sin(2*x), True)
        """
        order = derivative_order(arguments, self.variable())
        return From("compounds.methods", "derivative")(self, order)

    def integral(self, value: Any = 0) -> Any:
        """
        The antiderivative with the given value at the base point.

        If the integral diverges there, ``value`` is the constant term of its expansion.

        EXAMPLES::

            sage: dsolve("x y' = 1", "y(1) = 0").integral()
            x*log(x) - x + 1
        """
        return From("compounds.integrals", "integral")(self, value)

    def pieces(self, a: Any, b: Any) -> list[Any]:
        """
        The triples ``(left, right, analytic function)`` that make up the function on an interval.

        EXAMPLES::

            sage: dsolve("y' = heaviside(x - 1)", "y(0) = 0").pieces(0, 2)
            [(0, 1, 0), (1, 2, x - 1)]
        """
        return From("compounds.methods", "pieces")(self, a, b)

    def definite_integral(self, a: Any, b: Any, digits: Any = DIGITS) -> Any:
        """
        A ball that contains the integral along the segment from ``a`` to ``b``.

        An end may be a singular point, or infinite. A divergent integral raises ``ValueError``.

        EXAMPLES::

            sage: J0 = dsolve("x y'' + y' + x y = 0", "y(0) = 1")
            sage: (x*J0^2).definite_integral(0, 1, digits=20)
            [0.389586... +/- ...]
        """
        return From("compounds.calculus.integrals", "definite_integral")(self, a, b, digits)

    def zeros(self, a: Any, b: Any, digits: Any = DIGITS) -> list[Any]:
        """
        A ball for each zero with ``a <= x <= b``, in increasing order. None is missed.

        A multiple zero is listed once. If one cannot be proven, this raises ``UndecidedError``.

        EXAMPLES::

            sage: dsolve("x y'' + y' + x y = 0", "y(0) = 1").zeros(0, 6, digits=10)
            [[2.404825557... +/- ...], [5.520078110... +/- ...]]
        """
        return From("compounds.calculus.zeros", "zeros")(self, a, b, digits)

    def minimum(self, a: Any, b: Any, digits: Any = DIGITS) -> tuple[Any, Any]:
        """
        Balls for the place and the value of the minimum over ``a <= x <= b``.

        Of places whose values agree to 30 more digits than were asked for, the first is given. At
        a jump, a singular point or infinity, the limits count as values.

        EXAMPLES::

            sage: dsolve("x y'' + y' + x y = 0", "y(0) = 1").minimum(0, 20, digits=10)
            ([3.831705970... +/- ...], [-0.402759395... +/- ...])
        """
        return From("compounds.calculus.extrema", "extremum")(self, a, b, digits, 1)

    def maximum(self, a: Any, b: Any, digits: Any = DIGITS) -> tuple[Any, Any]:
        """
        Balls for the place and the value of the maximum, as for :meth:`minimum`.

        EXAMPLES::

            sage: dsolve("y'' + 2 y' + y = 0", "y(0) = 0, y'(0) = 1").maximum(0, 5, digits=10)
            ([1.000000000... +/- ...], [0.367879441... +/- ...])
        """
        return From("compounds.calculus.extrema", "extremum")(self, a, b, digits, -1)

    def subs(self, values: Any = None, **named: Any) -> Any:
        """
        The function for given values of parameters. Conditions are solved anew.

        A number for the variable gives the value there, and a formula the composition, which is
        an element of a ring of power series. With a ball for a parameter, each value encloses
        those of the whole family.

        EXAMPLES::

            sage: y = dsolve("y'' + a^2 y = 0", "y(0) = 0, y'(0) = 1"); y
            sin(a*x)/a
            sage: y.subs(a=0)
            x
            sage: y.subs(a=1, x=x^2) == sin(x^2)
            True
        """
        images = read_images(values, named)
        inner = images.pop(str(self.variable()), None)
        balls = taken_balls(images)
        result = all_substituted([self], images)[0] if images else self
        if balls:
            result = From("compounds.parameters.enclosures", "over_balls")(result, balls)
        return result if inner is None else result._at(inner)

    substitute = subs

    def parameter_series(self, name: Any, centre: Any, length: Any) -> list[Any]:
        """
        The functions that multiply ``(name - centre)^k`` for ``k < length``.

        The one with ``k = 1`` is the derivative by the parameter: the sensitivity.

        EXAMPLES::

            sage: y = dsolve("y'' + (1 + a) y = 0", "y(0) = 1, y'(0) = 0")
            sage: y.parameter_series("a", 0, 2)
            [cos(x), -1/2*x*sin(x)]
        """
        return From("compounds.parameters.series", "parameter_series")(self, name, centre, length)

    def _known_symbols(self) -> tuple[object, ...]:
        return self.parameters()

    def _at(self, inner: Expression) -> Any:
        """The result of ``subs`` for the variable."""
        return From("compounds.methods", "composed")(self, inner)

    def plot(self, *interval: Any, **options: Any) -> Any:
        """
        The graph over an interval. Options go to Sage's ``line``; an imaginary part is dashed.

        EXAMPLES::

            sage: dsolve("y'' + x y = 0", "y(0) = 1, y'(0) = 0").plot(0, 10, color="red")
            Graphics object consisting of 1 graphics primitive
        """
        return From("compounds.methods", "plot")(self, interval, options)

    def complex_plot(self, real_range: Any, imaginary_range: Any, **options: Any) -> Any:
        """
        Phase and size over a rectangle. Cuts run straight away from the base point.

        EXAMPLES::

            sage: y = dsolve("(1 + x^2) y' = 1", "y(0) = 0")
            sage: y.complex_plot((-2, 2), (-2, 2), plot_points=6)
            Graphics object consisting of 1 graphics primitive
        """
        draw = From("compounds.methods", "complex_plot")
        return draw(self, real_range, imaginary_range, options)

    def _test_common_ring(self, **options: Any) -> None:
        """The function keeps its identity, and the product rule, among those of other kinds."""
        tester, x, image = self._tester(**options), self.variable(), self._common(self)
        tester.assertTrue(image == self and self == image)
        tester.assertTrue((x * image).derivative() == image + x * image.derivative())
        tester.assertFalse(image + 1 == self)

    def _test_annihilator(self, **options: Any) -> None:
        """The annihilator, which a quotient may lack, kills the function."""
        try:
            operator = self.annihilator()
        except UndecidedError:
            return
        self._tester(**options).assertFalse(operator(self))

    def _test_jet(self, **options: Any) -> None:
        """The values of the function and of its derivative agree with its Taylor coefficients."""
        if self.parameters():
            return
        base = self.base_point()
        # The real axis is often a Stokes line.
        point = 3 + I / 7 if base.is_infinity() else base + (7 + I) / 701
        balls = [f.evaluate(point, 8) for f in (self, self.derivative())]
        for ball, term in zip(balls, self.jet(point, 2, 8), strict=True):
            self._tester(**options).assertTrue((term - ball).contains_zero())
