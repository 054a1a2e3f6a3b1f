"""
Exact constants that have no formula, but balls of any precision: an eigenvalue, for example.

Such a constant is a symbolic expression like any other, so equations can hold it. Only its balls
tell anything about it. It lives as long as the process; its owner is what can be saved.
"""

from collections.abc import Callable
from hashlib import sha256
from typing import NamedTuple

from sage.misc.latex import latex
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from .recorded_function import RecordedFunction
from .records import UNBRANCHED, register

Balls = Callable[[ComplexBallField], ComplexBall]

_KEY_DIGITS = 11


class _Entry(NamedTuple):
    name: str
    definition: str
    balls: Balls


_ENTRIES: dict[int, _Entry] = {}


def _entry(key: int) -> _Entry:
    if key not in _ENTRIES:
        raise UndecidedError(
            "this constant belongs to an eigenpair of another session: load that, and ask it for "
            "its eigenfunction"
        )
    return _ENTRIES[key]


def _named(key: object) -> tuple[str, str]:
    """The name and the tag. Sage passes keys of any type, and an error in printing would end it."""
    try:
        number = int(ZZ(key))
    except (TypeError, ValueError):
        return "constant", "unknown"
    return _ENTRIES[number].name if number in _ENTRIES else "constant", f"{number:x}"


class ComputedConstant(RecordedFunction):
    """The constant with a key, which its printed name shows because names must differ."""

    def __init__(self) -> None:
        super().__init__("computed_constant", 1)

    def _print_(self, key: Expression) -> str:
        return "_".join(_named(key))

    def _print_latex_(self, key: Expression) -> str:
        return str(latex(SR.symbol(_named(key)[0])))


def _ball(key: ComplexBall) -> ComplexBall:
    if not key.is_exact():
        return ~key.parent().zero()
    return key.parent()(_entry(int(ZZ(key))).balls(key.parent()))


computed_constant = ComputedConstant()
register(computed_constant, is_typed=False, ball=_ball, branching=UNBRANCHED)


def computed(name: str, definition: str, balls: Balls) -> Expression:
    """The constant that a text defines. The same text gives the same constant in every process."""
    key = int(sha256(definition.encode()).hexdigest()[:_KEY_DIGITS], 16)
    while _ENTRIES.setdefault(key, _Entry(name, definition, balls)).definition != definition:
        key += 1
    return computed_constant(key, hold=True)
