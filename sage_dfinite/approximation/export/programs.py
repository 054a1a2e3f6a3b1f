r"""
Computations in doubles, and their running error analysis.

A program is a tree of real operations. For a range of inputs, each node gets an interval that
holds its exact value, and a bound for the distance of the computed value from that. An operation
returns `z (1 + \delta) + \eta` for the exact result `z` of its computed operands, where
`|\delta| \le 2^{-53}` and `|\eta| \le 2^{-1074}` by IEEE 754. A function of the C library is
assumed to be right to four units in the last place. A fused multiply-add is the case `\delta = 0`.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from sage.rings.rational import Rational
from sage.rings.real_mpfi import RealIntervalField, RealIntervalFieldElement
from sage.rings.real_mpfr import RealField, RealNumber

Interval: TypeAlias = RealIntervalFieldElement
INTERVALS = RealIntervalField(160)
UPWARD = RealField(53, rnd="RNDU")

_UNIT, _TINY = UPWARD(2) ** -53, UPWARD(2) ** -1074
_LIBRARY_UNITS = 8
_OVERFLOWING_EXPONENT, _LARGEST_EXPONENT = 711, 10**6

# The functions of the C library, each with its value and its derivative up to the sign.
LIBRARY: dict[str, Callable[[Interval], tuple[Interval, Interval]]] = {
    "exp": lambda z: (z.exp(),) * 2,
    "log": lambda z: (z.log(), ~z),
    "sqrt": lambda z: (z.sqrt(), ~z.sqrt() / 2),
    "sin": lambda z: (z.sin(), z.cos()),
    "cos": lambda z: (z.cos(), z.sin()),
    "tan": lambda z: (z.tan(), 1 + z.tan().square()),
    "sinh": lambda z: (z.sinh(), z.cosh()),
    "cosh": lambda z: (z.cosh(), z.sinh()),
    "tanh": lambda z: (z.tanh(), z.sech().square()),
    "atan": lambda z: (z.arctan(), ~(1 + z.square())),
}


class Variable:
    """The argument of the program, which is a double."""


@dataclass(frozen=True, eq=False)
class Constant:
    """A number in the interval, which the program replaces by a double. It may depend on `x`."""

    value: Interval

    @cached_property
    def double(self) -> float:
        return 0.0 if self.value.contains_zero() else float(self.value.center())

    @cached_property
    def estimate(self) -> Estimate:
        return Estimate(self.value, magnitude(self.value - INTERVALS(self.double)))


@dataclass(frozen=True, eq=False)
class Operation:
    """One of ``+``, ``-``, ``*``, ``/``, ``negative``, ``pow`` and the names in ``LIBRARY``."""

    name: str
    operands: tuple[Program, ...]


@dataclass(frozen=True, eq=False)
class Horner:
    """A polynomial by Horner's rule; the constant term comes first."""

    coefficients: tuple[Constant, ...]
    variable: Program


@dataclass(frozen=True, eq=False)
class Truncated:
    """The sum of two programs, of which only the first is run."""

    kept: Program
    dropped: Program


Program = Variable | Constant | Operation | Horner | Truncated
X = Variable()


class Estimate(NamedTuple):
    """The exact value lies in ``value``, and the computed one is within ``error`` of it."""

    value: Interval
    error: RealNumber

    def hull(self) -> Interval:
        """An interval that holds the exact and the computed value."""
        return self.value + INTERVALS(-self.error, self.error)


class Unbounded(Exception):
    """No bound is found on this range: it may hold a pole, or leave the domain of a function."""


class Overflow(Exception):
    """An exponential overflows on the whole range, too far for the analysis to follow it."""


def exactly(double: float) -> Rational:
    """The value of a double; Sage's own conversion would take a simpler fraction nearby."""
    return Rational(double.as_integer_ratio())


def magnitude(interval: Interval) -> RealNumber:
    """An upper bound of the modulus."""
    return UPWARD(interval.magnitude())


class Analysis:
    """The estimates of programs on one range, and whether an operation overflows there."""

    def __init__(self, inputs: Interval) -> None:
        self._inputs = Estimate(inputs, UPWARD.zero())
        self.may_overflow = self.must_overflow = False

    def of(self, program: Program) -> Estimate:
        """The estimate for those inputs at which nothing overflows."""
        if isinstance(program, Variable):
            return self._inputs
        if isinstance(program, Constant):
            if program.estimate.error < sys.float_info.max:
                return program.estimate
            raise Unbounded
        if isinstance(program, Truncated):
            kept, dropped = self.of(program.kept), self._exact(program.dropped)
            return Estimate(kept.value + dropped, kept.error + magnitude(dropped))
        if isinstance(program, Horner):
            variable, result = self.of(program.variable), self.of(program.coefficients[-1])
            for c in program.coefficients[-2::-1]:
                result = self._sum(self._product(result, variable), self.of(c))
            return result
        return self._operation(program, *map(self.of, program.operands))

    def _exact(self, program: Program) -> Interval:
        """What is not run cannot overflow, so an overflow here excuses nothing."""
        try:
            return Analysis(self._inputs.value).of(program).value
        except Overflow:
            raise Unbounded from None

    def _operation(self, program: Operation, a: Estimate, b: Estimate | None = None) -> Estimate:
        name = program.name
        if b is None:
            return Estimate(-a.value, a.error) if name == "negative" else self._function(name, a)
        if name in "+-":
            return self._sum(a, b if name == "+" else Estimate(-b.value, b.error))
        if name == "*":
            return self._product(a, b)
        return self._quotient(a, b) if name == "/" else self._power(a, b)

    def _rounded(self, value: Interval, error: RealNumber, units: int = 1) -> Estimate:
        """The estimate after the result has been rounded, which ``error`` does not yet include."""
        if value.is_NaN() or error.is_NaN():
            raise Unbounded
        size = magnitude(value) + error
        if not size < sys.float_info.max:
            self.may_overflow = True
            self.must_overflow |= value.mignitude() > 2 * (error + sys.float_info.max)
        return Estimate(value, error + units * (_UNIT * size + _TINY))

    def _sum(self, a: Estimate, b: Estimate) -> Estimate:
        return self._rounded(a.value + b.value, a.error + b.error)

    def _product(self, a: Estimate, b: Estimate) -> Estimate:
        error = magnitude(a.value) * b.error + a.error * (magnitude(b.value) + b.error)
        return self._rounded(a.value * b.value, error)

    def _quotient(self, a: Estimate, b: Estimate) -> Estimate:
        if b.hull().contains_zero():
            raise Unbounded
        value = a.value / b.value
        return self._rounded(value, (a.error + magnitude(value) * b.error) * magnitude(~b.hull()))

    def _function(self, name: str, a: Estimate) -> Estimate:
        hull = a.hull()
        if name in ("log", "sqrt") and not hull > 0:
            raise Unbounded
        growth = hull if name == "exp" else abs(hull) if name in ("sinh", "cosh") else 0
        if growth > _LARGEST_EXPONENT:
            raise Overflow
        self.must_overflow |= growth > _OVERFLOWING_EXPONENT
        value, slope = LIBRARY[name](hull)
        error = magnitude(slope) * a.error if a.error else a.error
        if name in ("sin", "cos"):
            error = min(error, UPWARD(2))
        return self._rounded(value, error, _LIBRARY_UNITS)

    def _power(self, a: Estimate, b: Estimate) -> Estimate:
        base, (is_integer, k) = a.hull(), b.value.is_int()
        if is_integer and b.value.is_exact() and not b.error:
            if k < 0 and base.contains_zero():
                raise Unbounded
            error = magnitude(k * base ** (k - 1)) * a.error
            return self._rounded(base**k, error, _LIBRARY_UNITS)
        if not base > 0:
            raise Unbounded
        value = (b.hull() * base.log()).exp()
        error = magnitude(b.hull() / base) * a.error + magnitude(base.log()) * b.error
        return self._rounded(value, magnitude(value) * error, _LIBRARY_UNITS)
