r"""
Coordinates for the solutions near one point, ordinary or regular singular.

With `\theta = t\,d/dt`, the equation reads `\sum_j t^j Q_j(\theta) y = f`. A root `e` of `Q_0` of
multiplicity `m` gives the *initial monomials* `t^e \log(t)^k/k!` for `k < m`. Their coefficients in
a solution are free, and Frobenius' recurrence finds all others. They are the solution's
*coordinates*: at an ordinary point, its first Taylor coefficients.

The recurrence here runs on symbolic constants, so that it serves for right-hand sides, for
coefficients such as `\cos x` and for points such as `\pi`.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import zip_longest
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..constants import factor_polynomial, from_symbolic, symbolic_roots
from ..errors import IrregularPoint, UndecidedError
from ..symbolic import is_zero
from ..symbolic.germs.expansion import expand_at
from ..symbolic.germs.germ import Germ, Monomial
from ..symbolic.trees import expanded, is_rational

_LONGEST_ZERO = 1024


class Frame:
    """The solutions of ``sum(coefficients[k] * y^(k)) = right_side`` near ``x = point``."""

    def __init__(
        self, coefficients: Sequence[Expression], right_side: Expression, x: Expression, point: Any
    ) -> None:
        self._coefficients, self._right_side = coefficients, right_side
        self._x, self.point = x, SR(point)
        self._order = len(coefficients) - 1
        self._offset = self._leading_degree() - self._order
        self._indicial = self._theta_form(1).get(QQ.zero(), [1])

    def _leading_degree(self) -> Any:
        terms = 1
        while terms <= _LONGEST_ZERO:
            germ = expand_at(self._coefficients[-1], self._x, self.point, terms)
            if (germ := germ.without_hidden_zeros()).terms:
                return germ.valuation()
            terms *= 2
        raise UndecidedError(f"cannot find the order of the leading coefficient at {self.point}")

    def _theta_form(self, length: Any) -> dict[Any, list[Any]]:
        """The coefficients of each `Q_j` with ``j < length``."""
        form: dict[Any, list[Any]] = defaultdict(lambda: [0] * (self._order + 1))
        falling = ZZ["theta"].one()
        for k, coefficient in enumerate(self._coefficients):
            start = self._offset + k
            germ = expand_at(coefficient, self._x, self.point, start + length)
            for monomial, c in germ.without_hidden_zeros(below=start).terms.items():
                if monomial.log or monomial.shift or monomial.degree < start:
                    raise IrregularPoint(
                        f"{self._x} = {self.point} is an irregular singular point: use "
                        "another point, or local_basis() of the operator for formal solutions"
                    )
                for power, factor in enumerate(falling):
                    form[monomial.degree - start][power] += _plain(c) * factor
            falling *= falling.parent().gen() - k
        return dict(form)

    @cached_property
    def monomials(self) -> list[Monomial]:
        """The initial monomials."""
        taylor = [Monomial(QQ(k)) for k in range(self._order)]
        if all(is_zero(_taylor_shift(self._indicial, k)[0]) for k in range(self._order)):
            return taylor
        x = self._x
        converted = from_symbolic([sum(c * x**k for k, c in enumerate(self._indicial))], x)
        if converted is None:
            raise UndecidedError(f"cannot find the exponents at {x} = {self.point}")
        return [
            Monomial.of(root, k)
            for factor, multiplicity in factor_polynomial(converted[0].numerator())
            for root in symbolic_roots(factor)
            for k in range(multiplicity)
        ]

    @cached_property
    def _multiplicities(self) -> Counter[Monomial]:
        return Counter(monomial._replace(log=0) for monomial in self.monomials)

    def has_symbolic_exponents(self) -> bool:
        """Whether an exponent depends on a parameter."""
        return any(m.shift.value.variables() for m in self.monomials)

    def germs(self, order: Any, skipped: Sequence[bool] = ()) -> list[Germ]:
        """
        The basis with unit coordinates, then the particular solution with zero coordinates.

        The ``skipped`` members of the basis are left empty.
        """
        forcing = expand_at(self._right_side, self._x, self.point, order + self._offset)
        forcing = Germ([(Monomial(-self._offset), 1)]) * forcing
        lowest = min([forcing.valuation(), *(m.degree for m in self.monomials)])
        form = self._theta_form(max(order - lowest, 1))
        basis = [
            Germ() if is_skipped else self._solve(form, Germ(), start, order)
            for start, is_skipped in zip_longest(self.monomials, skipped)
        ]
        return [*basis, self._solve(form, forcing, None, order)]

    def _solve(
        self, form: dict[Any, list[Any]], forcing: Germ, start: Monomial | None, order: Any
    ) -> Germ:
        # Each power of t waits with what Q_0 must make of its coefficients, by power of log(t).
        waiting: dict[Monomial, dict[int, Any]] = {}
        queue: list[tuple[Any, str, Monomial]] = []

        def target(power: Monomial) -> dict[int, Any]:
            if power not in waiting:
                waiting[power] = defaultdict(int)
                heappush(queue, (power.degree, power.shift.text, power))
            return waiting[power]

        for monomial, c in forcing.terms.items():
            target(monomial._replace(log=0))[monomial.log] += _plain(c)
        if start is not None:
            target(start._replace(log=0))
        terms = []
        while queue and queue[0][0] < order:
            power = heappop(queue)[2]
            free = {start.log: 1} if start is not None and start._replace(log=0) == power else {}
            found = self._step(power, waiting.pop(power), free)
            terms += [(power._replace(log=k), c) for k, c in found.items()]
            for j, polynomial in form.items():
                if j and found and power.degree + j < order:
                    image = target(power._replace(degree=power.degree + j))
                    shifted = _taylor_shift(polynomial, _exponent(power), max(found))
                    for k, c in found.items():
                        for m, q in enumerate(shifted[: k + 1]):
                            if not _vanishes(q, Expression.is_trivial_zero):
                                image[k - m] -= q * c
        return Germ(terms, order)

    def _step(self, power: Monomial, image: dict[int, Any], free: dict[int, Any]) -> dict[int, Any]:
        q = _taylor_shift(self._indicial, _exponent(power), self._order)
        multiplicity = self._multiplicities[power]
        if _vanishes(q[multiplicity], is_zero):
            raise UndecidedError(f"cannot compare the exponents at {self._x} = {self.point}")
        found = dict(free)
        for k in range(max(image, default=-1), -1, -1):
            known = sum(q[m] * found.get(k + m, 0) for m in range(multiplicity + 1, len(q)))
            found[k + multiplicity] = _plain((image.get(k, 0) - known) / q[multiplicity])
        return {k: c for k, c in found.items() if not _vanishes(c, Expression.is_trivial_zero)}


def _taylor_shift(polynomial: Sequence[Any], point: Any, last: int = 0) -> list[Any]:
    """The Taylor coefficients of the polynomial at the point, up to the index ``last``."""
    rest, taylor = list(polynomial), []
    for _ in range(last + 1):
        # Each pass of Horner's rule leaves one more coefficient at the front.
        for k in range(len(rest) - 2, -1, -1):
            rest[k] += rest[k + 1] * point
        taylor.append(_plain(rest.pop(0) if rest else 0))
    return taylor


def _exponent(power: Monomial) -> Any:
    return _plain(power.exponent()) if power.shift else power.degree


def _vanishes(constant: Any, test: Callable[[Expression], bool]) -> bool:
    return test(constant) if isinstance(constant, Expression) else not constant


def _plain(constant: Any) -> Any:
    """A rational number if possible, for speed; else an expression that does not nest."""
    if not isinstance(constant, Expression):
        return QQ(constant)
    constant = expanded(constant)
    return QQ(constant.pyobject()) if is_rational(constant) else constant
