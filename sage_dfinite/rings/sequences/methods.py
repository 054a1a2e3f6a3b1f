"""The methods of a series that concern the sequence of its coefficients."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from sage.rings.integer_ring import ZZ

from ...delegation import From
from ..series.nodes import Node
from .shapes import Constant, Operator
from .terms import Terms


def natural(value: object, what: str) -> int:
    """An argument that must be one of 0, 1, 2, ..."""
    if value not in ZZ or ZZ(value) < 0:
        raise ValueError(f"{what} must be a nonnegative integer, not {value}")
    return int(ZZ(value))


class SequenceMethods:
    """A part of :class:`~sage_dfinite.DefinableFunction`."""

    _node: Node
    parent: Callable[[], Any]
    annihilator: Callable[[], Operator]

    coefficient_asymptotics = From("rings.sequences.asymptotics")
    minimal_annihilator = From("rings.sequences.structure")
    is_algebraic = From("rings.sequences.structure")
    minimal_polynomial = From("rings.sequences.structure")

    @cached_property
    def _sequence(self) -> Terms:
        return Terms(self._node)

    def _d_finite(self, what: str) -> Terms:
        if not self._sequence.is_d_finite:
            raise ValueError(f"{what} needs a function that is known to be D-finite")
        return self._sequence

    def __getitem__(self, index: Any) -> Constant:
        """
        A Taylor coefficient, or a list of them for a slice.

        A far term of a D-finite function is computed without keeping those before it. The limit
        is `10^8` for a rational function, `10^7` for a recurrence of order up to 10, 300,000 for
        a longer one, and 20,000 for all other functions.

        EXAMPLES::

            sage: DDFiniteRing(QQ)(exp(exp(x) - 1))[10]*factorial(10)
            115975
            sage: DFiniteRing(QQ)(1/(1 - x - x^2))[10^6] == fibonacci(10^6 + 1)
            True
        """
        constant = self.parent()._constant
        if not isinstance(index, slice):
            return constant(
                self._sequence.term(natural(index, "the index of a Taylor coefficient"))
            )
        if index.stop is None:
            raise ValueError("a slice of Taylor coefficients needs an end")
        start, stop = natural(index.start or 0, "the start"), natural(index.stop, "the end")
        return [constant(c) for c in self._sequence.terms(range(start, stop, index.step or 1))]

    # Without this, Python would iterate through __getitem__ for ever.
    __iter__ = None

    def recurrence(self) -> Operator:
        r"""
        An operator `\sum p_k(n) S_n^k` such that `\sum p_k(n) f[n + k] = 0` for every `n`.

        Terms of negative index count as 0.

        EXAMPLES::

            sage: DFiniteRing(QQ)(1/sqrt(1 - 4*x)).recurrence()
            (n + 1)*Sn - 4*n - 2
        """
        self._d_finite("a recurrence")
        found = self.annihilator().recurrence()
        return -found if str(found.leading_coefficient()).startswith("-") else found
