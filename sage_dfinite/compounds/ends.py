"""
Limits and asymptotic expansions at infinity and at irregular singular points, for every kind.

A closed form is expanded as it stands. Any other atom gets the formal solutions of its equation,
with its coordinates as factors, down to its largest part that the conditions do not remove.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from typing import TypeVar

from sage.rings.complex_arb import ComplexBallField
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..function import Function
from ..numerics.arithmetic.balls import COARSE, Ball, dot
from ..solving.conditions import is_same_point
from ..solving.ends.definition import ByLimits
from ..solving.ends.demands import combination, lasting_terms
from ..solving.ends.end import end_of, is_end, ordinary_anchor
from ..solving.ends.equations import reaches
from ..solving.formulas.branches import is_real
from ..solving.problem import Problem
from ..solving.systems.singular import Reduction
from ..solving.systems.states import Component
from ..solving.values.accuracy import accurately, bits_of
from ..symbolic import tidy, to_ball
from ..symbolic.cuts import proven_domain
from ..symbolic.germs.ends import Chart, raised, with_enough_terms
from ..symbolic.germs.exponentials import (
    NEUTRAL,
    UNKNOWN,
    Asymptotic,
    by_growth,
    is_exact,
    is_unknown,
)
from ..symbolic.germs.germ import ONE, TooFewTerms
from ..symbolic.pieces import order_of
from ..symbolic.signs import UnknownSign, assuming
from ..symbolic.singular_arguments import is_entire
from .approach import side_of_arrival
from .atoms import Atom, Formal, Solved
from .calculus.decaying_ends import decaying_end
from .compound import Compound
from .pieces import analytic_at, has_pieces
from .unknowns import Unknowns
from .values import balls_of

Result = TypeVar("Result")


def _reduction(atom: Atom) -> Reduction | None:
    """The scalar solution that stands for a system's, if the conditions were put on that."""
    definition = getattr(atom, "definition", None)
    return definition.state.reduction if isinstance(definition, Component) else None


def _problem(atom: Atom) -> Problem:
    if reduction := _reduction(atom):
        return reduction.z.problem
    if atom.problem is not None:
        return atom.problem
    return Problem.of(atom.annihilator(), 0, None)


def has_end_at(function: Function, point: Expression) -> bool:
    """Whether the point is infinite, or irregular for the equation of a part."""
    if point.is_infinity():
        return True
    problems = [] if has_pieces(c := function._compound) else [atom.problem for atom in c.atoms]
    return any(p is not None and not p.is_deferred and is_end(p, point) for p in problems)


def last_piece(compound: Compound, point: Expression) -> Compound:
    """The analytic function that a compound is next to an end."""
    return analytic_at(compound, point) if has_pieces(compound) else compound


def chart_of(compound: Compound, point: Expression) -> Chart:
    """The end, on the side from which paths reach it."""
    return Chart.at(
        compound.x, point, 1 if point.is_infinity() else side_of_arrival(compound, point)
    )


def _by_formula(atom: Atom, chart: Chart, terms: int) -> Asymptotic | None:
    if (
        isinstance(atom, Formal)
        and chart.side > 0
        and is_same_point(atom.source.base_point(), chart.point)
    ):
        ((q, germ),) = chart.expand(atom.source.truncate(terms), terms).parts.items()
        return Asymptotic([(q, germ.truncated(germ.valuation() + terms))])
    if atom.formula is None or not atom.is_exact:
        return None
    if not getattr(atom, "is_formula", False):
        if not reaches(atom.domain, chart):
            return None
        if atom.base is not None and not atom.source.parameters() and atom.problem is not None:
            # This refuses a singular point in the way.
            atom.values.at([ordinary_anchor(atom.problem, chart, [atom.base])], 1)
    try:
        return chart.expand(atom.formula, terms)
    except UnknownSign:
        raise
    except UndecidedError:
        return None


@lru_cache(maxsize=16)
def _scalar(reduction: Reduction) -> Solved:
    return Solved(None, reduction.z)


def _by_equation(
    atom: Atom, chart: Chart, terms: int, unknowns: Unknowns, enlarged: Problem | None = None
) -> Asymptotic:
    problem = enlarged or _problem(atom)
    if isinstance(atom, Solved) and (reduction := _reduction(atom)):
        own, scalar = end_of(problem, chart).chart, _scalar(reduction)
        limit = reduction.recovery.limit(vars(atom.definition)["_unknown"], 0)
        z = _by_equation(scalar, chart, terms, unknowns)
        return combination(limit, z, own, terms) + own.expand(limit.offset, terms)
    end, order = end_of(problem, chart), problem.order
    formal, definition = end.formal, getattr(atom, "definition", None)
    fixed = definition.fixed_at(chart) if isinstance(definition, ByLimits) and not enlarged else {}
    blocks = [
        [i for i in b if i not in fixed or not fixed[i].is_trivial_zero()] for b in formal.blocks()
    ]
    blocks, total = [block for block in blocks if block], formal.particular(terms)
    top = formal.members[blocks[-1][0]][0] if blocks else None
    if top is not None and all((top - q).growth() >= 0 for q in total.parts):
        if end.enlarged is not None and not fixed.keys() >= set(blocks[-1]):
            return _by_equation(atom, chart, terms, unknowns, end.enlarged)
        base = ordinary_anchor(problem, chart, [] if atom.base is None else [atom.base])
        is_fine = top.growth() < 0
        is_principal = getattr(atom, "is_formula", False)
        if is_principal and not reaches(proven_domain(atom.formula, chart.x, base), chart):
            raise UndecidedError(f"{atom.formula} may cross a branch cut on the way to {chart}")

        def coordinates(digits: int) -> list[Ball]:
            def compute(more: int, field: ComplexBallField) -> list[Ball]:
                jet = [*map(field, atom.values.jet(base, order, more)), field.one()]
                rows = end.transition(base, ComplexBallField(bits_of(more)), is_fine)
                return [
                    dot(map(field, rows[i]), jet) if i in block else field.zero()
                    for i in range(order)
                ]

            return accurately(compute, digits, atom.is_exact)

        block = blocks.pop()
        symbols = unknowns.computed((atom, chart), coordinates, order, atom.is_exact)
        for i in block:
            total += formal.solution(i, terms).scaled(fixed.get(i, symbols[i]))
    if blocks:
        total += Asymptotic([(formal.members[blocks[-1][0]][0], UNKNOWN)])
    return total


def expansion_of(
    compound: Compound, chart: Chart, terms: int, unknowns: Unknowns, is_closed: bool = False
) -> tuple[Asymptotic, Chart]:
    """
    The expansion, with symbols of ``unknowns``, and the chart that it is in.

    ``is_closed`` prefers closed forms, which may take a search. This may raise ``TooFewTerms``.
    """
    found: dict[int, Asymptotic | None] = {}
    for i, atom in enumerate(compound.atoms):
        is_quick = getattr(atom, "is_formula", isinstance(atom, Formal))
        is_quick = is_quick or _problem(atom).is_elementary()
        found[i] = _by_formula(atom, chart, terms) if is_closed or is_quick else None
    left = [compound.atoms[i] for i in found if found[i] is None]
    if left and compound.parameters:
        raise UndecidedError(f"no expansion at {chart} is known: give values to the parameters")
    charts = [end_of(_problem(atom), chart).chart for atom in left]
    own = next((c for c in charts if c.rate is not None), chart)
    if own is not chart and (
        len(left) < len(found) or any(str(c.rate) != str(own.rate) for c in charts)
    ):
        raise UndecidedError(f"the parts of the function have no common scale at {chart}")

    @cache
    def of_derivative(i: int, k: int) -> Asymptotic:
        if k:
            return own.derivative(of_derivative(i, k - 1))
        return found[i] or _by_equation(compound.atoms[i], chart, terms, unknowns)

    def power(base: Asymptotic, n: int) -> Asymptotic:
        if n < 0:
            top = base[max(base.parts, key=by_growth, default=NEUTRAL)]
            if not is_unknown(top) and unknowns.is_zero(top.factored()[0]):
                raise UndecidedError("the divisor vanishes")
        return raised(base, SR(n), terms)

    return compound.fold(of_derivative, lambda f: own.expand(f, terms), power=power), own


def either_way(
    compound: Compound, what: str, work: Callable[[int, bool], Result], is_closed: bool
) -> Result:
    """``work(extra terms, is_closed)``, and if that is undecided the other way."""
    definitions = (getattr(atom, "definition", None) for atom in compound.atoms)
    with assuming([c for d in definitions if isinstance(d, ByLimits) for c in d._positives]):
        try:
            return with_enough_terms(lambda extra: work(extra, is_closed), what)
        except UnknownSign:
            raise
        except UndecidedError:
            with suppress(UndecidedError):
                return with_enough_terms(lambda extra: work(extra, not is_closed), what)
            raise


def exact_limit(compound: Compound, point: Expression, unknowns: Unknowns) -> Expression:
    """The limit at an end, with symbols of ``unknowns``; an error if there is none."""
    chart = chart_of(compound, point)

    def work(extra: int, is_closed: bool) -> Expression:
        expansion, _ = expansion_of(compound, chart, 1 + extra, unknowns, is_closed)
        hidden = [q for q, germ in expansion.parts.items() if is_unknown(germ)]
        seen = Asymptotic(
            (q, g) for q, g in expansion.parts.items() if all((q - p).growth() > 0 for p in hidden)
        )
        doubts: list[UndecidedError] = []
        for q, m, unknown_sign in lasting_terms([seen], 0):
            doubt: UndecidedError | None = unknown_sign
            try:
                if unknowns.is_zero(seen[q][m]):
                    continue
            except UndecidedError:
                doubt = UndecidedError(
                    f"the function may have no limit at {chart}: the terms that have none are too "
                    "small to be told from zero"
                )
            if doubt is None:
                how = "is unbounded" if q.growth() or m.log or m.degree < 0 else "oscillates"
                where = chart if point.is_infinity() else f"the singular point {chart}"
                raise ValueError(f"the function has no finite limit at {where}: it {how}")
            doubts.append(doubt)
        if doubts:
            raise doubts[0]
        if any(q.growth() >= 0 for q in hidden):
            raise UndecidedError(f"cannot find the limit at {chart}: large terms cancel")
        if any(q.growth() > 0 and not is_exact(germ) for q, germ in seen.parts.items()):
            raise TooFewTerms
        return seen[NEUTRAL][ONE]

    return either_way(compound, f"the function at {chart}", work, bool(compound.parameters))


def symbolic_limit(function: Function, point: Expression) -> Expression:
    """The limit of a function with parameters, from its closed form."""
    return tidy(exact_limit(last_piece(function._compound, point), point, Unknowns()))


def limit(function: Function, point: Expression, digits: int) -> Ball:
    """The limit at an end, as a ball."""
    compound, unknowns = last_piece(function._compound, point), Unknowns()
    if names := compound.parameters:
        raise ValueError(
            f"the function depends on {', '.join(map(str, names))}: give values, as in "
            f"y.subs({names[0]}=1), or call it, as in y(oo)"
        )
    if point.is_infinity() and (end := decaying_end(compound, point, order_of(point, SR.zero()))):
        return balls_of([end.limit()], digits)[0]
    (ball,) = balls_of([unknowns.number(exact_limit(compound, point, unknowns))], digits)
    return ball.real() if is_real_near(compound, chart_of(compound, point)) else ball


def is_real_near(compound: Compound, chart: Chart) -> bool:
    """Whether all parts are seen to be real near the end."""
    given = [a.formula for a in compound.atoms if getattr(a, "is_formula", False)]
    if not all(is_entire(f, chart.x, poles=True) for f in [*compound.formulas, *given]):
        return False
    for atom in compound.atoms:
        if atom.problem is None or isinstance(atom, Formal) or atom.problem.is_deferred:
            return False
        problem = atom.problem
        base = ordinary_anchor(problem, chart, [atom.base])
        formulas = [*problem.coefficients, problem.right_side, *compound.formulas]
        if not to_ball(base, COARSE).imag().is_zero() or not all(
            is_real(f, chart.x, base) for f in formulas
        ):
            return False
        if not all(c.imag().is_zero() for c in atom.values.jet(base, problem.order, 2)):
            return False
    return bool(compound.atoms)
