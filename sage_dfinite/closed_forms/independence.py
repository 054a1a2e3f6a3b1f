"""Linear independence of closed forms, proven by a Wronskian whose ball excludes zero."""

from collections.abc import Sequence
from contextlib import suppress

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ..errors import UndecidedError
from ..numerics.arithmetic.elimination import echelon
from ..symbolic import derivative, to_ball


def independent_subset(expressions: Sequence[Expression], x: Expression) -> list[Expression]:
    """
    Those expressions that are proven independent of the ones kept before them.

    Parameters are generic. Expressions without a ball value, such as held integrals, are dropped.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.independence import independent_subset
        sage: independent_subset([cosh(x), sinh(x), exp(x), x], x)
        [cosh(x), sinh(x), x]
    """
    balls = ComplexBallField(256)
    symbols = sorted({str(s): s for y in expressions for s in y.variables()}.items())
    point = {s: balls(QQ((3 * k * k + 5, 7 * k + 17))) for k, (_, s) in enumerate(symbols)}
    point[x] = balls(QQ((11, 29)), QQ((1, 13)))
    kept, columns = [], []
    for y in expressions:
        with suppress(UndecidedError):
            columns.append([to_ball(d, balls, point) for d in jet(y, x, len(expressions))])
            kept.append(y)
    return [kept[k] for k in echelon(zip(*columns, strict=True))]


def jet(y: Expression, x: Expression, length: int) -> list[Expression]:
    """
    The first ``length`` derivatives, starting with ``y`` itself.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.independence import jet
        sage: jet(x^2, x, 3)
        [x^2, 2*x, 2]
    """
    derivatives = [y]
    while len(derivatives) < length:
        derivatives.append(derivative(derivatives[-1], x))
    return derivatives[:length]
