"""
Integrals that stay as they are.

Sage hands an integral to Maxima again whenever a value is substituted in it, even a held one. These
two functions print and convert like Sage's, but never try to integrate. The numerical value, which
in Sage is a real double, has any precision here and may be complex.
"""

from collections.abc import Mapping
from functools import partial
from itertools import count
from typing import Any

from sage.symbolic.expression import Expression, symbol_table
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.integration.integral import (
    DefiniteIntegral,
    IndefiniteIntegral,
    definite_integral,
    indefinite_integral,
)
from sage.symbolic.ring import SR

from .derivatives import derivative
from .quadrature import quadrature, real_quadrature
from .records import Formula, Function, register
from .trees import held_integral, rebuild, substitute

_DOUBLE = 53


class _Standing(BuiltinFunction):
    def __init__(self, arity: int) -> None:
        # Sage's parsers must go on finding Sage's own integral under its names.
        before = {system: dict(names) for system, names in symbol_table.items()}
        conversions = {"sympy": "Integral", "giac": "integrate"}
        BuiltinFunction.__init__(
            self, "integrate", nargs=arity, conversions=conversions, evalf_params_first=False
        )
        for system, names in before.items():
            symbol_table[system].update(names)

    def _tderivative_(self, *operands: Any, diff_param: Expression) -> Expression:
        return derivative(self(*operands), diff_param)


class _Antiderivative(_Standing, IndefiniteIntegral):
    def _eval_(self, integrand: Any, variable: Any) -> Expression | None:
        variable = SR(variable)
        if variable.is_symbol() or len(variable.variables()) != 1:
            return None
        [new] = variable.variables()
        return self(integrand * derivative(variable, new), new)


class _Integral(_Standing, DefiniteIntegral):
    def _eval_(self, integrand: Any, variable: Any, start: Any, end: Any) -> Expression | None:
        return SR.zero() if SR(start).is_trivially_equal(end) else None

    def _evalf_(self, *operands: Any, parent: Any = None, algorithm: Any = None) -> Any:
        integrand, t, start, end = map(SR, operands)
        if _free_names(self(integrand, t, start, end, hold=True)):
            raise TypeError("cannot evaluate symbolic expression numerically")
        precision = int(parent.precision()) if hasattr(parent, "precision") else _DOUBLE
        is_quick = precision <= _DOUBLE or start.is_infinity() or end.is_infinity()
        if is_quick and (value := real_quadrature(integrand, t, start, end)) is not None:
            return value
        return quadrature(integrand, t, start, end, precision)


def _free_names(formula: Expression) -> set[str]:
    """The symbols that no definite integral binds; Sage's ``free_variables`` misses these ones."""
    names = [_free_names(operand) for operand in formula.operands()]
    if isinstance(formula.operator(), DefiniteIntegral):
        return names[0] - names[1] | names[2] | names[3]
    return {str(formula)} if formula.is_symbol() else set().union(*names)


def _antiderivative_at(integral: Expression, values: Mapping[Expression, Expression]) -> Expression:
    integrand, variable = integral.operands()
    image = substitute(variable, values)
    candidates = [variable] if image.has(variable) else image.variables()
    if len(candidates) != 1:
        raise ValueError(
            f"the antiderivative {integral} has no definite value at {variable} = {image}: "
            "give it limits first"
        )
    [new] = candidates
    return held_integral(substitute(integrand, values) * derivative(image, new), new)


def _integral_at(integral: Expression, values: Mapping[Expression, Expression]) -> Expression:
    integrand, variable, *limits = integral.operands()
    free = {s: v for s, v in values.items() if str(s) != str(variable) and integrand.has(s)}
    if any(value.has(variable) for value in free.values()):
        taken = {str(s) for e in (integrand, *free.values()) for s in e.variables()}
        names = (f"{variable}{k}" for k in count(1))
        fresh = SR.symbol(next(name for name in names if name not in taken))
        free[variable] = fresh
        variable = fresh
    limits = [substitute(limit, values) for limit in limits]
    return rebuild(integral, [substitute(integrand, free), variable, *limits])


def _register(standing: Function, sages: Function, arity: int, substitution: Formula) -> None:
    register(
        standing,
        sages,
        arity=arity,
        is_typed=False,
        exact=partial(standing, hold=True),
        substitution=substitution,
    )


_register(_Antiderivative(2), indefinite_integral, 2, _antiderivative_at)
_register(_Integral(4), definite_integral, 4, _integral_at)
