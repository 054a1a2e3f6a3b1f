"""Where the functions of a closed form are not analytic, by their records."""

from sage.rings.integer_ring import ZZ
from sage.symbolic.expression import Expression

from ..errors import UndecidedError
from .records import NEGATIVE_AXIS, UNBRANCHED, Branching, Constant, Cut, record_of
from .trees import head, is_integer, subexpressions
from .unspecified import name_and_order
from .zero import is_zero

_ARITHMETIC = ("", "+", "*", "tuple")


def argument_of(function: Expression) -> Expression:
    """The base of a power, or the variable among the arguments of a function."""
    record = record_of(function)
    return function.operands()[0 if head(function) == "^" else record.variable if record else -1]


def _branching(function: Expression) -> Branching | None:
    operands, record = function.operands(), record_of(function)
    if head(function) == "^":
        return UNBRANCHED if is_integer(operands[1]) else NEGATIVE_AXIS
    if record is None or record.branching is None:
        # A function that has only a name is taken for analytic.
        is_named = name_and_order(function) and not hasattr(function.operator(), "_evalf_")
        return UNBRANCHED if is_named else None
    if isinstance(record.branching, Branching):
        return record.branching
    return record.branching(*record.split(operands)[0])


def singular_arguments(function: Expression) -> tuple[Constant, ...] | None:
    """
    The values of its argument at which the function is singular, if they are known and finitely
    many. For a power this is 0, whatever the exponent.
    """
    if head(function) == "^":
        return (0,)
    branching = _branching(function)
    return None if branching is None or is_meromorphic(function) else branching.points


def jumping_arguments(function: Expression) -> tuple[Constant, ...]:
    """The singular arguments at which the function jumps, though its germs continue through."""
    branching = _branching(function)
    return () if branching is None else branching.jumps


def cuts_of(function: Expression) -> tuple[Cut, ...] | None:
    """The cuts of the outer function in the plane of its argument, if they are known."""
    branching = _branching(function)
    return None if branching is None else branching.cuts


def cut_positions(formula: Expression, x: Expression) -> list[tuple[Expression, Cut, Expression]]:
    """
    The functions of ``x`` in the formula, innermost first, with each cut and with an expression
    that is zero or negative on that cut. Of an integral, the integrand and the limits count.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.singular_arguments import cut_positions
        sage: [position for _, _, position in cut_positions(arctan(x) + sqrt(2 - x), x)]
        [-x + 2, I*x + 1, -I*x + 1]
    """
    positions = []
    for node in subexpressions(formula):
        if head(node) in (*_ARITHMETIC, "integrate") or not node.has(x):
            continue
        cuts, z = cuts_of(node), argument_of(node)
        if cuts is None or _has_varying_parameter(node, x):
            raise UndecidedError(f"cannot tell where {node} is analytic")
        positions += [(node, cut, cut.position(z)) for cut in cuts if z.has(x)]
    return positions


def _has_varying_parameter(function: Expression, x: Expression) -> bool:
    record = record_of(function)
    if record is None or head(function) == "^":
        return False
    return any(parameter.has(x) for parameter in record.split(function.operands())[0])


def is_singular_argument(function: Expression, value: Expression) -> bool:
    """Whether the function may fail to be analytic where its argument has this value."""
    record = record_of(function)
    if record is not None and record.denominator is not None:
        return is_zero(record.denominator(value))
    points = singular_arguments(function)
    if points is None:
        return not (record is not None and record.is_integral and is_zero(value))
    return any(is_zero(value - point) for point in points)


def is_meromorphic(function: Expression) -> bool:
    """Whether the outer function has poles at most: a whole power, or one like the tangent."""
    if head(function) == "^":
        return is_integer(function.operands()[1])
    record = record_of(function)
    return record is not None and record.denominator is not None


def is_entire(expression: Expression, x: Expression, poles: bool = False) -> bool:
    """Whether the formula is built of entire functions alone, or with ``poles`` of quotients."""
    for node in subexpressions(expression):
        if head(node) in _ARITHMETIC or not node.has(x):
            continue
        if poles and is_meromorphic(node):
            continue
        if head(node) == "^":
            base, exponent = node.operands()
            if base.has(x) and not (is_integer(exponent) and ZZ(exponent) >= 0):
                return False
        elif singular_arguments(node) != () or _has_varying_parameter(node, x):
            return False
    return True
