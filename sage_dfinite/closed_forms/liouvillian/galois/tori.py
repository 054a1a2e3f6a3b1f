r"""
The dimension of the diagonal group of some hyperexponential functions.

It is their number, less that of the independent products of powers that are algebraic. The
function `\exp \int r` is algebraic exactly if `r` has no polynomial part, only simple poles, and
rational residues. These conditions are linear over the rationals.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

from sage.arith.functions import lcm
from sage.matrix.constructor import matrix
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from ....constants import ParameterExtension, factor_polynomial, parameters
from ....constants.recognition import common_number_field

Constant: TypeAlias = Any
Fraction: TypeAlias = Any


def torus_rank(rates: Sequence[Fraction]) -> int:
    """The rank, for functions with these logarithmic derivatives in one field `K(x)`."""
    bottom = lcm([rate.denominator() for rate in rates]).monic()
    factors = [p for p, _ in factor_polynomial(bottom)] if bottom.degree() else []
    # The rates of algebraic functions are the rational combinations of the p'/p.
    algebraic = [p.derivative() * (bottom // p) for p in factors]
    tops = [bottom.parent()(rate * bottom) for rate in rates] + algebraic
    length = max(p.degree() for p in tops) + 1
    rows = [row for k in range(length) for row in _rational_rows([p[k] for p in tops])]
    return int(matrix(QQ, len(rows), len(tops), rows).rank()) - len(algebraic)


def _rational_rows(constants: list[Constant]) -> list[list[Constant]]:
    """Rows of rational numbers whose columns have the same rational relations as the constants."""
    K = constants[0].parent()
    if K is QQ:
        return [constants]
    if K is QQbar:
        return _rational_rows(common_number_field(constants)[1])
    if parameters(K) and not isinstance(K, ParameterExtension):
        bottom = lcm([c.denominator() for c in constants])
        tops = [K.ring()(c * bottom).dict() for c in constants]
        keys, zero = {key for top in tops for key in top}, K.base_ring().zero()
        rows = [[top.get(key, zero) for top in tops] for key in keys]
    else:
        rows = [list(row) for row in zip(*(c.list() for c in constants), strict=True)]
    return [rational for row in rows for rational in _rational_rows(row)]
