r"""
Writing a match with `\kappa = 0` in Bessel functions, or in the simpler functions among them.

The pair is `J, Y` where `g` is negative and `I, K` otherwise; both are independent for every order.
Order 1/3 gives Airy functions if `g` is a cube, and order 1/2 gives elementary functions.
"""

from dataclasses import replace
from typing import Any

from sage.functions.airy import airy_ai, airy_ai_prime, airy_bi, airy_bi_prime
from sage.functions.bessel import bessel_I, bessel_J, bessel_K, bessel_Y
from sage.functions.log import exp
from sage.functions.trig import cos, sin
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ...constants import as_rational, square_root, to_symbolic
from ...constants.ratios import Ratio
from ...symbolic import leaf_count, tidy
from ...symbolic.trees import call
from ..transformations import assemble, combination_size
from .contiguity import descend, in_new_pair
from .matches import Match
from .presentations import Presentation
from .radicals import is_power, looks_negative, radical, symbolic_square_root, written

_THIRD, _HALF = QQ((1, 3)), QQ((1, 2))
_State = tuple[Match, Any]


def in_bessel_functions(match: Match) -> Presentation:
    """The shortest way found to write the solutions."""
    if match.combination[1]:
        match = match.with_square_root(match.square.constant())
    order = square_root(match.square.constant())
    if order is None:
        return _bessel(match, symbolic_square_root(match.square), None)
    if match.combination[1]:
        match, order = descend((match, order), _neighbours, _size)
    order = -order if looks_negative(order) else order
    rational = as_rational(order)
    if rational is not None and (match.combination[1] or rational < 1):
        if rational.denominator() == 2:
            return _elementary(_lowered(match, rational, _HALF))
        if rational.denominator() == 3 and is_power(match.g, 3):
            return _airy(_lowered(match, rational, _THIRD))
    if not match.combination[1]:
        return _bessel(match, to_symbolic(order), None)
    steps = (1, -1) if order else (1,)
    options = [_bessel(match, to_symbolic(order), (step, order)) for step in steps]
    return min(options, key=lambda option: leaf_count(option.solutions[0]))


def _raised(match: Match, order: Any) -> _State:
    n = Ratio.of(order, match.g.flat)
    rows = (-n, n**0), (match.g + n * (n + 1), -n - 1)
    combination = in_new_pair(match.combination, rows)
    return replace(match, square=(n + 1) ** 2, combination=combination), order + 1


def _neighbours(state: _State) -> list[_State]:
    return [_raised(state[0], sign * state[1]) for sign in (1, -1)]


def _size(state: _State) -> int:
    (c0, c1), order = state[0].combination, state[1]
    return min(combination_size((c0 + c1 * (sign * order), c1)) for sign in (1, -1))


def _lowered(match: Match, order: Any, goal: Any) -> Match:
    """
    The match at the positive order ``goal``, below 1, which is contiguous to plus or minus
    ``order``.
    """
    while order != goal:
        match, order = _raised(match, -abs(order))
        order = abs(order)
    return match


def _argument(match: Match) -> tuple[bool, Ratio, Expression, Expression]:
    """Whether the solutions oscillate; the real argument's two factors; their product."""
    oscillates = looks_negative(match.g)
    outside, root = radical(-match.g if oscillates else match.g, 2)
    return oscillates, outside, root, written(outside) * root


def _bessel(match: Match, order: Expression, neighbour: tuple[int, Any] | None) -> Presentation:
    oscillates, outside, root, f = _argument(match)
    functions = (bessel_J, bessel_Y) if oscillates else (bessel_I, bessel_K)
    system, combination = match.system(), match.combination
    seconds = [root, root]
    if neighbour is not None:
        step, exact = neighbour
        system, combination = system.with_second(
            (-step * exact / outside, 1 / outside), combination
        )
        signs = (-step, -step) if oscillates else (1, -1)
        seconds = [
            s * root * call(F, order + step, f) for s, F in zip(signs, functions, strict=True)
        ]
    pairs = [(call(F, order, f), w) for F, w in zip(functions, seconds, strict=True)]
    kind = "Bessel's equation" if oscillates else "the modified Bessel equation"
    solutions = assemble(match.form, system, combination, pairs)
    return Presentation(solutions, f"{kind} of order {order}", f, bool(combination[1]))


def _assembled(match: Match, order: Any, scale: Ratio, pairs: list[Any]) -> list[Expression]:
    r"""The solutions from the pairs `(z, \theta z / \text{scale})`, where `z = f^{order} y`."""
    system, combination = match.system().with_second((order / scale, 1 / scale), match.combination)
    system = system.twisted(match.g.logarithmic_derivative() * (order / 2))
    return assemble(match.form, system, combination, pairs)


def _elementary(match: Match) -> Presentation:
    oscillates, outside, root, f = _argument(match)
    if oscillates:
        pairs = [(cos(f), -root * sin(f)), (sin(f), root * cos(f))]
    else:
        pairs = [(exp(f), root * exp(f)), (exp(-f), -root * exp(-f))]
    model = f"y'' {'+' if oscillates else '-'} y = 0 (Bessel functions of half-integer order)"
    x = match.form.operator.parent().symbol()
    solutions = [tidy(y, x) for y in _assembled(match, _HALF, outside, pairs)]
    return Presentation(solutions, model, f, bool(match.combination[1]))


def _airy(match: Match) -> Presentation:
    outside, root = radical(match.g * QQ((9, 4)), 3)
    z = written(outside) * root
    pairs = [(F(z), root * G(z)) for F, G in ((airy_ai, airy_ai_prime), (airy_bi, airy_bi_prime))]
    solutions = _assembled(match, _THIRD, outside * QQ((2, 3)), pairs)
    return Presentation(solutions, "Airy's equation", z, bool(match.combination[1]))
