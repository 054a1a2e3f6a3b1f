"""
Algebraic numbers as they should print.

Exact work leaves a real algebraic number with a complex enclosure, and Sage prints it as
``0.38? + 0.?e-77*I``. That work changes the number in place, so an answer is cleaned last.
"""

from sage.rings.qqbar import AlgebraicNumber, QQbar
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from .integration.masks import rewritten
from .trees import subexpressions


def without_debris(formula: Expression) -> Expression:
    """
    The same formula, whose algebraic numbers show no part that is exactly zero.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.debris import without_debris
        sage: r = QQbar.zeta(7); f = SR(r + r^6)*x; f
        (1.246979603717467? + 0.?e-...*I)*x
        sage: without_debris(f)
        1.246979603717467?*x
    """
    if all(_cleaned(node) is None for node in subexpressions(formula)):
        return formula
    return rewritten(formula, _cleaned)


def _cleaned(node: Expression) -> Expression | None:
    number = node.pyobject() if node.is_numeric() else None
    if not isinstance(number, AlgebraicNumber) or "0.?" not in repr(number):
        return None
    if not number.imag():
        return SR(QQbar(number.real()))
    return None if number.real() else SR(QQbar(number.imag()) * QQbar.gen())
