r"""
The inverse circular and hyperbolic functions.

Six of them are the other six at `1/z`. So `\operatorname{arccot} z = \arctan(1/z)` is odd, has its
cut from `-i` to `i`, and jumps at 0.
"""

from collections.abc import Callable
from functools import partial

from sage.functions import hyperbolic, trig
from sage.functions.hyperbolic import arccosh, arcsinh, arctanh
from sage.functions.trig import arccos, arcsin, arctan
from sage.rings.complex_arb import ComplexBall
from sage.symbolic.constants import I, pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..records import BEYOND_UNITS, Branching, Cut, Formula, Function, Record, Reduction, register
from ..tower import Fraction, Translation
from ..trees import call, head, is_rational, power
from .forms import HALF, arb, pfq, root

_BEYOND_IMAGINARY_UNITS = Branching((I, -I), (Cut(I, I), Cut(-I, -I)))
_BETWEEN_UNITS = Branching((0, 1, -1), (Cut(1, end=0), Cut(-1, end=0)))
_BETWEEN_IMAGINARY_UNITS = Branching((0, I, -I), (Cut(I, end=0), Cut(-I, end=0)))


def _arcsinh(c: Translation, z: Fraction) -> Fraction:
    return c.exponentials.log(z + c.exponentials.sqrt(1 + z * z))


def _arccosh(c: Translation, z: Fraction) -> Fraction:
    return c.exponentials.log(z + c.exponentials.sqrt(z + 1) * c.exponentials.sqrt(z - 1))


def _arctanh(c: Translation, z: Fraction) -> Fraction:
    return (c.exponentials.log(1 + z) - c.exponentials.log(1 - z)) / 2


def _rotated(reduction: Reduction) -> Reduction:
    return lambda c, z: -c.tower.i() * reduction(c, c.tower.i() * z)


def _arccos_near_one(z: Expression) -> Expression:
    return 2 * call(arcsin, root((1 - z) / 2))


def _exact_arccosh(z: Expression) -> Expression | None:
    if is_rational(z) and z.pyobject() < -1:
        return SR(arccosh(-z)) + I * pi
    return None


def _exact_arctanh(z: Expression) -> Expression | None:
    if is_rational(z) and abs(z.pyobject()) > 1:
        return SR(arctanh(1 / z)) - z.pyobject().sign() * I * pi / 2
    return None


def _inverse(function: Function, **facts: object) -> Record:
    name = function.name()
    facts.setdefault("ball", arb(name))
    spellings = f"a{name[3:]} ar{name[3:]}" if name.endswith("h") else f"a{name[3:]}"
    return register(function, spellings=spellings, is_unsteady_on_cut=True, **facts)


_ARCSIN = _inverse(
    arcsin,
    parity=-1,
    branching=BEYOND_UNITS,
    derivative=lambda f, z: power(1 - z**2, -HALF),
    is_integral=True,
    reduction=_rotated(_arcsinh),
    series={
        1: lambda z: pi / 2 - _arccos_near_one(z),
        -1: lambda z: _arccos_near_one(-z) - pi / 2,
    },
    in_square=lambda z: z * pfq([HALF, HALF], [3 * HALF], z**2),
)
_ARCCOS = _inverse(
    arccos,
    branching=BEYOND_UNITS,
    derivative=lambda f, z: -power(1 - z**2, -HALF),
    is_integral=True,
    reduction=lambda c, z: c.exponentials.pi() / 2 - _rotated(_arcsinh)(c, z),
    series={1: _arccos_near_one, -1: lambda z: pi - _arccos_near_one(-z)},
)
_ARCTAN = _inverse(
    arctan,
    parity=-1,
    branching=_BEYOND_IMAGINARY_UNITS,
    derivative=lambda f, z: 1 / (z**2 + 1),
    is_integral=True,
    reduction=_rotated(_arctanh),
    in_square=lambda z: z * pfq([HALF, 1], [3 * HALF], -(z**2)),
)
_ARCSINH = _inverse(
    arcsinh,
    parity=-1,
    branching=_BEYOND_IMAGINARY_UNITS,
    derivative=lambda f, z: power(z**2 + 1, -HALF),
    is_integral=True,
    reduction=_arcsinh,
    in_square=lambda z: z * pfq([HALF, HALF], [3 * HALF], -(z**2)),
)
_ARCCOSH = _inverse(
    arccosh,
    branching=Branching((1, -1), (Cut(1),)),
    exact=_exact_arccosh,
    derivative=lambda f, z: power(z + 1, -HALF) * power(z - 1, -HALF),
    is_integral=True,
    reduction=_arccosh,
    series={1: lambda z: 2 * call(arcsinh, root((z - 1) / 2))},
)
_ARCTANH = _inverse(
    arctanh,
    parity=-1,
    branching=BEYOND_UNITS,
    exact=_exact_arctanh,
    derivative=lambda f, z: -1 / (z**2 - 1),
    is_integral=True,
    reduction=_arctanh,
    series=dict.fromkeys((1, -1), lambda z: ((1 + z).log() - (1 - z).log()) / 2),
    in_square=lambda z: z * pfq([HALF, 1], [3 * HALF], z**2),
)


def _by_definition(name: str, definition: Formula, z: Expression) -> Expression | None:
    """
    Sage's exact values of these functions follow other conventions than its numerical ones, and
    it takes ``arcsec(sec(z))`` for ``z``.
    """
    if z.is_trivial_zero() or z.variables() and f"arc{head(z)}" != name:
        return None
    return definition(z)


def _at_reciprocal(
    function: Function,
    other: Record,
    branching: Branching,
    ball: Callable[[ComplexBall], ComplexBall] | None = None,
    derivative: Formula | None = None,
    **facts: object,
) -> None:
    def definition(z: Expression) -> Expression:
        return call(other.function, 1 / z)

    def chain_rule(_: Formula, z: Expression) -> Expression:
        assert other.derivative is not None
        return -other.derivative(None, 1 / z) / z**2

    _inverse(
        function,
        branching=branching,
        ball=ball,
        exact=partial(_by_definition, function.name(), definition),
        derivative=derivative or chain_rule,
        definition=definition,
        **facts,
    )


_at_reciprocal(trig.arccsc, _ARCSIN, _BETWEEN_UNITS)
_at_reciprocal(trig.arcsec, _ARCCOS, _BETWEEN_UNITS)
_at_reciprocal(
    trig.arccot,
    _ARCTAN,
    _BETWEEN_IMAGINARY_UNITS._replace(jumps=(0,)),
    ball=lambda z: z.parent().pi() / 2 if z.is_zero() else (~z).arctan(),
    derivative=lambda f, z: -1 / (z**2 + 1),
    # Before pi/2 stands the sign of the real part.
    series={0: lambda z: z * root(z**-2) * pi / 2 - call(arctan, z)},
)
_at_reciprocal(hyperbolic.arccsch, _ARCSINH, _BETWEEN_IMAGINARY_UNITS)
_at_reciprocal(hyperbolic.arcsech, _ARCCOSH, Branching((0, 1, -1), (Cut(1, 1), Cut(0, side=-1))))
_at_reciprocal(
    hyperbolic.arccoth,
    _ARCTANH,
    _BETWEEN_UNITS._replace(jumps=(0,)),
    series={0: lambda z: call(arctanh, z) - z * root(-(z**-2)) * pi / 2},
    derivative=lambda f, z: -1 / (z**2 - 1),
)
