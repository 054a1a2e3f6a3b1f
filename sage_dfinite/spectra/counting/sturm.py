r"""
Recognising a Sturm-Liouville problem `y'' + P y' = (Q - \lambda W) y`, in any spelling.

It is real, `W` keeps one sign, and the conditions are separated or periodic. Where `Q/W` has a
finite limit at an end, the spectrum is continuous from that *threshold* on.
"""

from functools import cached_property
from typing import NamedTuple

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import COARSE
from ...symbolic import derivative, is_proven_zero, substitute, to_ball
from ...symbolic.linear import Row
from ...symbolic.tails.scales import Exact, sign_of
from ...symbolic.trees import subexpressions
from ..admission import (
    chart_of,
    end_of,
    exponents,
    is_ordinary,
    oscillates,
    second_order,
)
from ..ends import DecayingEnd, End, PowerEnd, RegularEnd, approach_rate
from ..problem import EigenProblem
from .panels import Panels
from .weights import weak_sign


class NotSturmLiouville(Exception):
    """The problem has another form; the message says in which way."""


class Line(NamedTuple):
    """What a count needs. ``twist`` is 1 for periodic conditions, -1 for antiperiodic, else 0."""

    problem: EigenProblem
    panels: list[Panels]
    ends: list[End]
    twist: int


def is_real_as_written(formulas: Row) -> bool:
    """Whether no number in the formulas is complex."""
    leaves = (n for f in formulas for n in subexpressions(f) if n.operator() is None)
    numbers = (n.pyobject() for n in leaves if n.is_numeric())
    return all(isinstance(z, int) or not z.imag() for z in numbers)


def standard_form(problem: EigenProblem) -> list[Row]:
    """`P`, `Q` and `W` on each piece."""
    if problem.coefficients is None or problem.size != 2:
        raise NotSturmLiouville("it is no single equation of order 2")
    constants = [c for terms in problem.conditions for c, _, _ in terms]
    constants += [c for span in problem.spans for row in span.jump or () for c in row]
    if any(c.has(problem.eigenvalue) for c in constants):
        raise NotSturmLiouville("the eigenvalue enters a condition or an impulse")
    forms = [second_order(span, problem.eigenvalue) for span in problem.spans]
    if any(form is None or len(form) != 3 for form in forms):
        raise NotSturmLiouville(
            f"{problem.eigenvalue} is not just a factor of the unknown (for "
            f"{problem.eigenvalue}^2, "
            "name the square)"
        )
    return [[form[0], form[1], -form[2]] for form in forms if form]


def twist_of(problem: EigenProblem) -> int:
    """0 for separated conditions; else the factor `s` of `Y(b) = s Y(a)`."""
    if all(len(problem.conditions_at(point)) == 1 for point in problem.points):
        return 0
    left, right = map(problem.rows_at, problem.points)
    for twist in (1, -1):
        sums = (
            a + twist * b
            for r, s in zip(left, right, strict=True)
            for a, b in zip(r, s, strict=True)
        )
        if all(map(is_proven_zero, sums)):
            return twist
    raise NotSturmLiouville("the conditions are neither separated, periodic nor antiperiodic")


class SturmLiouville:
    """A problem with a positive weight. ``sign`` is -1 if the eigenvalue was negated for that."""

    def __init__(self, given: EigenProblem) -> None:
        forms, x, value = standard_form(given), given.x, given.eigenvalue
        jumps = [c for span in given.spans for row in span.jump or () for c in row]
        factors = [c for terms in given.conditions for c, _, _ in terms]
        is_real = all(to_ball(c, COARSE).imag().is_zero() for c in [*jumps, *factors])
        if not is_real or not is_real_as_written([f for form in forms for f in form]):
            raise NotSturmLiouville("it is not real")
        pairs = zip(forms, given.spans, strict=True)
        signs = {weak_sign(form[2], x, span.left, span.right) for form, span in pairs}
        if signs not in ({1}, {-1}) or any(sign_of(ratio) <= 0 for ratio in jumps[3::4]):
            raise NotSturmLiouville(f"the factor of {value} is not proven to keep one sign")
        (self.sign,) = signs
        self.problem = given if self.sign > 0 else given.mapped(lambda f: f.subs({value: -value}))
        self.forms = [[p, q, self.sign * w] for p, q, w in forms]
        self.twist = twist_of(given)
        if self.twist:
            self._check_periodic()
            row = [SR.one(), SR.zero()]
            ends: list[End] = [RegularEnd(given.interval[s > 0], s, row) for s in (-1, 1)]
        else:
            outer = (self.forms[0], self.forms[-1])
            ends = [
                end_of(self.problem, side, [p, q, -w], True)
                for side, (p, q, w) in zip((-1, 1), outer, strict=True)
            ]
        self.line = Line(self.problem, [Panels(form, x) for form in self.forms], ends, self.twist)
        limits = [limit for end in ends if (limit := _threshold(end)) is not None]
        is_reversed = len(limits) == 2 and sign_of(limits[1] - limits[0]) < 0
        self.threshold: Exact | None = limits[is_reversed] if limits else None

    def _check_periodic(self) -> None:
        """The Wronskian must come back to its value: the integral of `P` is 0."""
        problem, x = self.problem, self.problem.x
        (a, b), spans = problem.interval, problem.spans
        if not (is_ordinary(problem, -1) and is_ordinary(problem, 1)):
            raise ValueError("conditions that couple the ends need two finite, ordinary ends")
        ratios = [span.jump[1][1] - 1 for span in spans if span.jump]
        frictions = [form[0] for form in self.forms]
        if all(map(is_proven_zero, [*ratios, *frictions])):
            return
        friction, lead = frictions[0], problem.formulas[-1]
        is_odd = is_proven_zero(friction + substitute(friction, {x: a + b - x}))
        is_exact = is_proven_zero(friction * lead - derivative(lead, x)) and is_proven_zero(
            substitute(lead, {x: a}) - substitute(lead, {x: b})
        )
        if len(spans) > 1 or not (is_odd or is_exact):
            raise NotSturmLiouville("the periodic conditions are not seen to be self-adjoint")

    @cached_property
    def threshold_line(self) -> Line | None:
        """The equation at the threshold, as one for the eigenvalue 0; ``None`` if it oscillates."""
        forms = [[p, q - self.threshold * w, SR.zero()] for p, q, w in self.forms]
        ends: list[End] = []
        for end, form in zip(self.line.ends, (forms[0], forms[-1]), strict=True):
            if isinstance(end, RegularEnd):
                ends.append(end)
                continue
            chart = chart_of(self.problem, end.side, form[:2])
            force = chart.forces[0]
            if isinstance(end, PowerEnd):
                ends.append(PowerEnd(chart, end.exponent, end.is_principal))
            elif approach_rate(chart):
                if oscillates(chart):
                    return None
                ends.append(PowerEnd(chart, exponents(chart)[0], True))
            elif not force.is_unbounded() or force.lead is None and _threshold(end) is not None:
                raise UndecidedError(f"cannot tell whether solutions oscillate at {chart}")
            elif force.lead is not None and sign_of(force.lead) < 0:
                return None
            else:
                ends.append(DecayingEnd(chart, True))
        return Line(self.problem, [Panels(form, self.problem.x) for form in forms], ends, 0)


def _threshold(end: End) -> Exact | None:
    if not isinstance(end, DecayingEnd):
        return None
    potential, weight = end.chart.forces
    if potential and potential.scale > weight.scale:
        return None
    limit = (-potential * ~weight).limit()
    if limit is None:
        raise UndecidedError(
            f"the potential is bounded but has no limit at {end.chart}, so there may be no "
            "discrete spectrum; for the bands of a periodic one, give periodic conditions"
        )
    return limit


def is_free(sturm: SturmLiouville) -> bool:
    """Whether the potential equals the threshold everywhere, and no end or impulse attracts."""
    rows = [end.row for end in sturm.line.ends if isinstance(end, RegularEnd)]
    rests: list[Expression] = [q - sturm.threshold * w for _, q, w in sturm.forms]
    impulses = [span.jump[1][0] for span in sturm.problem.spans if span.jump]
    return all(map(is_proven_zero, [*rests, *impulses, *(a * b for a, b in rows)]))
