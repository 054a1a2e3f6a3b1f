r"""
Points that no path may run through, although continuation would pass them.

A function such as `\sqrt{x^2}` or `\arctan(1/x)` is analytic on each side of a point, but the one
piece does not continue the other. Such a *kink* lies where arguments touch a branch point twice, or
have a pole. On the real line, an argument that crosses a cut makes one too, as in
`\arctan(\tan x)`. Off it, a path continues the functions analytically.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import combinations_with_replacement, pairwise
from operator import mul

from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import from_symbolic, to_symbolic
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...numerics.paths.vertices import locate, singular_points_between
from ...numerics.series.equation import Equation, equation_of
from ...operators.reading import differential_operator
from ...symbolic.cuts import avoids_cuts
from ...symbolic.cuts.lines import is_real
from ...symbolic.singular_arguments import jumping_arguments, singular_arguments
from ...symbolic.trees import head, subexpressions
from .sheets import branched_arguments

Guard = Callable[[Sequence[Number]], None]


def guard_of(formulas: Sequence[Expression], x: Expression) -> Guard:
    """A test that raises ``ValueError`` for a path with a kink of the formulas inside a segment."""
    kinks = [
        equation_of(differential_operator([1, polynomial], var=str(x)))
        for polynomial in _kinks(formulas, x)
        if polynomial.has(x)
    ]

    line = _RealLine(formulas, x)

    def guard(path: Sequence[Number]) -> None:
        for equation in kinks:
            _refuse(equation, path)
        if line.nodes and all(vertex.coarse.imag().is_zero() for vertex in path):
            line.refuse_jumps(path)

    return guard


class _RealLine:
    """The ``nodes`` are the functions that might jump elsewhere than at a rational kink."""

    def __init__(self, formulas: Sequence[Expression], x: Expression) -> None:
        pairs = (pair for formula in formulas for pair in branched_arguments(formula, x))
        self.nodes = [node for node, argument in pairs if not _is_real_rational(argument, x)]
        self._x, self._proven = x, list[tuple[RealBall, RealBall]]()

    def refuse_jumps(self, path: Sequence[Number]) -> None:
        ends = [end for vertex in path for end in _ends(vertex)]
        low, high = (pick(ends, key=lambda end: end.coarse.real().mid()) for pick in (min, max))
        first, last = low.coarse.real(), high.coarse.real()
        if not first < last or any(_covers(pair, first, last) for pair in self._proven):
            return
        for node in self.nodes:
            if not avoids_cuts(node, self._x, SR(low.source), SR(high.source), along=True):
                raise ValueError(
                    f"{node} may have a jump or a singular point between {low} and {high}: solve "
                    "on each side of it, or give a path that goes around it"
                )
        self._proven.append((first, last))


def _covers(interval: tuple[RealBall, RealBall], first: RealBall, last: RealBall) -> bool:
    low, high = interval
    return (low < first or low.identical(first)) and (last < high or last.identical(high))


def _ends(vertex: Number) -> list[Number]:
    if vertex.is_exact:
        return [vertex]
    return [Gaussian(end.exact_rational()) for end in vertex.coarse.real().endpoints()]


def _is_real_rational(argument: Expression, x: Expression) -> bool:
    leaves = (node for node in subexpressions(argument) if not head(node) and not node.has(x))
    return argument.is_rational_expression() and all(map(is_real, leaves))


def _kinks(formulas: Sequence[Expression], x: Expression) -> list[Expression]:
    """Polynomials that vanish at the kinks of functions with rational arguments."""
    gaps: dict[str, Expression] = {}
    for formula in formulas:
        for node, argument in branched_arguments(formula, x):
            # A jump is a pole of the argument of another function.
            poles = [1 / (argument - value) for value in jumping_arguments(node)]
            zeros = [argument - value for value in singular_arguments(node) or ()]
            gaps |= {str(gap): gap for gap in zeros + poles}
    groups = [from_symbolic(list(gaps.values()), x) if gaps else None]
    if groups[0] is None:
        # Some are not rational, or no one field holds their constants, such as pi and e.
        pairs = combinations_with_replacement(gaps.values(), 2)
        groups = [from_symbolic([a] if a is b else [a, b], x) for a, b in pairs]
    factors = ([f.numerator() * f.denominator() ** 2 for f in group] for group in groups if group)
    return [to_symbolic(p.gcd(p.derivative())) for p in (reduce(mul, each) for each in factors)]


def _refuse(equation: Equation, path: Sequence[Number]) -> None:
    for start, end in pairwise(locate(equation, vertex).point for vertex in path):
        if (end - start).is_zero():
            continue
        for kink in singular_points_between(equation, start, end):
            raise ValueError(
                f"the path runs through the singular point {kink.point} of the equation: solve "
                "on each side of it, or give a path that goes around it"
            )
