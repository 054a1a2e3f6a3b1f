"""Where the functions of a closed form are not analytic."""

from typing import Any

from sage.functions.hyperbolic import cosh, sinh
from sage.functions.trig import cos, sin
from sage.rings.integer_ring import ZZ
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression

from .trees import head, subexpressions
from .zero import is_zero

_ENTIRE = """exp sin cos sinh cosh erf erfc erfi airy_ai airy_bi airy_ai_prime airy_bi_prime
    sin_integral sinh_integral fresnel_sin fresnel_cos hypergeometric_M hermite laguerre
    gen_laguerre"""
_AT_ZERO = """log bessel_J bessel_Y bessel_I bessel_K struve_H struve_L whittaker_M whittaker_W
    hypergeometric_U gamma_inc_lower Ei exp_integral_e exp_integral_e1 cos_integral cosh_integral"""
_AT_UNITS = "arcsin arccos arccosh arctanh legendre_P legendre_Q gen_legendre_P gen_legendre_Q"
_SINGULAR: dict[str, tuple[Any, ...]] = {
    **dict.fromkeys(_ENTIRE.split(), ()),
    **dict.fromkeys([*_AT_ZERO.split(), "^"], (0,)),
    **dict.fromkeys(_AT_UNITS.split(), (1, -1)),
    **dict.fromkeys(("arctan", "arcsinh"), (I, -I)),
    **dict.fromkeys(("dilog", "polylog", "elliptic_kc", "elliptic_ec"), (1,)),
    "arccot": (0, I, -I),
    "arccoth": (0, 1, -1),
}
_DENOMINATORS = {
    **dict.fromkeys(("tan", "sec"), cos),
    **dict.fromkeys(("cot", "csc"), sin),
    **dict.fromkeys(("tanh", "sech"), cosh),
    **dict.fromkeys(("coth", "csch"), sinh),
}


def singular_arguments(function: Expression) -> tuple[Any, ...] | None:
    """The values of the last argument at which the function is singular, if they are known."""
    name, operands = head(function), function.operands()
    if name == "hypergeometric":
        excess = len(operands[0].operands()) - len(operands[1].operands())
        return () if excess <= 0 else (1,) if excess == 1 else (0,)
    if name in ("bessel_J", "bessel_I") and is_integer(operands[0]):
        return ()
    if name == "gamma" and len(operands) == 2:
        return (0,)
    return _SINGULAR.get(name)


def is_integer(constant: Expression) -> bool:
    """Whether the constant is an integer as it is written."""
    return constant.is_numeric() and constant.pyobject() in ZZ


def is_singular_argument(function: Expression, value: Expression) -> bool:
    """Whether the function may fail to be analytic where its last argument has this value."""
    if head(function) in _DENOMINATORS:
        return is_zero(_DENOMINATORS[head(function)](value))
    points = singular_arguments(function)
    if points is None:
        return not (head(function) in ("elliptic_f", "elliptic_e") and is_zero(value))
    return any(is_zero(value - point) for point in points)


def is_meromorphic(function: Expression) -> bool:
    """Whether the outer function has poles at most: a whole power, or one like the tangent."""
    name = head(function)
    return name in _DENOMINATORS or name == "^" and is_integer(function.operands()[1])


def is_entire(expression: Expression, x: Expression, poles: bool = False) -> bool:
    """Whether the formula is built of entire functions alone, or with ``poles`` of quotients."""
    for node in subexpressions(expression):
        if head(node) in ("", "+", "*", "tuple") or not node.has(x):
            continue
        if poles and is_meromorphic(node):
            continue
        if head(node) == "^":
            base, exponent = node.operands()
            if base.has(x) and not (is_integer(exponent) and ZZ(exponent) >= 0):
                return False
        elif singular_arguments(node) != ():
            return False
    return True
