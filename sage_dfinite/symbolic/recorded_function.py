"""Symbolic functions that Sage lacks. All that they do, they take from their record."""

from typing import Any

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.real_arb import RealBall
from sage.structure.element import parent as parent_of
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from .balls import function_ball
from .hypergeometric_balls import is_finite
from .records import Record, record_of

_DOUBLINGS = 6


def _as_list(entries: Any) -> Expression:
    if isinstance(entries, Expression) and entries.operator() is tuple:
        return entries
    if not isinstance(entries, list | tuple):
        raise ValueError(f"expected a list of parameters, such as [1/2] or [], not {entries}")
    return SR._force_pyobject(tuple(map(SR, entries)))


class RecordedFunction(BuiltinFunction):
    """
    Each function is the one instance of a subclass, and is saved as a name of that class's module.
    """

    def _record(self) -> Record:
        record = record_of(self)
        assert record is not None
        return record

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        lists = self._record().lists
        arguments = (*map(_as_list, arguments[:lists]), *arguments[lists:])
        if len(arguments) == self.number_of_arguments() and not options.get("hold"):
            balls = [a for a in arguments if isinstance(a, RealBall | ComplexBall)]
            if balls and not any(isinstance(a, Expression) and a.variables() for a in arguments):
                field = ComplexBallField(min(ball.parent().precision() for ball in balls))
                return function_ball(self._record(), arguments, field)
        return super().__call__(*arguments, **options)

    def __reduce__(self) -> str:
        return self.name()

    def _eval_(self, *arguments: Any) -> Expression | None:
        exact = self._record().exact
        return None if exact is None else exact(*map(SR, arguments))

    def _evalf_(self, *arguments: Any, parent: Any = None, **_: Any) -> Any:
        target = parent_of(arguments[-1]) if parent is None else parent
        precision = target.precision() if hasattr(target, "precision") else 53
        if isinstance(target(0), RealBall | ComplexBall):
            return function_ball(self._record(), arguments, ComplexBallField(precision))
        for k in range(_DOUBLINGS):
            ball = function_ball(self._record(), arguments, ComplexBallField((precision + 20) << k))
            if ball.accuracy() > precision:
                break
        if not is_finite(ball):
            raise ValueError(f"{self.name()} has no finite value that can be proven here")
        value = ComplexField(precision + 20)(ball.mid())
        if ball.imag().contains_zero():
            return target(value.real())
        if target in (float, complex):
            return complex(value)
        return (target.complex_field() if hasattr(target, "complex_field") else target)(value)

    def _tderivative_(self, *arguments: Any, diff_param: Expression) -> Expression:
        # Sage's own chain rule takes a list of parameters for something that varies.
        record, total = self._record(), SR.zero()
        operands = [*map(_as_list, arguments[: record.lists]), *map(SR, arguments[record.lists :])]
        for k, operand in enumerate(operands):
            if operand.has(diff_param):
                if (rule := record.partial_derivative(k)) is None:
                    raise NotImplementedError(f"{self.name()} has no derivative in its parameters")
                total += rule(self, *operands) * operand.derivative(diff_param)
        return total
