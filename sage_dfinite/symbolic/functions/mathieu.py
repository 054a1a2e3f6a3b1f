"""The functions of Mathieu and of the parabolic cylinder (DLMF 28 and 12)."""

from functools import partial
from typing import Any

from sage.functions.log import exp
from sage.functions.orthogonal_polys import hermite
from sage.functions.trig import cos
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...delegation import From
from ..heun import mathieu_C, mathieu_C_prime, mathieu_S, mathieu_S_prime
from ..meijer import parabolic_cylinder_D
from ..records import UNBRANCHED, Function, register
from ..tower import Fraction, Translation, families
from ..trees import call, power
from .forms import root
from .heun import register_with_derivative

_jet = From("numerics.named", "mathieu_jet")


def _at_zero(value: int, a: Expression, q: Expression, z: Expression) -> Expression | None:
    return SR(value) if z.is_trivial_zero() else None


def _reduction(
    family: families.Family, order: int, c: Translation, a: Fraction, q: Fraction, z: Fraction
) -> Fraction:
    return c.special.state(family, [a, q], z)[order]


def _mathieu(function: Function, prime: Function, family: families.Family, **own: Any) -> None:
    is_odd = function is mathieu_S

    def facts(order: int) -> dict[str, Any]:
        return {
            "parity": 1 if order == is_odd else -1,
            "exact": partial(_at_zero, int(order == is_odd)),
            "reduction": partial(_reduction, family, order),
        }

    register_with_derivative(
        function,
        prime,
        lambda a, q, z: [a - 2 * q * call(cos, 2 * z), 0, 1],
        lambda a, q, z: _jet(a, q, is_odd, z),
        facts(0) | own,
        facts(1),
        arity=3,
        branching=UNBRANCHED,
        is_contiguous=True,
    )


_mathieu(mathieu_C, mathieu_C_prime, families.MATHIEU_C)
_mathieu(
    mathieu_S, mathieu_S_prime, families.MATHIEU_S, wronskian=(mathieu_C, lambda a, q, z: SR.one())
)

register(
    parabolic_cylinder_D,
    arity=2,
    spellings="cylinderd pcfd",
    branching=UNBRANCHED,
    derivative=lambda f, nu, z: z / 2 * f(nu, z) - f(nu + 1, z),
    equation=lambda nu, z: [4 * nu + 2 - z**2, 0, 4],
    definition=lambda nu, z: (
        power(2, -nu / 2) * call(exp, -(z**2) / 4) * call(hermite, nu, z / root(2))
    ),
    is_contiguous=True,
)
