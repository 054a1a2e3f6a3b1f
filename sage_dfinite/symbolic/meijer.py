"""Meijer's function and the parabolic cylinder function, as symbolic functions of Sage."""

from typing import Any

from sage.misc.latex import latex
from sage.symbolic.expression import Expression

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

    def _tderivative_(self, *arguments: Any, diff_param: Expression) -> Expression:
        # Sage's chain rule takes a list for something that varies.
        rows, z = [entries_of(row) for row in arguments[:4]], arguments[4]
        if any(c.has(diff_param) for row in rows for c in row):
            raise NotImplementedError("meijer_G has no derivative in its parameters")
        return self._derivative_(*rows, z, diff_param=4) * z.derivative(diff_param)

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


meijer_G = MeijerG("meijer_G", 5)
parabolic_cylinder_D = ParabolicCylinderD(
    "parabolic_cylinder_D", 2, conversions={"mathematica": "ParabolicCylinderD"}
)
