"""A formula together with the solution that it approximates."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from sage.misc.latex import latex
from sage.rings.complex_mpfr import ComplexNumber
from sage.rings.real_arb import RealBall
from sage.rings.real_double import RealDoubleElement
from sage.rings.real_mpfr import RealField, RealNumber
from sage.structure.element import ModuleElement
from sage.structure.richcmp import op_EQ, op_NE
from sage.symbolic.expression import Expression

from ..errors import UndecidedError
from ..operators.substitutions import parameter_map, read_images
from ..saving import saved
from ..solving import Solution
from ..solving.conditions import has_no_limit
from ..solving.printing import Text
from ..symbolic import is_zero, leaf_count, substitute
from ..symbolic.germs.expansion import expand_at
from ..symbolic.germs.germ import ONE
from ..threads import thread_safe
from .conditions import Conditions
from .export.languages import c_function, numpy_function
from .export.pieces import Export, export
from .floats import rounded_value
from .formula import Formula
from .pictures import picture
from .proof.accuracy import Accuracy, rounded_up
from .proof.branches import require_one_branch
from .proof.green import green_bound
from .setting import REALS, real_number


@thread_safe
class Approximation(ModuleElement):
    """
    A short formula for a solution on an interval, with a proven error bound.

    Approximations of a homogeneous equation can be added and multiplied by fractions.

    EXAMPLES::

        sage: A = approximate("y'' + (x^3 + x + 1) y = 0", "y(0) = 1, y'(0) = 0", (0, 1)); A
        1 - 0.500...*x^2 ... (error <= ...e-7*max(1, |y|) on [0, 1])
        sage: A(0.5)
        0.85641...
    """

    def __init__(
        self, parent: Any, formula: Formula, solution: Solution, accuracy: Accuracy | None = None
    ) -> None:
        ModuleElement.__init__(self, parent)
        self._formula, self._solution = formula, solution
        self._accuracy = accuracy or Accuracy(solution, parent._setting, formula.expression)

    @staticmethod
    def _from_saved(parent: Any, formula: tuple[Any, ...], solution: Any, is_exact: bool) -> Any:
        accuracy = Accuracy(solution, parent._setting, formula[0], is_exact)
        return parent.element_class(parent, Formula(*formula), solution, accuracy)

    def __reduce__(self) -> tuple[Any, ...]:
        formula = (self.expression(), self._formula.text, self._formula.latex)
        return saved(Approximation, self.parent(), formula, self._solution, self.is_exact())

    def _repr_(self) -> str:
        low, high = self.parent().interval()
        bound = f"error <= {rounded_up(self.error_bound())}*max(1, |y|)"
        quality = "exact" if self.is_exact() else bound
        return f"{self._formula.text} ({quality} on [{low}, {high}])"

    def _latex_(self) -> str:
        low, high = map(latex, self.parent().interval())
        bound = latex(RealField(14)(rounded_up(self.error_bound())))
        quality = (
            r"\text{exact}" if self.is_exact() else rf"\text{{error}} \le {bound} \max(1, |y|)"
        )
        return rf"{self._formula.latex} \quad ({quality} \text{{ on }} [{low}, {high}])"

    def _symbolic_(self, ring: Any) -> Expression:
        return self.expression()

    def _richcmp_(self, other: Any, operation: int) -> Any:
        if operation not in (op_EQ, op_NE):
            return NotImplemented
        same = is_zero(self.expression() - other.expression()) and self._solution == other._solution
        return same == (operation == op_EQ)

    __hash__ = None  # type: ignore[assignment]

    def __bool__(self) -> bool:
        return not is_zero(self.expression()) or bool(self._solution)

    def _linear(self, expression: Expression, solution: Callable[[], Solution]) -> Any:
        if not self._solution.right_side().is_trivial_zero():
            raise TypeError("only approximations of a homogeneous equation form a vector space")
        return self.parent().element_class(self.parent(), Formula.of(expression), solution())

    def _add_(self, other: Any) -> Any:
        total = self.expression() + other.expression()
        return self._linear(total, lambda: self._solution + other._solution)

    def _lmul_(self, scalar: Any) -> Any:
        return self._linear(scalar * self.expression(), lambda: self._solution * scalar)

    def _neg_(self) -> Any:
        return self._lmul_(-1)

    def __call__(self, point: Any) -> Any:
        """
        The formula at a point. At a floating-point number it is rounded once, at the end.

        At a singular end where the formula is not defined, this is its limit.

        EXAMPLES::

            sage: approximate("y' = y", "y(0) = 1", (0, 1))(1/2)
            e^(1/2)
        """
        x = self.parent()._setting.x
        if isinstance(point, float | complex | RealNumber | RealDoubleElement | ComplexNumber):
            value = rounded_value(self.expression(), x, point)
            limit = self._limit(point) if value.is_NaN() else None
            return value if limit is None else rounded_value(limit, x, point)
        try:
            return substitute(self.expression(), {x: point})
        except (ValueError, ZeroDivisionError):
            if (limit := self._limit(point)) is None:
                raise ValueError(f"the formula has no finite value at {x} = {point}") from None
            return limit

    def _limit(self, point: Any) -> Expression | None:
        """The limit from inside, if the point is an end and there is one."""
        for end in self.parent()._setting.ends:
            if (end.point - point).is_trivial_zero():
                germ = expand_at(self.expression(), end.x, end.point, 1, end.side)
                if not any(has_no_limit(m, 0) for m in germ.without_hidden_zeros().terms):
                    return germ[ONE]
        return None

    def subs(self, values: Any = None, **named: Any) -> Expression:
        """
        The formula at a value of the variable. An approximation has no parameters.

        EXAMPLES::

            sage: dsolve("y'' = 0", "y(0) = 1, y'(0) = 2").approximate((0, 1)).subs(x=1/2)
            2
        """
        x, images = self.solution().variable(), read_images(values, named)
        point = images.pop(str(x), x)
        return substitute(parameter_map(images, (), x)(self.expression()), {x: point})

    def expression(self) -> Expression:
        """
        The formula. Its coefficients are exact: a decimal that is printed is that fraction.

        EXAMPLES::

            sage: approximate("y'' = x y", [0, 1, 0], (0, 1), 1e-2, closed_form=False).expression()
            17/100*x^3 + 1
        """
        return self._formula.expression

    def solution(self) -> Solution:
        """
        The true solution.

        EXAMPLES::

            sage: approximate("y' = y", "y(0) = 1", (0, 1)).solution()
            e^x
        """
        return self._solution

    def is_exact(self) -> bool:
        """
        Whether the formula is a closed form, proven to be the solution on the whole interval.

        EXAMPLES::

            sage: approximate("y' = y", "y(0) = 1", (0, 1)).is_exact()
            True
        """
        return self._accuracy.is_exact

    def error_bound(self, point: Any = None, method: str = "continuation") -> Any:
        """
        A proven bound, as a real number that is rounded up.

        With a point, it bounds ``|formula - y|`` there. Without, it bounds
        ``|formula - y| / max(1, |y|)`` on the whole interval.

        The default method compares the formula with the proven continuation of the solution, and
        is within a few percent of the true error. ``method="green"`` gives, at a point, the bound
        of Becken's theorems 7.1 and 7.2, which uses only the space's fundamental system.

        EXAMPLES::

            sage: S = ApproximationSpace("y'' = x y", (0, 1), terms=2, point=0)
            sage: A = S("y(0) = 1, y'(0) = 0")
            sage: A.error_bound(1/2)
            1.508...e-7
            sage: A.error_bound(1/2, method="green")
            1.629...e-6
        """
        if method not in ("continuation", "green"):
            raise ValueError(f"the method is 'continuation' or 'green', not {method!r}")
        if point is None:
            if method == "green":
                raise ValueError("the Green bound is for one point: give that point")
            return _number(self._accuracy.overall)
        setting, point = self.parent()._setting, real_number(point, "the point")
        if setting.position(point) == "outside":
            raise ValueError(f"{point} is outside the interval [{setting.low}, {setting.high}]")
        if method == "continuation" or self.is_exact():
            return _number(self._accuracy.at(point))
        return _number(self._green(point).bound)

    def _green(self, point: Expression) -> Any:
        setting, basis = self.parent()._setting, self.parent().basis()
        require_one_branch(self._solution, setting)
        return green_bound(basis, self.expression(), setting, self._conditions, point)

    @cached_property
    def _conditions(self) -> Conditions:
        return Conditions.of(self._solution, self.parent()._setting)

    def explain(self) -> Text:
        """
        What the formula is, and what is proven about it.

        EXAMPLES::

            sage: approximate("x y'' + y' + (x^2 + 1) y = 0", [1, 1, 0], (0, 1), 1e-3).explain()
            Equation: x*y'' + y' + (x^2 + 1)*y = 0 on [0, 1]
            Formula: ...
            x = 0 is a singular end, where the solution grows like log(x).
            Proven on the whole interval: |formula - y| <= ... * max(1, |y|).
            ...
        """
        space, size = self.parent(), leaf_count(self.expression())
        low, high = space.interval()
        lines = [
            f"Equation: {space._solutions._equation_text()} on [{low}, {high}]",
            f"Formula: {self._formula.text} ({size} leaves)",
        ]
        return Text("\n".join(lines + self._accuracy.explanation()))

    def plot(self, **options: Any) -> Any:
        """
        Two pictures: the formula, and its scaled error under the proven bound.

        The options go to the first one.

        EXAMPLES::

            sage: approximate("y'' + (x^3 + 1) y = 0", [0, 1, 0], (0, 2), 1e-3).plot()
            Graphics Array of size 2 x 1
        """
        return picture(self._accuracy, options)

    def to_numpy(self) -> Callable[[Any], Any]:
        """
        The formula as a function of NumPy arrays, with the error :meth:`export_bound`.

        EXAMPLES::

            sage: import numpy
            sage: approximate("y' = y", "y(0) = 1", (0, 1)).to_numpy()(numpy.array([0, 1]))
            array([1.        , 2.71828183])
        """
        try:
            return numpy_function(self._export, self)
        except UndecidedError:
            return numpy_function(None, self)

    def to_c(self, name: str = "approximation") -> str:
        """
        The formula as a C99 function, with the error :meth:`export_bound`.

        EXAMPLES::

            sage: print(approximate("y' = 2 x y", "y(0) = 1", (0, 1)).to_c("f"))
            #include <math.h>
            <BLANKLINE>
            /* |f(x) - y| <= ...e-15*max(1, |y|) on [0, 1], rounding included */
            double f(double x)
            {
                return exp(pow(x, 2.0));
            }
        """
        return c_function(self._export, name)

    def export_bound(self) -> RealNumber:
        """
        A proven bound of ``|result - y| / max(1, |y|)`` for :meth:`to_numpy` and :meth:`to_c`.

        It holds, rounding included, for each double of the interval at which no operation
        overflows, up to `10^{-300}` from a singular end. It assumes IEEE 754 arithmetic, and that
        the library's elementary functions, if any are called, are right to 4 units in the last
        place.

        EXAMPLES::

            sage: A = approximate("y'' + (x^3 + x + 1) y = 0", [0, 1, 0], (0, 1), 1e-4)
            sage: A.error_bound() < A.export_bound() < 1.002*A.error_bound()
            True
            sage: approximate("y' = y", "y(0) = 1", (0, 1)).export_bound() < 1e-14
            True
        """
        return _number(self._export.bound)

    @cached_property
    def _export(self) -> Export:
        return export(self._accuracy)


def _number(bound: RealBall) -> Any:
    if not bound < REALS(2) ** 2**29:
        return RealField(53)("inf")
    if bound.is_nonzero() and bound < REALS(2) ** -(2**29):
        bound = REALS(2) ** -(2**29)
    return RealField(53)(RealField(53, rnd="RNDU")(bound.upper()))
