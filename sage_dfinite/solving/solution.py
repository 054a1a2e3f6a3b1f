"""One solution of a linear equation. The algorithms are in the modules beside this one."""

from collections.abc import Sequence
from typing import Any

from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..delegation import From
from ..errors import UndecidedError
from ..function import DIGITS, Function
from ..numerics.arithmetic.inputs import checked_digits
from ..operators import DifferentialOperator, reading
from ..operators.reading.ore import to_ore_function
from ..operators.substitutions import Map, function_names
from ..saving import saved
from ..symbolic.cuts import FormulaDomain
from ..symbolic.debris import without_debris
from ..symbolic.powers import with_steady_powers
from ..threads import thread_safe
from .calculus.annihilators import annihilator
from .definitions import ByFormula, Combination, Definition, base_point, parts_of, shortfall
from .formulas.convolutions import with_convolutions
from .formulas.verification import verify
from .printing import Text, in_latex
from .reports.description import printed
from .reports.explanation import explain_solution
from .values.route import values_of


@thread_safe
class Solution(Function, Element):
    """
    An exact function: one solution of a linear equation, with or without a closed form.

    Sums and multiples of solutions with one operator are solutions; other arithmetic leads to a
    :class:`FunctionRing`. ``==`` is proven or raises.

    EXAMPLES::

        sage: u = dsolve("y'' + (x^3 + 1) y' + y = 0", "y(0) = 1, y'(0) = 0")
        sage: v = u.parent()("y(0) = 0, y'(0) = 1")
        sage: u + 2*v == u.parent()("y(0) = 1, y'(0) = 2")
        True
        sage: (u + 2*v).series(point=0, order=3)
        1 + 2*x + (-3/2)*x^2 + Order(x^3)
    """

    def __init__(self, parent: Any, definition: Definition) -> None:
        Element.__init__(self, parent)
        self._definition = definition

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Solution, self.parent(), self._definition)

    @staticmethod
    def _from_saved(space: Any, definition: Definition) -> Any:
        return space.element_class(space, definition)

    def _combined(self, parts: Sequence[tuple[Any, "Solution"]]) -> "Solution":
        """A linear combination of solutions with this operator. The right-hand sides add up."""
        terms = [(SR(c), y._definition) for c, y in parts]
        problem = self._definition.problem.superposed([(c, d.problem) for c, d in terms])
        return self.parent()._solution(Combination(problem, terms))

    def _add_(self, other: "Solution") -> "Solution":
        return self._combined([(1, self), (1, other)])

    def _sub_(self, other: "Solution") -> "Solution":
        return self._combined([(1, self), (-1, other)])

    def _times(self, constant: Expression) -> "Solution":
        return self._combined([(constant, self)])

    def _neg_(self) -> "Solution":
        return self._times(SR(-1))

    def __bool__(self) -> bool:
        return bool(self._common(self))

    def _mapped(self, function: Map) -> "Solution":
        return self.parent()._solution(self._definition.mapped(function))

    def _known_symbols(self) -> tuple[object, ...]:
        return (*self.parameters(), *function_names(self.parent()._data(), self.variable()))

    def _repr_(self) -> str:
        return printed(self._definition, self.parent()._unknown, str)

    def _latex_(self) -> str:
        return printed(self._definition, self.parent()._unknown, in_latex)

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
        parts = (part for _, part in parts_of(self._definition) if type(part) is not ByFormula)
        if any(part.domain._is_thin for part in parts):
            formula = with_steady_powers(formula)
        return with_convolutions(without_debris(formula), self.variable())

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

    def local_coordinates(self, point: Any, digits: Any = DIGITS) -> list[Any]:
        r"""
        The free coefficients of the expansion at an ordinary or regular singular point `p`.

        A triple ``(e, k, ball)`` gives the coefficient of `(x - p)^e \log(x - p)^k/k!`.

        EXAMPLES::

            sage: dsolve("x y'' + y' + x y = 0", "y(1) = 1, y'(1) = 0").local_coordinates(0, 5)
            [(0, 0, [1.1761... +/- ...]), (0, 1, [0.4400... +/- ...])]
        """
        point, digits = reading.read_expression(point), checked_digits(digits)
        pairs = values_of(self).local_coordinates(point, digits)
        return [(monomial.exponent(), monomial.log, ball) for monomial, ball in pairs]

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
