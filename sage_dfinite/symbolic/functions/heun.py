"""
Heun's five functions (DLMF 31), with the parameters that their classes describe.

The equations are written so that they can be read in any ring: the values come from them too.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from sage.rings.complex_arb import ComplexBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...delegation import From
from ...errors import UndecidedError
from .. import heun
from ..records import (
    BEYOND_ONE,
    NEGATIVE_AXIS,
    UNBRANCHED,
    Branching,
    Cut,
    Formula,
    Function,
    Series,
    register,
)
from ..trees import call, expanded
from .forms import is_pole

Equation = Callable[..., Sequence[Any]]
_jet = From("numerics.named", "heun_jet")


def _general(a: Any, q: Any, alpha: Any, beta: Any, gamma: Any, delta: Any, z: Any) -> list[Any]:
    epsilon = alpha + beta + 1 - gamma - delta
    middle = (gamma * (z - 1) + delta * z) * (z - a) + epsilon * z * (z - 1)
    return [alpha * beta * z - q, middle, z * (z - 1) * (z - a)]


def _confluent(q: Any, alpha: Any, gamma: Any, delta: Any, epsilon: Any, z: Any) -> list[Any]:
    return [alpha * z - q, (gamma + epsilon * z) * (z - 1) + delta * z, z * (z - 1)]


def _with_lead(degree: int) -> Equation:
    return lambda q, alpha, gamma, delta, epsilon, z: [
        alpha * z - q,
        gamma + (delta + epsilon * z) * z,
        z**degree if degree else 1,
    ]


def _general_branching(a: Expression, *_: Expression) -> Branching:
    return Branching((1, a), (Cut(1, 1), Cut(a, a)))


def register_with_derivative(
    function: Function,
    prime: Function,
    equation: Equation,
    jet: Callable[..., Sequence[ComplexBall]],
    own: dict[str, Any],
    of_prime: dict[str, Any],
    **shared: Any,
) -> None:
    """Enter a solution of a second-order equation that only continuation evaluates."""

    def second_derivative(_: Formula, *arguments: Expression) -> Expression:
        lowest, middle, lead = equation(*arguments)
        return -(lowest * call(function, *arguments) + middle * call(prime, *arguments)) / lead

    register(
        function,
        ball=lambda *arguments: jet(*arguments)[0],
        is_continued=True,
        derivative=lambda _, *arguments: call(prime, *arguments),
        equation=equation,
        **own,
        **shared,
    )
    register(
        prime,
        ball=lambda *arguments: jet(*arguments)[1],
        is_continued=True,
        derivative=second_derivative,
        primitive=function,
        **of_prime,
        **shared,
    )


def _taylor(equation: Equation, parameters: Sequence[Expression]) -> Callable[[int], Expression]:
    """The coefficients of the series at 0, a simple root of the leading coefficient."""
    z = SR.symbol("heun_argument")
    lowest, middle, lead = (
        [SR(p).expand().coefficient(z, k) for k in range(4)] for p in equation(*parameters, z)
    )
    if lead[1].is_trivial_zero() or is_pole(gamma := (middle[0] / lead[1]).normalize()):
        raise UndecidedError("Heun's function is not defined for these parameters")
    terms = [SR.one()]

    def coefficient(k: int) -> Expression:
        while (n := len(terms)) <= k:
            known = (
                terms[m] * (m * (m - 1) * lead[j + 1] + m * middle[j] + lowest[j - 1])
                for j in (1, 2)
                if (m := n - j) >= 0
            )
            terms.append(-expanded(sum(known, SR.zero())) / (n * (n - 1 + gamma) * lead[1]))
        return terms[k]

    return coefficient


def _series(equation: Equation, order: int, *arguments: Expression) -> Series:
    term = _taylor(equation, arguments[:-1])
    return Series(SR.zero(), SR.one(), arguments[-1], lambda k: term(k + order) * (k + 1) ** order)


def _at_origin(
    equation: Equation, origin: str, order: int, *arguments: Expression
) -> Expression | None:
    if origin == "regular":
        a, gamma = (arguments[0], arguments[4]) if len(arguments) == 7 else (SR.one(), arguments[2])
        if a.is_trivial_zero() or is_pole(gamma):
            raise ValueError("Heun's function is undefined for gamma = 0, -1, ... and for a = 0")
    if not (arguments[-1] - int(origin == "irregular")).is_trivial_zero():
        return None
    if origin != "regular":
        return SR(1 - order)
    try:
        return _taylor(equation, arguments[:-1])(order)
    except UndecidedError:
        return None


def _heun(letter: str, equation: Equation, origin: str, branching: Any) -> None:
    def facts(order: int) -> dict[str, Any]:
        series = {0: partial(_series, equation, order)} if origin == "regular" else {}
        return {"exact": partial(_at_origin, equation, origin, order), "series": series}

    register_with_derivative(
        getattr(heun, f"heun_{letter}"),
        getattr(heun, f"heun_{letter}_prime"),
        equation,
        lambda *arguments: _jet(equation, arguments[:-1], origin, arguments[-1]),
        facts(0),
        facts(1),
        arity=7 if letter == "G" else 6,
        branching=branching,
    )


_heun("G", _general, "regular", _general_branching)
_heun("C", _confluent, "regular", BEYOND_ONE)
_heun("B", _with_lead(1), "regular", UNBRANCHED)
_heun("D", _with_lead(2), "irregular", NEGATIVE_AXIS)
_heun("T", _with_lead(0), "ordinary", UNBRANCHED)
