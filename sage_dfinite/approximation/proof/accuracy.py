"""All that is proven about one formula for one solution, computed when it is first asked for."""

from decimal import ROUND_CEILING, Context, Decimal
from functools import cached_property
from math import ceil, inf, log10, nextafter
from typing import Any

from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression

from ...symbolic import is_zero
from ..setting import BALLS, DISTANCE, REALS, Setting, real_ball
from .certificate import certify
from .enclosure import Enclosure
from .ends import EndZone
from .formula_germs import formula_germ
from .monomials import ONE
from .taylor_models import Elementary, upper

_SPARE_DIGITS = 5
_FIRST_DIGITS, _MOST_DIGITS = 14, 40


def enclosure_for(solution: Any, setting: Setting, tolerance: float) -> Enclosure:
    """An enclosure whose own errors are negligible beside the tolerance."""
    return Enclosure(solution, setting, max(0, ceil(-log10(tolerance))) + _SPARE_DIGITS)


def rounded_up(bound: Any) -> str:
    """Three digits of a bound, which are still a bound."""
    if not bound < 1e300:
        return "infinity"
    double = max(float(bound), 1e-300)
    double = nextafter(double, inf) if double < bound else double
    return f"{Context(3, ROUND_CEILING).create_decimal(Decimal(double)):.3g}"


class Accuracy:
    def __init__(
        self, solution: Any, setting: Setting, formula: Expression, is_exact: bool = False
    ) -> None:
        self.solution, self.setting, self.formula = solution, setting, formula
        self.is_exact = is_exact

    @cached_property
    def proof(self) -> tuple[Enclosure, RealBall]:
        """An enclosure that is fine enough for this formula, and the bound that it gives."""
        digits = _FIRST_DIGITS
        while True:
            enclosure = Enclosure(self.solution, self.setting, digits)
            bound = certify(enclosure, self.formula).bound
            if digits == _MOST_DIGITS or not bound < REALS(10) ** (_SPARE_DIGITS - 2 - digits):
                return enclosure, bound
            digits = _MOST_DIGITS

    @property
    def overall(self) -> RealBall:
        """The bound of the scaled error."""
        return REALS.zero() if self.is_exact else self.proof[1]

    @cached_property
    def compiled(self) -> Elementary:
        return Elementary(self.formula, self.setting.x, BALLS)

    def at(self, point: Expression) -> RealBall:
        """The bound of the absolute error; at a singular end, of its limit."""
        if self.is_exact:
            return REALS.zero()
        enclosure, ball = self.proof[0], real_ball(point)
        zone = enclosure.zone_at(ball)
        if zone is None:
            return upper(enclosure(ball) - self.compiled(ball))
        distance = zone.origin.side * (point - zone.origin.point)
        if is_zero(distance):
            far = BALLS(-(2**40))
            return upper(self._error_germ(zone).over(ONE, far, None))
        log_t = real_ball(distance).log()
        formula = Elementary(zone.origin.localized(self.formula), DISTANCE, BALLS)
        return upper(zone.germ.at(log_t) - formula(real_ball(distance)))

    def _error_germ(self, zone: EndZone) -> Any:
        formula = zone.origin.localized(self.formula)
        return zone.germ - formula_germ(formula, DISTANCE, BALLS(zone.reach), 4)

    def explanation(self) -> list[str]:
        if self.is_exact:
            return ["It is a verified closed form, which crosses no branch cut in the interval."]
        enclosure, bound = self.proof
        lines = []
        for zone in enclosure.zones:
            size = zone.scale.real_forms(zone.origin.t)[0]
            growth = "stays bounded" if zone.scale == ONE else f"grows like {size}"
            end = f"{self.setting.x} = {zone.origin.point}"
            lines.append(f"{end} is a singular end, where the solution {growth}.")
        return [
            *lines,
            f"Proven on the whole interval: |formula - y| <= {rounded_up(bound.upper())} "
            "* max(1, |y|).",
            f"The proof compares the formula with Taylor models of y on {len(enclosure.cells)} "
            + ("cells, and with local solutions at singular ends." if lines else "cells."),
        ]
