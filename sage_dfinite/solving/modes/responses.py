r"""
The response of constant coefficients to initial values and to signals.

A linear equation or system has a characteristic polynomial `\chi`. An output's transform is the sum
over the inputs `j` of `N_j/\chi` times the input's transform, which is a constant for an initial
value. The exact partial fractions are the proof of the formula.
"""

from collections.abc import Sequence
from math import factorial, prod

from sage.rings.polynomial.polynomial_element import Polynomial
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import factor_polynomial
from ...errors import UndecidedError
from ...symbolic import derivative, substitute, tidy
from ...symbolic.linear import Row
from ..equation import Equation
from .residues import Factors, Mode, mode_of, multiplied
from .signals import Constants, Signal, by_atoms, constants_of, signals_of
from .writing import Motion, formula_of


def free_motion(factors: Factors, tops: Sequence[Polynomial], values: Row) -> Motion:
    """The response to initial values, with the factors of the characteristic polynomial."""
    sums: dict[str, tuple[Expression, Polynomial]] = {}
    for top, value in zip(tops, values, strict=True):
        for q, atom in by_atoms(value):
            sums[str(atom)] = atom, q * top + sums.get(str(atom), (atom, 0))[1]
    bottom = _product(factors)
    return [(c, mode_of(top, bottom, f, m)) for c, top in sums.values() for f, m in factors]


def forced_motion(
    factors: Factors, top: Polynomial, signal: Signal, field: Constants, from_rest: bool
) -> Motion:
    """The response to a signal: from rest at time 0, or else only with the signal's own modes."""
    numerator, own = signal.transform(field)
    every = multiplied(own, factors)
    bottom, wanted = _product(every), every if from_rest else every[: len(own)]
    return [
        (atom, mode_of(q * top * numerator, bottom, f, m))
        for q, atom in by_atoms(signal.amplitude)
        for f, m in wanted
    ]


def _product(factors: Factors) -> Polynomial:
    return prod(f**m for f, m in factors)


def merged(motion: Motion) -> Motion:
    """The motion with one term for each constant and factor, so that what cancels is gone."""
    terms: dict[tuple[str, Polynomial], tuple[Expression, Mode]] = {}
    for c, mode in motion:
        key = str(c), mode.factor
        terms[key] = c, _sum(terms[key][1], mode) if key in terms else mode
    return list(terms.values())


def _sum(first: Mode, second: Mode) -> Mode:
    short, long = sorted((first.coefficients(), second.coefficients()), key=len)
    tops = [c + (short[k] if k < len(short) else 0) for k, c in enumerate(long)]
    return Mode(first.factor, tops, first.factor.parent().one())


def initial_value_formula(equation: Equation, point: Expression, entries: Row) -> Expression | None:
    """
    The solution with these Taylor coefficients, if its transform is a rational function.

    EXAMPLES::

        sage: dsolve("y'' + 4y = x cos(2x)", "y(0) = 0, y'(0) = 0")
        1/16*x*cos(2*x) + 1/32*(4*x^2 - 1)*sin(2*x)
    """
    if not equation.order or not equation.has_constant_coefficients() or point.has(pi):
        return None
    signals, rest = signals_of(equation.right_side, equation.x)
    from_rest = point.is_trivial_zero()
    # Waves about the point would not combine with those of the right side.
    if not rest.is_trivial_zero() or not from_rest and any(signal.wave for signal in signals):
        return None
    rates = [c for signal in signals for c in (signal.growth, signal.rate)]
    if (field := constants_of([*equation.coefficients, *rates], equation.x)) is None:
        return None
    characteristic = field.ring([field.of(c) for c in equation.coefficients])
    lead, factors = characteristic.leading_coefficient(), factor_polynomial(characteristic)
    tops = [factorial(k) * (characteristic >> k + 1) / lead for k in range(equation.order)]
    x, forced = equation.x, []
    for signal in signals:
        forced += forced_motion(factors, field.ring(1 / lead), signal, field, from_rest)
    try:
        if from_rest or not forced:
            motion = free_motion(factors, tops, [SR(entry) for entry in entries])
            return formula_of(merged(motion + forced), x - point, x)
        particular = formula_of(merged(forced), x, x)
        values = [
            entry - substitute(derivative(particular, x, k), {x: point}) / factorial(k)
            for k, entry in enumerate(entries)
        ]
        total = particular + formula_of(free_motion(factors, tops, values), x - point, x)
    except UndecidedError:
        return None
    return tidy(total, x) if all(f.degree() <= 2 for f, _ in factors) else total
