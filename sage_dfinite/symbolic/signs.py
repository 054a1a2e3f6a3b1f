"""
The sign of a real constant, proven by balls or from what the user has told Sage's ``assume``.

The terms of a sum, without their numerical factors, are taken for independent unknowns. The sum is
positive if the assumptions and "it is not positive" contradict each other as linear inequalities,
which the elimination of Fourier and Motzkin finds out.
"""

import operator
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from math import prod
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.assumptions import assumptions
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from .balls import to_ball
from .trees import head, is_integer, is_rational, multiplicands, summands
from .zero import is_proven_zero, is_zero

_PRECISIONS = (64, 256, 2048, 16384)
_MOST_INEQUALITIES = 2000
_ODD_INCREASING = ("sinh", "tanh", "arctan", "arcsinh", "erf")
_LOCAL: ContextVar[tuple[Expression, ...]] = ContextVar("positive_constants", default=())


class UnknownSign(UndecidedError, ValueError):
    """The sign of a constant depends on parameters, and no assumption settles it."""


class _Inequality(NamedTuple):
    """A linear form that is positive or, if not strict, at least 0. The key ``"1"`` is 1."""

    factors: dict[str, Rational]
    is_strict: bool


@contextmanager
def assuming(positives: Sequence[Expression]) -> Iterator[None]:
    """Take these constants for positive, without telling Sage."""
    token = _LOCAL.set((*_LOCAL.get(), *positives))
    try:
        yield
    finally:
        _LOCAL.reset(token)


def sign(constant: Expression) -> int:
    """
    The sign of a real constant. If it is not known, the error names the assumption that is needed.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.signs import assuming, sign
        sage: a, b = var('a b')
        sage: with assuming([a, b - a]):
        ....:     sign(a - 2*b - pi), sign(sqrt(b)/a)
        (-1, 1)
        sage: sign(b - a)
        Traceback (most recent call last):
        ...
        UnknownSign: the sign of -a + b is not known: state it, as in assume(-a + b > 0)
    """
    found = known_sign(constant)
    if found is None:
        raise UnknownSign(
            f"the sign of {constant} is not known: state it, as in assume({constant} > 0)"
        )
    return found


def known_sign(constant: Expression) -> int | None:
    """The sign, or ``None`` if it depends on the parameters as far as is known."""
    constant = SR(constant)
    if is_rational(constant):
        return int(QQ(constant.pyobject()).sign())
    if not constant.variables():
        return _sign_of_number(constant)
    facts = _facts()
    if (found := _implied(constant, facts)) is not None:
        return found
    if is_proven_zero(constant):
        return 0
    return _by_shape(constant.factor(), facts) if _is_rational_function(constant) else None


def _sign_of_number(constant: Expression) -> int:
    for bits in _PRECISIONS:
        ball = to_ball(constant, ComplexBallField(bits))
        if ball.imag().is_nonzero():
            raise ValueError(f"{constant} is not real")
        if ball.real().is_nonzero():
            if ball.imag().is_zero() or is_zero(constant - constant.conjugate()):
                return 1 if ball.real() > 0 else -1
            raise ValueError(f"{constant} is not real")
        if bits == _PRECISIONS[0] and is_zero(constant):
            return 0
    raise UndecidedError(f"cannot decide the sign of {constant}")


def _is_rational_function(constant: Expression) -> bool:
    name, operands = head(constant), constant.operands()
    if name == "^":
        return is_integer(operands[1]) and _is_rational_function(operands[0])
    if name in ("+", "*"):
        return all(map(_is_rational_function, operands))
    return constant.is_symbol() or is_rational(constant)


def _facts() -> list[tuple[Expression, bool]]:
    """Constants that are not negative, each with whether it is positive."""
    facts = [(constant, True) for constant in _LOCAL.get()]
    for relation in assumptions():
        if isinstance(relation, Expression) and relation.is_relational():
            gap, kind = relation.lhs() - relation.rhs(), relation.operator()
            if kind in (operator.gt, operator.ge, operator.eq):
                facts.append((gap, kind is operator.gt))
            if kind in (operator.lt, operator.le, operator.eq):
                facts.append((-gap, kind is operator.lt))
    return facts


def _implied(constant: Expression, facts: list[tuple[Expression, bool]]) -> int | None:
    if not constant.variables():
        try:
            return _sign_of_number(constant)
        except ValueError:
            return None
    if (found := _by_shape(constant, facts)) is not None:
        return found
    atoms: dict[str, Expression] = {}
    form = _linear(constant, atoms)
    own = [] if len(form) == 1 and "1" not in form and head(constant) != "+" else [*atoms.values()]
    known = [_Inequality(_linear(fact, atoms), is_strict) for fact, is_strict in facts]
    for atom in own:
        if atom.variables() and (s := _by_shape(atom, facts)):
            known.append(_Inequality({str(atom): QQ(s)}, True))
    known += (bound for atom in atoms.values() if not atom.variables() for bound in _bounds(atom))
    for s in (1, -1):
        if _contradict([*known, _Inequality({k: -s * c for k, c in form.items()}, False)]):
            return s
    return None


def _by_shape(constant: Expression, facts: list[tuple[Expression, bool]]) -> int | None:
    """The sign of a product, a power or a function, from the signs of its operands."""
    name, operands = head(constant), constant.operands()
    if name not in ("*", "^", "exp", "cosh", "abs", *_ODD_INCREASING):
        return None
    signs = [_implied(operand, facts) for operand in operands]
    if name == "*":
        return None if None in signs else prod(s or 0 for s in signs)
    if not signs[0]:
        return None
    if name != "^":
        return signs[0] if name in _ODD_INCREASING else 1
    if is_integer(operands[1]):
        return signs[0] ** abs(int(operands[1]))
    return 1 if signs[0] > 0 and signs[1] is not None else None


def _linear(constant: Expression, atoms: dict[str, Expression]) -> dict[str, Rational]:
    form: dict[str, Rational] = {}
    for term in summands(constant.expand()):
        factor = prod(
            (QQ(f.pyobject()) for f in multiplicands(term) if is_rational(f)), start=QQ(1)
        )
        if factor:
            atom = prod((f for f in multiplicands(term) if not is_rational(f)), start=SR.one())
            atoms[str(atom)] = atom
            form[str(atom)] = form.get(str(atom), 0) + factor
    return form


def _bounds(number: Expression) -> list[_Inequality]:
    ball, name = to_ball(number, ComplexBallField(_PRECISIONS[0])), str(number)
    if name == "1" or not ball.imag().is_zero() or not ball.real().is_finite():
        return []
    low, high = (end.exact_rational() for end in ball.real().endpoints())
    return [_Inequality({name: QQ(s), "1": -s * end}, False) for s, end in ((1, low), (-1, high))]


def _contradict(inequalities: list[_Inequality]) -> bool:
    for name in {name for factors, _ in inequalities for name in factors} - {"1"}:
        above = [i for i in inequalities if i.factors.get(name, 0) > 0]
        below = [i for i in inequalities if i.factors.get(name, 0) < 0]
        if len(above) * len(below) > _MOST_INEQUALITIES:
            return False
        inequalities = [i for i in inequalities if not i.factors.get(name, 0)]
        inequalities += (_without(name, a, b) for a in above for b in below)
    constants = ((factors.get("1", 0), is_strict) for factors, is_strict in inequalities)
    return any(c < 0 or c == 0 and is_strict for c, is_strict in constants)


def _without(name: str, above: _Inequality, below: _Inequality) -> _Inequality:
    a, b = above.factors, below.factors
    factors = {k: b.get(k, 0) * a[name] - a.get(k, 0) * b[name] for k in {*a, *b}}
    return _Inequality(factors, above.is_strict or below.is_strict)
