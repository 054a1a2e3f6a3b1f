"""The power series solutions of a linear equation, as in section 5 of [JP2017]_."""

from math import factorial, perm
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from ..function import all_substituted
from ..operators.substitutions import read_images
from ..saving import saved
from ..threads import thread_safe
from .algebra.initial_values import Equation
from .conversion.printing import Printer
from .series.nodes import ZERO
from .series.saving import from_data, to_data
from .series.scalars import first_nonzero


@thread_safe
class SeriesSolutionSpace(SageObject):
    """
    The power series that solve a homogeneous linear equation.

    EXAMPLES::

        sage: V = DFiniteRing(QQ).solution_space([x, 1, x]); V
        Power series solutions of x*y'' + y' + x*y = 0
        sage: DFiniteRing(QQ)(bessel_J(0, x)) in V
        True
    """

    def __init__(self, ring: Any, equation: Equation) -> None:
        self._ring, self._equation = ring, equation

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(SeriesSolutionSpace, self._ring, [*map(to_data, self._equation.coefficients)])

    @staticmethod
    def _from_saved(ring: Any, data: list[Any]) -> "SeriesSolutionSpace":
        return SeriesSolutionSpace(ring, Equation([*map(from_data, data)]))

    def _text(self, as_latex: bool) -> str:
        printer = Printer(self._ring.symbol(), as_latex)
        return printer.with_definitions(printer.equation(self._equation.coefficients, ZERO, "y"))

    def _repr_(self) -> str:
        return f"Power series solutions of {self._text(False)}"

    def _latex_(self) -> str:
        return rf"\left\{{y : {self._text(True)}\right\}}"

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, SeriesSolutionSpace)
            and self.dimension() == other.dimension()
            and all(f in other for f in self.basis())
        )

    def __hash__(self) -> int:
        return hash(tuple(self.needed_values()))

    def __contains__(self, f: Any) -> bool:
        f, ring = self._ring(f) if not hasattr(f, "_node") else f, self._ring
        return not sum(
            ring._holding(a) * f.derivative(i) for i, a in enumerate(self._equation.coefficients)
        )

    def subs(self, values: Any = None, **named: Any) -> "SeriesSolutionSpace":
        """
        The space for given values of parameters. Its dimension may be another.

        EXAMPLES::

            sage: DFiniteRing(SR).solution_space("x y' = a y").subs(a=3).needed_values()
            [3]
        """
        old = [self._ring._holding(a) for a in self._equation.coefficients]
        new = all_substituted(old, read_images(values, named))
        return self._ring._at_depth(self._ring.depth(), new[0].parent().constants()).solution_space(
            new
        )

    def needed_values(self) -> list[int]:
        """
        The orders `k` for which the values `f^{(k)}(0)` are free, and determine a solution.

        EXAMPLES::

            sage: DFiniteRing(QQ).solution_space("x y' = 5 y").needed_values()
            [5]
        """
        return list(self._equation.needed)

    def dimension(self) -> int:
        """
        The dimension over the constants; below the order if some solutions are no power series.

        EXAMPLES::

            sage: DFiniteRing(QQ).solution_space([x, 1, x]).dimension()
            1
        """
        return len(self._equation.needed)

    def basis(self) -> list[Any]:
        """
        The solutions for which one of the needed values is 1 and the others are 0.

        EXAMPLES::

            sage: V = DDFiniteRing(QQ).solution_space([0, -2*sin(x), cos(x)])
            sage: [f.series(4) for f in V.basis()]
            [1 + O(x^4), x + 1/3*x^3 + O(x^4)]
        """
        needed = self._equation.needed
        choices = ({k: QQ(k == chosen) / factorial(k) for k in needed} for chosen in needed)
        return [self._ring._holding(self._equation.solution(terms)) for terms in choices]

    def recursion_matrix(self, last_row: int | None = None) -> Any:
        r"""
        The matrix whose row `n` gives the coefficient of `x^n` in `L f` from those of `f`.

        A power of `x` that divides all coefficients is taken out first. By default there are as
        many rows as it takes for the kernel to have the dimension of the space.

        EXAMPLES::

            sage: DFiniteRing(QQ).solution_space([x, 1, x]).recursion_matrix()
            [0 1 0 0]
            [1 0 4 0]
            [0 1 0 9]
        """
        coefficients, recursion = self._equation.coefficients, self._equation.recursion
        starts = (first_nonzero(a.series(recursion.leading_valuation + 1)) for a in coefficients)
        common = min(v for v in starts if v is not None)
        reach = common - recursion.shift
        if last_row is None:
            last_row = max(recursion.order, recursion.needed - 1 - reach)

        def entry(n: int, k: int) -> Any:
            return sum(
                perm(k, i) * self._ring._constant(a.coefficient(n + common - k + i))
                for i, a in enumerate(coefficients)
                if n - k + i >= 0
            )

        rows = [[entry(n, k) for k in range(last_row + reach + 1)] for n in range(last_row + 1)]
        return matrix(self._ring.constants(), rows)
