"""A linear equation, and what can be read off it without solving it."""

from collections.abc import Sequence
from functools import cached_property

from sage.symbolic.expression import Expression

from ..constants import to_symbolic
from ..local.frames import Frame
from ..operators import DifferentialOperator
from ..symbolic import is_solution, is_zero
from ..symbolic.pieces import has_switches
from ..symbolic.singular_arguments import is_entire
from ..symbolic.trees import ExpressionTable, head, subexpressions
from .formulas.branches import is_analytic, natural_side, simple_point

_ELEMENTARY_ORDER = 4
_ROUGH = "abs sgn heaviside unit_step dirac_delta floor ceil max min conjugate real_part imag_part"


def rough_function(formulas: Sequence[Expression], x: Expression) -> Expression | None:
    """A part of the formulas that is not analytic, if there is one."""
    nodes = (node for formula in formulas for node in subexpressions(formula))
    return next((n for n in nodes if head(n) in _ROUGH.split() and n.has(x)), None)


class Equation:
    """The equation ``operator(y) = right_side``."""

    # Whether the operator is found only when it is asked for, which may take very long.
    is_deferred = False

    def __init__(self, operator: DifferentialOperator, right_side: Expression) -> None:
        self.operator, self.right_side = operator, right_side
        self.x: Expression = operator.parent().symbol()
        self.order = int(operator.order())
        self.is_homogeneous = right_side.is_trivial_zero()
        self._frames = ExpressionTable()

    @cached_property
    def coefficients(self) -> list[Expression]:
        """The coefficients as expressions, lowest first."""
        return list(self.operator.symbolic_coefficients())

    @cached_property
    def parameters(self) -> list[Expression]:
        """The symbols other than the variable."""
        symbols = {str(s): s for e in [*self.coefficients, self.right_side] for s in e.variables()}
        return [symbols[name] for name in sorted(symbols) if name != str(self.x)]

    @cached_property
    def has_switches(self) -> bool:
        """Whether the equation has steps, impulses or pieces."""
        symbolic = [] if self.operator.has_rational_coefficients() else self.coefficients
        return has_switches([*symbolic, self.right_side], self.x)

    def is_solved_by(self, formula: Expression) -> bool:
        """Whether it is proven that the formula solves the equation."""
        return is_solution(self.coefficients, formula, self.x, self.right_side)

    def has_operator_of(self, other: "Equation") -> bool:
        """Whether the two equations have the same left side."""
        if self.operator is other.operator:
            return True
        pairs = zip(self.coefficients, other.coefficients, strict=True)
        is_comparable = (self.order, str(self.x)) == (other.order, str(other.x))
        return is_comparable and all(is_zero(a - b) for a, b in pairs)

    def is_like(self, other: "Equation") -> bool:
        """Whether the two equations are the same."""
        return self.has_operator_of(other) and is_zero(self.right_side - other.right_side)

    def is_elementary(self) -> bool:
        """Whether low order and constant coefficients make the search for closed forms short."""
        is_small = self.order <= _ELEMENTARY_ORDER
        return is_small and self.has_constant_coefficients() and self.has_entire_solutions()

    def has_constant_coefficients(self) -> bool:
        """Whether the left side is free of the variable."""
        return not any(c.has(self.x) for c in self.coefficients)

    def side_of(self, point: Expression) -> int:
        """The side of the point, 1 or -1, on which a closed form should hold."""
        return 1 if self.is_ordinary(point) else natural_side(self._functions, self.x, point)

    def has_entire_solutions(self) -> bool:
        """Whether the equation, made monic, is built of entire functions alone."""
        *lower, lead = self.cleared[0]
        return not lead.has(self.x) and all(map(self.is_entire, [*lower, self.cleared[1]]))

    def is_entire(self, formula: Expression) -> bool:
        """Whether the formula has no branch, so that no path can change its value."""
        return is_entire(formula, self.x)

    @cached_property
    def cleared(self) -> tuple[list[Expression], Expression]:
        """The equation without denominators on the left, which makes its recurrences short."""
        if not self.operator.has_rational_coefficients():
            return self.coefficients, self.right_side
        polynomials = self.operator.polynomial_coefficients()
        factor = to_symbolic(polynomials[-1] / self.operator.list()[-1])
        return [to_symbolic(p) for p in polynomials], factor * self.right_side

    @cached_property
    def _rough_function(self) -> Expression | None:
        symbolic = [] if self.operator.has_rational_coefficients() else self.coefficients
        return rough_function([*symbolic, self.right_side], self.x)

    def frame(self, point: Expression) -> Frame:
        """The local coordinates at a point."""
        if (rough := self._rough_function) is not None:
            raise ValueError(
                f"{rough} is not analytic, as this needs: work on one of the pieces(a, b), or "
                "solve where the equation has one analytic formula"
            )
        return self._frames.get(point) or self._frames.put(
            point, Frame(*self.cleared, self.x, point)
        )

    @cached_property
    def _functions(self) -> list[Expression]:
        """Expressions that are all analytic at the ordinary points."""
        coefficients, right_side = self.cleared
        return [1 / coefficients[-1], *coefficients, right_side]

    def is_ordinary(self, point: Expression) -> bool:
        """Whether the equation is seen to be analytic at the point, with nonzero leading term."""
        return all(is_analytic(f, self.x, point) for f in self._functions)

    def base_point(self, formulas: Sequence[Expression] = ()) -> Expression:
        """A simple ordinary point at which the formulas are analytic, and real if possible."""
        return simple_point([*self._functions, *formulas], self.x)
