"""One solution of a linear equation. The algorithms are in the modules beside this one."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from sage.rings.complex_double import ComplexDoubleElement
from sage.rings.complex_mpfr import ComplexField, ComplexNumber
from sage.rings.rational_field import QQ
from sage.rings.real_double import RealDoubleElement
from sage.rings.real_mpfr import RealField, RealNumber
from sage.structure.element import Vector
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..delegation import From
from ..errors import UndecidedError
from ..numerics.arithmetic.inputs import checked_digits
from ..operators import DifferentialOperator, reading
from ..operators.reading.ore import to_ore_function
from ..symbolic import substitute
from ..symbolic.cuts import FormulaDomain
from ..symbolic.germs.germ import Monomial
from .arithmetic import SolutionArithmetic
from .calculus import series
from .calculus.annihilators import annihilator
from .definitions import base_point, shortfall
from .formulas.verification import verify
from .printing import Text, in_latex
from .reports import pictures
from .reports.description import describe
from .reports.explanation import explain_solution
from .values import floats
from .values.route import Values


class Solution(SolutionArithmetic):
    """
    An exact function: one solution of a linear equation, with or without a closed form.

    Solutions with the same operator can be added, scaled and compared. ``==`` is proven or raises.

    EXAMPLES::

        sage: u = dsolve("y'' + (x^3 + 1) y' + y = 0", "y(0) = 1, y'(0) = 0")
        sage: v = u.parent()("y(0) = 0, y'(0) = 1")
        sage: u + 2*v == u.parent()("y(0) = 1, y'(0) = 2")
        True
        sage: (u + 2*v).series(0, 3)
        1 + 2*x + (-3/2)*x^2 + Order(x^3)
    """

    def _repr_(self) -> str:
        return describe(self._definition, self.parent()._unknown, str)

    def _latex_(self) -> str:
        return describe(self._definition, self.parent()._unknown, in_latex)

    def _symbolic_(self, ring: Any) -> Expression:
        return self.expression()

    @cached_property
    def _values(self) -> Values:
        return Values(self._definition)

    def is_closed_form(self) -> bool:
        """
        Whether a closed form was found. ``False`` does not prove that there is none.

        EXAMPLES::

            sage: dsolve("y' = x y", "y(0) = 1").is_closed_form()
            True
        """
        return self._definition.formula is not None

    def expression(self) -> Expression:
        """
        The closed form. It equals the solution between the nearest singular points.

        Where only less is proven, it gives a warning: see :meth:`formula_domain`.

        EXAMPLES::

            sage: dsolve("x y'' + y' = 0", "y(-1) = 0, y'(-1) = -1").expression()
            log(-x)
        """
        formula = self._definition.formula
        if formula is None:
            raise UndecidedError(
                "no closed form was found: see explain(), and use evaluate(), series() or "
                "approximate()"
            )
        if (domain := shortfall(self._definition)) is not None:
            domain.warn()
        return formula

    def formula_domain(self) -> FormulaDomain:
        """
        Where :meth:`expression` is proven to equal the solution.

        EXAMPLES::

            sage: dsolve("y'' + y = 1/(1 + x^2)", "y(0) = 0, y'(0) = 0").formula_domain()
            real x
        """
        return self._definition.domain

    def operator(self) -> DifferentialOperator:
        """
        The operator on the left side of the equation.

        EXAMPLES::

            sage: dsolve("y' = y + x", "y(0) = 0").operator()
            Dx - 1
        """
        return self._definition.problem.operator

    def right_side(self) -> Expression:
        """
        The right-hand side of the equation.

        EXAMPLES::

            sage: dsolve("y' = y + x", "y(0) = 0").right_side()
            x
        """
        return self._definition.problem.right_side

    def annihilator(self) -> DifferentialOperator:
        """
        An operator that sends the solution to 0; not always the one of least order.

        EXAMPLES::

            sage: dsolve("y' = y + 1", "y(0) = 0").annihilator()
            Dx^2 - Dx
        """
        return annihilator(self._definition.problem)

    def variable(self) -> Expression:
        """
        The independent variable.

        EXAMPLES::

            sage: dsolve("u'(t) = u(t)", "u(0) = 1").variable()
            t
        """
        return self._definition.problem.x

    def parameters(self) -> tuple[Expression, ...]:
        """
        The symbols that need values, through :meth:`subs`, before the solution has any.

        EXAMPLES::

            sage: dsolve("y' = a y", "y(0) = b").parameters()
            (a, b)
        """
        return tuple(self._definition.parameters)

    def conditions(self) -> tuple[Any, ...]:
        """
        The given conditions, as pairs ``(terms, value)``: a term ``(c, k, p)`` is `c y^{(k)}(p)`.

        EXAMPLES::

            sage: dsolve("y' = y", "y(0) + 2 y'(1) = 3").conditions()
            ((((1, 0, 0), (2, 1, 1)), 3),)
        """
        given = self._definition.conditions
        return () if given is None else given.pairs

    def base_point(self) -> Expression:
        """
        The point at which paths start: that of the first condition, if there is one.

        EXAMPLES::

            sage: dsolve("y'' = y", "y(2) = 0, y(3) = 1").base_point()
            2
        """
        return base_point(self._definition)

    def subs(self, values: Any = None, **named: Any) -> "Solution":
        """
        The solution for given values of parameters. Conditions are solved anew.

        EXAMPLES::

            sage: y = dsolve("y'' + a^2 y = 0", "y(0) = 0, y'(0) = 1"); y
            sin(a*x)/a
            sage: y.subs(a=0)
            x
        """
        function = read_values(self, values, named)
        return self.parent()._solution(self._definition.mapped(function))

    substitute = subs

    def evaluate(self, point: Any, digits: Any = floats.DOUBLE_DIGITS, path: Any = None) -> Any:
        """
        A ball that contains the value, of radius at most ``10^-digits * max(1, |value|)``.

        The path is straight from the :meth:`base_point`, unless ``path`` lists points to pass
        through. A closed form without conditions takes its principal value. A ball as ``point``
        gives an enclosure over the whole ball. A list gives a list, and shares the work. A NumPy
        array gives an array: of doubles up to 16 digits, of balls beyond.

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
        digits = checked_digits(digits)
        if getattr(point, "ndim", 0) and hasattr(point, "ravel"):
            return floats.array_of(self._values, point, digits, path)
        if isinstance(point, list | tuple | range | Iterator | Vector):
            return self._values.at(list(point), digits, path)
        return self._values.at([point], digits, path)[0]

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
        if isinstance(point, RealNumber | ComplexNumber):
            bits = point.prec()
            ball = self.evaluate(point, digits=bits // 3 + 2)
            is_real = isinstance(point, RealNumber) and ball.imag().contains_zero()
            return RealField(bits)(ball.real().mid()) if is_real else ComplexField(bits)(ball.mid())
        if isinstance(point, float | complex | RealDoubleElement | ComplexDoubleElement):
            return floats.doubles(self._values, [point])[0]
        if self.parameters() or isinstance(point, Expression) and point.free_variables():
            return substitute(self.expression(), {self.variable(): point})
        return self.evaluate(point)

    def _fast_callable_(self, builder: Any) -> Any:
        return builder.call(self.__call__, builder.var(self.variable()))

    def jet(self, point: Any, length: Any, digits: Any = floats.DOUBLE_DIGITS) -> list[Any]:
        """
        The first Taylor coefficients at a point, as complex balls that are each that accurate.

        EXAMPLES::

            sage: dsolve("y' = y", "y(0) = 1").jet(1, 3, digits=5)
            [[2.7182... +/- ...], [2.7182... +/- ...], [1.3591... +/- ...]]
        """
        return self._values.jet(point, series.checked_length(length), checked_digits(digits))

    def local_coordinates(self, point: Any, digits: Any = floats.DOUBLE_DIGITS) -> list[Any]:
        r"""
        The free coefficients of the expansion at an ordinary or regular singular point `p`.

        A triple ``(e, k, ball)`` gives the coefficient of `(x - p)^e \log(x - p)^k/k!`.

        EXAMPLES::

            sage: dsolve("x y'' + y' + x y = 0", "y(1) = 1, y'(1) = 0").local_coordinates(0, 5)
            [(0, 0, [1.1761... +/- ...]), (0, 1, [0.4400... +/- ...])]
        """
        point, digits = reading.read_expression(point), checked_digits(digits)
        pairs = self._values.local_coordinates(point, digits)
        return [(monomial.exponent(), monomial.log, ball) for monomial, ball in pairs]

    def series(self, point: Any = None, order: Any = 10, digits: Any = 16) -> Expression:
        """
        The expansion at an ordinary or regular singular point, by default the base point.

        The coefficients are exact at the point of initial conditions and for a closed form
        without conditions; elsewhere they are balls, computed from values of ``digits`` digits.

        EXAMPLES::

            sage: dsolve("y'' + cos(x) y = 0", "y(0) = 1, y'(0) = 0").series(0, 6)
            1 + (-1/2)*x^2 + 1/12*x^4 + Order(x^6)
        """
        point = self.base_point() if point is None else reading.read_expression(point)
        order, digits = series.checked_length(order), checked_digits(digits)
        germ = series.germ_of(self._definition, point, order, digits)
        return series.series_expression(germ, self.variable(), point)

    def taylor_coefficients(self, point: Any, length: Any, digits: Any = 16) -> list[Expression]:
        """
        The first coefficients of :meth:`series`, where that is a power series.

        EXAMPLES::

            sage: dsolve("x y'' + y' + x y = 0", "y(0) = 1").taylor_coefficients(0, 5)
            [1, 0, -1/4, 0, 1/64]
        """
        point, length = reading.read_expression(point), series.checked_length(length)
        germ = series.germ_of(self._definition, point, length, checked_digits(digits))
        if not series.is_power_series(germ):
            raise ValueError(f"the solution is not known to be analytic at {point}: use series()")
        return [SR(germ[Monomial(QQ(k))]) for k in range(length)]

    def plot(self, *interval: Any, **options: Any) -> Any:
        """
        The graph over an interval. Options go to Sage's ``line``; an imaginary part is dashed.

        EXAMPLES::

            sage: dsolve("y'' + x y = 0", "y(0) = 1, y'(0) = 0").plot(0, 10, color="red")
            Graphics object consisting of 1 graphics primitive
        """
        low, high = pictures.plot_range(interval, options)
        return pictures.real_plot(self._values, low, high, **options)

    def complex_plot(self, real_range: Any, imaginary_range: Any, **options: Any) -> Any:
        """
        Phase and size over a rectangle. Cuts run straight away from the base point.

        EXAMPLES::

            sage: y = dsolve("(1 + x^2) y' = 1", "y(0) = 0")
            sage: y.complex_plot((-2, 2), (-2, 2), plot_points=6)
            Graphics object consisting of 1 graphics primitive
        """
        return pictures.complex_plot(self._values, real_range, imaginary_range, **options)

    def approximate(self, interval: Any, **options: Any) -> Any:
        """
        A short formula with a proven error bound on the interval; see :func:`approximate`.

        EXAMPLES::

            sage: y = dsolve("y'' + (x^3 + 1) y = 0", "y(0) = 1, y'(0) = 0")
            sage: y.approximate((0, 1), tolerance=1e-3).error_bound() < 1e-3
            True
        """
        return From("approximation", "approximate")(self, interval=interval, **options)

    def to_ore_algebra(self) -> Any:
        """
        The D-finite function of ore_algebra, for a power series at 0 over the constants.

        EXAMPLES::

            sage: y = dsolve("y'' + x y = 0", "y(0) = 1, y'(0) = 0")
            sage: y.to_ore_algebra().expand(3)  # optional - ore_algebra
            [1, 0, 0, -1/6]
        """
        return to_ore_function(self.annihilator(), lambda n: self.taylor_coefficients(0, n))

    def explain(self) -> Text:
        """
        How the solution is defined, how closed forms were found, and where they degenerate.

        EXAMPLES::

            sage: dsolve("y'' + a^2 y = 0", "y(0) = 0, y(1) = 1").explain()
            Equation: y'' + a^2*y = 0
            ...
            The answer is for generic parameters. It may degenerate where a = 0 or sin(a) = 0.
        """
        return explain_solution(self._definition, self.parent()._unknown)

    def verify(self) -> bool:
        """
        Prove anew that the closed form, if there is one, meets the equation and the conditions.

        EXAMPLES::

            sage: dsolve("y'' + y = x^2", "y(1) = 1, y'(2) = 1").verify()
            True
        """
        verify(self._definition)
        return True


def read_values(solution: Solution, values: Any, named: dict[str, Any]) -> Any:
    """The substitution that the arguments of ``subs`` ask for, as a function on expressions."""
    pairs = [values.operands()] if isinstance(values, Expression) else dict(values or {}).items()
    known, x = {str(s): s for s in solution.parameters()}, solution.variable()
    images = {}
    for name, value in [*pairs, *named.items()]:
        if str(name) not in known:
            raise ValueError(f"{name} is not among the parameters {solution.parameters()}")
        images[known[str(name)]] = image = reading.read_expression(value)
        if image.has(x):
            raise ValueError(f"the value of {name} must not depend on {x}")
    return lambda expression: substitute(expression, images)
