r"""
Proven bounds for a formula on a whole half-line `[X, \infty)`.

A formula becomes a quotient of sums of terms: an exact constant, times a :class:`Scale` such as
`x^2 e^{-x}`, times bounded factors such as `\cos x` or the remainder of a Taylor polynomial. Terms
cancel exactly, so `x^2 (1 - \tanh x)` is seen to be small. Divided by the largest scale, each term
is bounded by its value at `X`.
"""

from .scales import UNIT, Scale
from .sums import Stretch, Tail
from .translation import tail_of

__all__ = ["UNIT", "Scale", "Stretch", "Tail", "tail_of"]
