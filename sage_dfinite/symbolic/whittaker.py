r"""
Whittaker's functions, as symbolic functions of Sage.

They solve `w'' + (-1/4 + \kappa/z + (1/4 - \mu^2)/z^2) w = 0`. With `a = 1/2 + \mu - \kappa` and
`b = 1 + 2\mu`, they are `e^{-z/2} z^{\mu + 1/2}` times Kummer's `M(a, b, z)` and `U(a, b, z)`, on
the principal branch. Their records are in :mod:`~sage_dfinite.symbolic.functions.hypergeometric`.
"""

from sage.misc.latex import latex
from sage.symbolic.expression import Expression

from .recorded_function import RecordedFunction


class _Whittaker(RecordedFunction):
    """What the two functions share."""

    _letter: str

    def __init__(self) -> None:
        letter = self._letter
        conversions = {
            "maple": f"Whittaker{letter}",
            "mathematica": f"Whittaker{letter}",
            "fricas": f"whittaker{letter}",
        }
        super().__init__(f"whittaker_{letter}", 3, conversions=conversions)

    def _print_latex_(self, kappa: Expression, mu: Expression, z: Expression) -> str:
        return rf"{self._letter}_{{{latex(kappa)}, {latex(mu)}}}\left({latex(z)}\right)"


class WhittakerM(_Whittaker):
    r"""
    Whittaker's function `M_{\kappa, \mu}(z)`, undefined where `2\mu` is a negative integer.

    EXAMPLES::

        sage: whittaker_M(1, 1/3, x).diff(x)
        1/6*(3*(x - 2)*whittaker_M(1, 1/3, x) + 11*whittaker_M(2, 1/3, x))/x
        sage: whittaker_M(1, 1/3, 2).n(digits=10)
        0.4641539898
        sage: whittaker_M(1, 1/3, CBF(2)).real() > 0
        True
        sage: latex(whittaker_M(1, 2, x))
        M_{1, 2}\left(x\right)
    """

    _letter = "M"


class WhittakerW(_Whittaker):
    r"""
    Whittaker's function `W_{\kappa, \mu}(z)`, the solution that decays as `z \to +\infty`.

    EXAMPLES::

        sage: whittaker_W(1, 1/3, x).diff(x)
        1/2*((x - 2)*whittaker_W(1, 1/3, x) - 2*whittaker_W(2, 1/3, x))/x
        sage: whittaker_W(1, 1/2, 2.0)  # abs tol 1e-14
        0.735758882342885
    """

    _letter = "W"


whittaker_M = WhittakerM()
whittaker_W = WhittakerW()
