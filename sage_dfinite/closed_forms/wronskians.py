"""The Wronskians of the standard pairs of special functions, which no expansion reveals."""

from collections.abc import Sequence
from itertools import product

from sage.symbolic.expression import Expression

from ..symbolic import derivative
from ..symbolic.records import record_of
from ..symbolic.trees import is_same_tree, multiplicands


def standard_wronskian(basis: Sequence[Expression], x: Expression) -> Expression | None:
    """
    The Wronskian of ``u*f(z)`` and ``u*g(z)`` for a standard pair f, g; else ``None``.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.wronskians import standard_wronskian
        sage: standard_wronskian([x*bessel_J(0, x^2), x*bessel_Y(0, x^2)], x)
        4*x/pi
    """
    if len(basis) != 2:
        return None
    for sign, (first, second) in ((1, basis), (-1, basis[::-1])):
        for f, g in product(multiplicands(first), multiplicands(second)):
            wronskian, u, v = _of_pair(f, g), first / f, second / g
            if wronskian is not None and not (u / v).has(x):
                return sign * u * v * derivative(f.operands()[-1], x) * wronskian
    return None


def _of_pair(f: Expression, g: Expression) -> Expression | None:
    record = record_of(g)
    if record is None or record.wronskian is None:
        return None
    partner, wronskian = record.wronskian
    is_pair = record_of(f) is record_of(partner) and all(
        map(is_same_tree, f.operands(), g.operands())
    )
    return wronskian(*g.operands()) if is_pair else None
