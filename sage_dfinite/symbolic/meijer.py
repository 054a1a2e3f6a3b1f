"""Meijer's function and the parabolic cylinder function, as symbolic functions of Sage."""

import copyreg
from typing import Any

from sage.misc.latex import latex
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from ..saving import is_compound_formula, saved_formula
from .recorded_function import RecordedFunction


class MeijerG(RecordedFunction):
    r"""
    Meijer's function ``meijer_G(a_first, a_rest, b_first, b_rest, z)``, with four lists.

    It is `G^{m,n}_{p,q}` of DLMF 16.17, where ``a_first`` has `n` entries and ``b_first`` has `m`.
    Its cut is `z < 0`. If `p = q \ge m + n`, it also jumps across the unit circle.

    EXAMPLES::

        sage: G = meijer_G([], [], [0, 0], [], x)
        sage: G(x=1).n(digits=10), (2*bessel_K(0, 2)).n(digits=10)
        (0.2277877455, 0.2277877455)
        sage: G.diff(x)
        -meijer_G((), (), (1, 0), (), x)/x
        sage: latex(G)
        G^{2,0}_{0,2}\left(x \,\middle|\, \begin{matrix} - \\ 0, 0 \end{matrix}\right)
    """

    class EvaluationMethods:
        """Sage gives these methods to an expression with this outer function."""

        def _fast_callable_(self, *arguments: Any) -> Any:
            # Plots compile their function, and Sage's compiler knows no lists.
            *lists, z, builder = arguments
            rows = [entries_of(row) for row in lists]

            def value(z: Any, *flat: Any) -> Any:
                entries = iter(flat)
                return meijer_G(*([next(entries) for _ in row] for row in rows), z).n()

            return builder.call(value, z, *(c for row in rows for c in row))

    def _print_latex_(self, *arguments: Expression) -> str:
        a_first, a_rest, b_first, b_rest = (entries_of(row) for row in arguments[:4])
        a, b = a_first + a_rest, b_first + b_rest
        top, bottom = (", ".join(map(latex, row)) or "-" for row in (a, b))
        return (
            rf"G^{{{len(b_first)},{len(a_first)}}}_{{{len(a)},{len(b)}}}\left({latex(arguments[4])}"
            rf" \,\middle|\, \begin{{matrix}} {top} \\ {bottom} \end{{matrix}}\right)"
        )


def entries_of(row: Expression | list[Expression] | tuple[Expression, ...]) -> list[Expression]:
    """The parameters in one of the lists, which Sage hands over in several forms."""
    return row.operands() if isinstance(row, Expression) else list(row)


class ParabolicCylinderD(RecordedFunction):
    r"""
    The solution `D_\nu(z)` of `y'' + (\nu + 1/2 - z^2/4) y = 0` that decays as `z \to +\infty`.

    EXAMPLES::

        sage: parabolic_cylinder_D(1/3, x).diff(x)
        1/2*x*parabolic_cylinder_D(1/3, x) - parabolic_cylinder_D(4/3, x)
        sage: parabolic_cylinder_D(0, 2).n(digits=10)
        0.3678794412
    """

    def _print_latex_(self, nu: Expression, z: Expression) -> str:
        return rf"D_{{{latex(nu)}}}\left({latex(z)}\right)"


def _saved(formula: Expression) -> str | tuple[Any, ...]:
    """Sage's own format loads an empty list of parameters as another list, or crashes."""
    has_empty_list = is_compound_formula(formula) and formula.has(_EMPTY)
    return saved_formula(formula) if has_empty_list else formula.__reduce_ex__(2)


_EMPTY = SR._force_pyobject(())
meijer_G = MeijerG("meijer_G", 5)
parabolic_cylinder_D = ParabolicCylinderD(
    "parabolic_cylinder_D", 2, conversions={"mathematica": "ParabolicCylinderD"}
)

copyreg.pickle(Expression, _saved)
# Its own methods give an expression with this outer function a class of its own.
copyreg.pickle(type(BuiltinFunction.__call__(meijer_G, *[_EMPTY] * 4, 1, hold=True)), saved_formula)
