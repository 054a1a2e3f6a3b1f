"""
Real and imaginary parts, and signs, read off the form of an expression.

Symbols count as positive, unless Sage's ``assume`` says otherwise. These functions only choose
between equally valid ways to write an answer; whoever uses them verifies the result, which then
holds for all values of the symbols.
"""

from math import prod

from sage.functions.log import exp, log
from sage.functions.trig import arctan, cos, sin
from sage.rings.cc import CC
from sage.rings.qqbar import AlgebraicNumber_base, QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.assumptions import assumptions
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import to_symbolic
from ..signs import known_sign
from ..trees import head, power, rebuild

I = SR(-1).sqrt()  # noqa: E741

Pair = tuple[Expression, Expression]


def apparent_sign(expression: Expression) -> int:
    """
    1 or -1 if that is evidently the sign for positive symbols, else 0.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.complex_parts import apparent_sign
        sage: [apparent_sign(e) for e in (-x^2 - 1, x - 1, (x - 1)^2/pi)]
        [-1, 0, 1]
    """
    name, operands = head(expression), expression.operands()
    if (number := rational_value(expression)) is not None:
        return int(number.sign())
    if not expression.variables():
        value = CC(expression.n())
        return 0 if abs(value.imag()) > 1e-12 * abs(value.real()) else int(value.real().sign())
    if name in ("", "+") and assumptions() and (assumed := known_sign(expression)):
        return assumed
    if not name or name == "exp":
        return 1
    if name == "*":
        return prod(map(apparent_sign, operands))
    if name == "+":
        signs = set(map(apparent_sign, operands))
        return signs.pop() if len(signs) == 1 else 0
    if name == "^":
        sign, exponent = apparent_sign(operands[0]), rational_value(operands[1])
        if exponent is not None and exponent.is_integer():
            return sign if exponent % 2 else 1
        return max(sign, 0)
    return 0


def rational_value(expression: Expression) -> Rational | None:
    """
    The expression as a rational number, if it is written as one.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.complex_parts import rational_value
        sage: rational_value(SR(2/3)), rational_value(sqrt(2))
        (2/3, None)
    """
    if not expression.is_numeric():
        return None
    value = expression.pyobject()
    return QQ(value) if not isinstance(value, AlgebraicNumber_base) and value in QQ else None


def is_visibly_complex(expression: Expression) -> bool:
    """
    Whether the expression holds a nonreal number, or a root of something negative.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.complex_parts import is_visibly_complex
        sage: is_visibly_complex(exp(2*I*x)), is_visibly_complex(sqrt(x - 1))
        (True, False)
    """
    if expression.is_numeric():
        return rational_value(expression) is None and bool(_number_parts(expression)[1].n())
    return _is_root_of_negative(expression) or any(map(is_visibly_complex, expression.operands()))


def complex_parts(expression: Expression) -> Pair:
    """
    The real and the imaginary part; in a logarithm or a power, up to the choice of a branch.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.complex_parts import complex_parts
        sage: complex_parts(x^(2 + I))
        (x^2*cos(log(x)), x^2*sin(log(x)))
    """
    if not is_visibly_complex(expression):
        return expression, SR.zero()
    if expression.is_numeric():
        return _number_parts(expression)
    name, operands = head(expression), expression.operands()
    if name == "^":
        return _power_parts(*operands)
    if name in ("integrate", "hypergeometric"):
        return expression, SR.zero()
    parts = [complex_parts(operand) for operand in operands]
    if name == "+":
        return sum(re for re, _ in parts), sum(im for _, im in parts)
    if name == "*":
        product = parts[0]
        for factor in parts[1:]:
            product = _multiply(product, factor)
        return product
    if name == "exp":
        return _polar(exp(parts[0][0].expand()), parts[0][1].expand())
    if name == "log":
        return log(_norm(parts[0])) / 2, _argument(parts[0])
    conjugate = rebuild(expression, [re - I * im for re, im in parts])
    return (expression + conjugate) / 2, (expression - conjugate) / (2 * I)


def _is_root_of_negative(expression: Expression) -> bool:
    if head(expression) != "^":
        return False
    base, exponent = expression.operands()
    value = rational_value(exponent)
    return value is not None and not value.is_integer() and apparent_sign(base) < 0


def _number_parts(number: Expression) -> Pair:
    value = number.pyobject()
    if value.parent() is I.pyobject().parent():
        return SR(value[0]), SR(value[1])
    value = QQbar(value)
    return to_symbolic(QQbar(value.real())), to_symbolic(QQbar(value.imag()))


def _power_parts(base: Expression, exponent: Expression) -> Pair:
    z, (re, im) = complex_parts(base), complex_parts(exponent)
    n = rational_value(exponent)
    if n is not None and n.is_integer():
        z = z if n > 0 else (z[0] / _norm(z), -z[1] / _norm(z))
        result = z
        for _ in range(abs(n.numerator()) - 1):
            result = _multiply(result, z)
        return result[0].expand() if n > 0 else result[0], result[1].expand() if n > 0 else result[
            1
        ]
    if z[1].is_trivial_zero():
        if n is not None and apparent_sign(z[0]) < 0:
            return _polar(power(-z[0], n), pi * n)
        return _polar(power(z[0], re), im * log(z[0]))
    norm, angle = _norm(z), _argument(z)
    return _polar(power(norm, re / 2) * exp(-im * angle), im * log(norm) / 2 + re * angle)


def _multiply(z: Pair, w: Pair) -> Pair:
    return z[0] * w[0] - z[1] * w[1], z[0] * w[1] + z[1] * w[0]


def _norm(z: Pair) -> Expression:
    return (z[0] ** 2 + z[1] ** 2).expand()


def _argument(z: Pair) -> Expression:
    re, im = z
    if not (re.variables() or im.variables()):
        sign = apparent_sign(re)
        return pi / 2 * apparent_sign(im) if sign == 0 else arctan(im / re) + pi * (1 - sign) / 2
    # Up to a constant, this is the argument; it is continuous where only the real part varies.
    sign = -1 if apparent_sign(im) < 0 else 1
    return -sign * arctan(re / (sign * im))


def _polar(modulus: Expression, angle: Expression) -> Pair:
    sign = -1 if str(angle).startswith("-") else 1
    return modulus * cos(sign * angle), sign * modulus * sin(sign * angle)
