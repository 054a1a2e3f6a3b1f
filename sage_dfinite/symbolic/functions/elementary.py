"""The exponential, the logarithm, and the circular and hyperbolic functions."""

from functools import partial

from sage.functions import hyperbolic, trig
from sage.functions.log import exp, ln
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..records import NEGATIVE_AXIS, UNBRANCHED, Formula, Function, register
from ..rewritings import QUOTIENTS
from ..tower import Fraction, Translation
from ..trees import call, head, multiplicands, power, rebuild
from .forms import HALF, arb, pfq, root


def _exponential(z: Expression) -> Expression | None:
    """Sage writes the exponential of a multiple of a logarithm as a power, by its own rules."""
    inner = [factor for factor in multiplicands(z) if head(factor) in _LOGARITHMS]
    if len(inner) != 1 or not (z / inner[0]).is_numeric():
        return None
    return _LOGARITHMS[head(inner[0])](inner[0].operands()[0], z / inner[0])


# The exponential of k times each function at z.
_LOGARITHMS: dict[str, Formula] = {
    "log": power,
    "arcsinh": lambda z, k: power(z + root(z**2 + 1), k),
    "arccosh": lambda z, k: power(z + root(z + 1) * root(z - 1), k),
    "arctanh": lambda z, k: power(1 + z, k / 2) * power(1 - z, -k / 2),
    "arccsch": lambda z, k: _LOGARITHMS["arcsinh"](1 / z, k),
    "arcsech": lambda z, k: _LOGARITHMS["arccosh"](1 / z, k),
    "arccoth": lambda z, k: _LOGARITHMS["arctanh"](1 / z, k),
}

register(
    exp,
    branching=UNBRANCHED,
    ball=arb("exp"),
    exact=_exponential,
    derivative=lambda f, z: f(z),
    reduction=lambda c, z: c.exponentials.exp(z),
)
register(
    ln,
    spellings="ln",
    branching=NEGATIVE_AXIS,
    ball=arb("log"),
    derivative=lambda f, z: 1 / z,
    is_integral=True,
    reduction=lambda c, z: c.exponentials.log(z),
)

_OF_RECIPROCAL = {
    "arccot": trig.arctan,
    "arcsec": trig.arccos,
    "arccsc": trig.arcsin,
    "arccoth": hyperbolic.arctanh,
    "arcsech": hyperbolic.arccosh,
    "arccsch": hyperbolic.arcsinh,
}


def _without_reciprocal_inverses(z: Expression) -> Expression:
    if head(z) in _OF_RECIPROCAL and not z.operands()[0].is_trivial_zero():
        return call(_OF_RECIPROCAL[head(z)], 1 / z.operands()[0])
    if head(z) not in ("+", "*"):
        return z
    old = z.operands()
    new = [_without_reciprocal_inverses(operand) for operand in old]
    return z if all(a is b for a, b in zip(old, new, strict=True)) else rebuild(z, new)


def _wave(function: Function, z: Expression) -> Expression:
    """
    Sage's rules for the sine of an arcsecant and the like hold only in the right half plane, and
    its rule for ``csch(arcsinh(z))`` nowhere.
    """
    z = _without_reciprocal_inverses(z)
    sine = {"csc": _sin, "csch": _sinh}.get(function.name())
    if sine is not None and any(head(factor) == "arcsinh" for factor in multiplicands(z)):
        return 1 / sine(z)
    return SR(function(z))


# Twice the hyperbolic sine, twice the cosine, and 2, as polynomials in t = exp(z), times 1/t.
_SINH, _COSH, _ONE = (-1, 0, 1), (1, 0, 1), (0, 2, 0)
Quadratic = tuple[int, int, int]


def _in_exponential(top: Quadratic, bottom: Quadratic, c: Translation, z: Fraction) -> Fraction:
    t = c.exponentials.exp(z)
    square = t * t
    return (top[0] + top[1] * t + top[2] * square) / (
        bottom[0] + bottom[1] * t + bottom[2] * square
    )


def _in_square(sign: int, name: str) -> Formula | None:
    return {
        "sin": lambda z: z * pfq([], [3 * HALF], sign * z**2 / 4),
        "cos": lambda z: pfq([], [HALF], sign * z**2 / 4),
    }.get(name)


def _register_pair(
    name: str, top: Quadratic, bottom: Quadratic, circular_slope: Formula, slope: Formula
) -> None:
    """A circular function and its hyperbolic one."""
    quotient, in_exponential = QUOTIENTS[name], partial(_in_exponential, top, bottom)
    power_of_i = 3 if top is _SINH else 1 if bottom is _SINH else 0
    circular, parity = getattr(trig, name), -1 if power_of_i else 1
    register(
        circular,
        parity=parity,
        branching=UNBRANCHED,
        denominator={_SINH: _sin, _COSH: _cos}.get(bottom),
        ball=arb(name),
        exact=partial(_wave, circular),
        derivative=circular_slope,
        definition=None if bottom is _ONE else lambda z: quotient(_sin(z), _cos(z)),
        reduction=lambda c, z: in_exponential(c, c.tower.i() * z) * c.tower.i() ** power_of_i,
        in_square=_in_square(-1, name),
    )
    register(
        getattr(hyperbolic, f"{name}h"),
        parity=parity,
        branching=UNBRANCHED,
        denominator={_SINH: _sinh, _COSH: _cosh}.get(bottom),
        ball=arb(f"{name}h"),
        exact=partial(_wave, getattr(hyperbolic, f"{name}h")),
        derivative=slope,
        definition=lambda z: quotient((_exp(z) - _exp(-z)) / 2, (_exp(z) + _exp(-z)) / 2),
        reduction=in_exponential,
        in_square=_in_square(1, name),
    )


_exp, _sin, _cos, _tan, _cot, _sinh, _cosh, _tanh, _coth = (
    partial(call, function)
    for function in (exp, trig.sin, trig.cos, trig.tan, trig.cot)
    + (hyperbolic.sinh, hyperbolic.cosh, hyperbolic.tanh, hyperbolic.coth)
)
_register_pair("sin", _SINH, _ONE, lambda f, z: _cos(z), lambda f, z: _cosh(z))
_register_pair("cos", _COSH, _ONE, lambda f, z: -_sin(z), lambda f, z: _sinh(z))
_register_pair("tan", _SINH, _COSH, lambda f, z: f(z) ** 2 + 1, lambda f, z: 1 - f(z) ** 2)
_register_pair("cot", _COSH, _SINH, lambda f, z: -(f(z) ** 2) - 1, lambda f, z: -(_sinh(z) ** -2))
_register_pair("sec", _ONE, _COSH, lambda f, z: f(z) * _tan(z), lambda f, z: -f(z) * _tanh(z))
_register_pair("csc", _ONE, _SINH, lambda f, z: -f(z) * _cot(z), lambda f, z: -f(z) * _coth(z))
