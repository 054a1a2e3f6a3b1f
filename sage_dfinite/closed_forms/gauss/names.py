r"""
Two independent solutions of Gauss's equation, under the names that people use.

With the differences `\alpha_0, \alpha_1, \alpha_2` at `z = 0, 1, \infty`, put `c = 1 - \alpha_0`
and `a, b = (1 - \alpha_0 - \alpha_1 \mp \alpha_2)/2`. Up to a factor that is common to all
solutions, each choice of signs gives a solution

.. MATH::

    P_0^{-\alpha_0/2} P_1^{-\alpha_1/2} P_2^{(\alpha_0 + \alpha_1 - 1)/2}\,{}_2F_1(a, b; c; z).

The two signs of `\alpha_0` give a basis, unless it is an integer. Then one solution has a
logarithm, and the series at `z = 1` takes its place: the two are independent if the equation is
irreducible. Equal differences give Legendre's functions, and three zeros the elliptic integral.
"""

from collections.abc import Callable, Iterator
from functools import cache, cached_property
from itertools import permutations
from typing import Any, NamedTuple

from sage.functions.hyperbolic import cosh, sinh
from sage.functions.hypergeometric import hypergeometric
from sage.functions.orthogonal_polys import gen_legendre_P, gen_legendre_Q, legendre_P, legendre_Q
from sage.functions.special import elliptic_ec, elliptic_kc
from sage.functions.trig import arccos, cos, sin
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression

from ...constants import flat_ring, to_symbolic
from ...constants.ratios import Ratio
from ...symbolic import leaf_count
from ...symbolic.integration.complex_parts import I, is_visibly_complex, rational_value
from ...symbolic.trees import call
from .covers import Cover

_HALF = QQ((1, 2))


class Branch(NamedTuple):
    """
    The ``function`` times the three polynomials of the cover, raised to the ``powers``.

    ``slope()`` is (s, t, g) if the function has the derivative ``s*function + t*g`` in x.
    """

    powers: tuple[Any, ...]
    function: Expression
    slope: Callable[[], tuple[Ratio, Ratio, Expression]] | None = None


class Pair(NamedTuple):
    """
    Two solutions, each in one or more equal ways, expanded around the zeros of ``centre``.

    They are independent unless an expression in ``degenerate`` vanishes.
    """

    solutions: tuple[list[Branch], ...]
    centre: Any
    argument: Expression
    explanation: str
    degenerate: tuple[Expression, ...] = ()


def named_pairs(cover: Cover, with_slopes: bool = False, every: bool = False) -> list[Pair]:
    """
    The bases to choose from, under the most special name that applies; or ``every`` series.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.covers import Cover
        sage: from sage_dfinite.local.differences import Difference
        sage: from sage_dfinite.closed_forms.gauss.names import named_pairs
        sage: t = polygen(QQ)
        sage: [pair] = named_pairs(Cover((t, 1 - t, -t^0), (Difference.of(QQ(0)),) * 3))
        sage: [ways[0].function for ways in pair.solutions]
        [elliptic_kc(x), elliptic_kc(-x + 1)]
    """
    flat = flat_ring(cover.polynomials[0].base_ring(), cover.polynomials[0].variable_name())
    forms = [Ratio.of(p, flat) for p in cover.polynomials]
    argument = cache(lambda i, k: _short(-forms[i] / forms[k]))
    differences = [d.value for d in cover.differences]
    if any(value is None for value in differences):
        differences = [d.expression() for d in cover.differences]
    views = [_View(cover, order, forms, differences, argument) for order in permutations(range(3))]
    views.sort(key=lambda view: _cost(view.argument()))
    if all(d.rational == 0 for d in cover.differences):
        return [view.elliptic() for view in (views if every else views[:1])]
    symmetric = [view for view in views if view.squares[0] == view.squares[1]]
    if symmetric and not with_slopes and not every:
        view = min(symmetric, key=lambda view: _cost(view.cosine))
        if view.squares[0] == _HALF**2:
            return [view.chebyshev()]
        is_classical = cover.degree() == 1 and not view.squares[0]
        if is_classical or _cost(view.cosine) <= _cost(views[0].argument()):
            return [view.legendre()]
    return [view.gauss() for view in [view for view in views if every or view.is_real()] or views]


def _cost(expression: Expression) -> tuple[int, int, int]:
    text = str(expression)
    return leaf_count(expression), text.count("-"), len(text)


def _short(f: Ratio) -> Expression:
    fraction = f.fraction()
    return min(to_symbolic(fraction), to_symbolic(fraction, factored=True), key=_cost)


def _parameter(value: Any) -> Expression:
    return to_symbolic(value).expand()


def _sorted(parameters: list[Any]) -> list[Expression]:
    return sorted(
        map(_parameter, parameters), key=lambda e: (rational_value(e) or 0, str(e).lstrip("-"))
    )


class _View:
    """The cover with its three points in the given order."""

    def __init__(
        self,
        cover: Cover,
        order: tuple[int, ...],
        forms: list[Ratio],
        values: list[Any],
        argument: Callable[[int, int], Expression],
    ) -> None:
        self._order, self._argument = order, argument
        self._polynomials = [cover.polynomials[k] for k in order]
        self._differences = [cover.differences[k] for k in order]
        self._forms, self._values = [forms[k] for k in order], [values[k] for k in order]
        self.squares = [d.square for d in self._differences]

    def argument(self, point: int = 0) -> Expression:
        """z, or 1 - z for the point 1."""
        return self._argument(self._order[point], self._order[2])

    @cached_property
    def cosine(self) -> Expression:
        """1 - 2z."""
        p, q, r = self._forms
        return _short((p - q) / r)

    def is_real(self) -> bool:
        """Whether the powers in front of the series are real."""
        return not any(is_visibly_complex(to_symbolic(value)) for value in self._values[:2])

    def _branch(self, powers: tuple[Any, ...], function: Expression, slope: Any = None) -> Branch:
        return Branch(tuple(powers[self._order.index(k)] for k in range(3)), function, slope)

    def _in_cosine(self, powers: tuple[Any, ...], functions: list[Expression], text: str) -> Pair:
        solutions = tuple([self._branch(powers, function)] for function in functions)
        return Pair(solutions, self._polynomials[0] - self._polynomials[1], self.cosine, text)

    def elliptic(self) -> Pair:
        def branch(point: int) -> Branch:
            m, parameter = -self._forms[point] / self._forms[2], self.argument(point)
            rate = m.logarithmic_derivative() / 2
            slope = -rate, rate / (1 - m), call(elliptic_ec, parameter)
            return self._branch((0, 0, -_HALF), call(elliptic_kc, parameter), lambda: slope)

        z = self.argument()
        text = f"The solutions are complete elliptic integrals of the parameters m = {z} and 1 - m."
        return Pair(([branch(0)], [branch(1)]), self._polynomials[0], z, text)

    def chebyshev(self) -> Pair:
        n, z = _parameter(self._values[2] / 2), self.cosine
        n = min(n, -n, key=_cost)
        waves, rate = ((cos, sin), n) if is_visibly_complex(n / I) else ((cosh, sinh), n / I)
        text = (
            f"This is Chebyshev's equation of degree n = {n} in z = {z}; for an integer n, "
            "cos(n*arccos(z)) is the Chebyshev polynomial T_n(z)."
        )
        functions = [wave(rate * arccos(z)) for wave in waves]
        pair = self._in_cosine((-_HALF / 2, -_HALF / 2, 0), functions, text)
        return pair._replace(degenerate=(n,))

    def legendre(self) -> Pair:
        m = min((_parameter(sign * self._values[0]) for sign in (1, -1)), key=_cost)
        n = min((_parameter((sign * self._values[2] - 1) / 2) for sign in (1, -1)), key=_cost)
        z = self.cosine
        text = f"This is Legendre's equation of degree n = {n} and order m = {m} in z = {z}."
        if m.is_trivial_zero():
            functions = [call(legendre_P, n, z), call(legendre_Q, n, z)]
            if n.variables():
                text += " For an integer n >= 0, legendre_P(n, z) is Legendre's polynomial."
        elif m.variables() or n.variables():
            functions = [call(gen_legendre_P, n, m, z), call(gen_legendre_Q, n, m, z)]
            text += (
                " The basis may fail where n + m or n - m is a negative integer. Where n - m is an"
                " integer k >= 0, (1 - z^2)^(m/2) times Gegenbauer's polynomial C_k^(m + 1/2)(z)"
                " solves Legendre's equation."
            )
        else:
            # Sage cannot plot its second associated function.
            functions = [call(gen_legendre_P, n, m, sign * z) for sign in (1, -1)]
        return self._in_cosine((0, 0, -_HALF), functions, text)

    def gauss(self) -> Pair:
        is_logarithmic = self._differences[0].is_integer()
        second = self._series(1, -1) if is_logarithmic else self._series(0, 1)
        z, values = self.argument(), [_parameter(value) for value in self._values]
        text = (
            f"This is Gauss's equation in z = {z}, with the exponent differences "
            f"{', '.join(map(str, values))} at z = 0, 1, oo."
        )
        if any(value.variables() for value in values):
            text += (
                " For an integer k >= 0, 2F1(-k, b; c; z) is a multiple of Jacobi's polynomial"
                " P_k^(c - 1, b - k - c)(1 - 2*z)."
            )
        degenerate = (sin(pi * values[is_logarithmic], hold=True),)
        solutions = list(self._series(0, -1)), list(second)
        return Pair(solutions, self._polynomials[0], z, text, degenerate)

    def _series(self, point: int, sign: int) -> Iterator[Branch]:
        """A series at 0 or 1, and Euler's transform of it."""
        here, other = sign * self._values[point], self._values[1 - point]
        for opposite in (other, -other):
            yield self._one_series(point, here, opposite)

    def _one_series(self, point: int, here: Any, opposite: Any) -> Branch:
        a, b = ((1 - here - opposite + sign * self._values[2]) / 2 for sign in (-1, 1))

        def series(shift: int) -> Expression:
            upper, lower = _sorted([a + shift, b + shift]), [_parameter(1 - here + shift)]
            return call(hypergeometric, upper, lower, self.argument(point))

        def slope() -> tuple[Ratio, Ratio, Expression]:
            speed = (-self._forms[point] / self._forms[2]).derivative()
            return speed * 0, speed * (a * b / (1 - here)), series(1)

        powers = [-here / 2, -opposite / 2]
        last = (here + opposite - 1) / 2
        return self._branch((powers[point], powers[1 - point], last), series(0), slope)
