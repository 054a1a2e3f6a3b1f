"""
The search for a basis of closed forms.

The solvers are tried from the cheapest to the dearest, until their solutions together span the
solution space. A solver that reduces the equation to simpler ones hands these back to the search.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from math import inf
from typing import NamedTuple

from sage.rings.rational_field import QQ

from ..constants import extend, flat_ring, parameter_field
from ..errors import UndecidedError
from ..factoring import HyperexponentialGroup
from ..operators import DifferentialOperator
from ..operators.reading import differential_operator
from .confluent import bessel_finding, whittaker_finding
from .degeneracy import with_parameter_poles
from .elementary.constant_coefficients import constant_coefficient_finding
from .elementary.first_order import first_order_finding
from .elementary.hyperexponential import hyperexponential_finding
from .finding import Finding, Solve, is_better
from .gauss import search_remaining, search_transcendental
from .generalized import gauged_two_term_finding, meijer_finding, one_term_finding, two_term_finding
from .heun import heun_finding, mathieu_finding
from .independence import independent_subset
from .kept_powers import kept_power_finding
from .liouvillian.search import search_irreducible
from .products import gauged_square_finding, power_finding, product_finding
from .rationalizing import rationalized_solutions
from .real_forms import real_basis
from .reducible.factorization import factored_finding
from .reducible.rational_factors import rational_factor_finding

Test = Callable[[DifferentialOperator], bool]


class Solver(NamedTuple):
    """One family of closed forms: a cheap test of the operator, and the search itself."""

    name: str
    applies: Test
    search: Solve


def _rational(lowest: int, highest: float = inf) -> Test:
    return lambda L: L.has_rational_coefficients() and lowest <= int(L.order()) <= highest


def _analytic(lowest: int) -> Test:
    return lambda L: not L.has_rational_coefficients() and lowest <= L.order()


def _reducing(search: Callable[[DifferentialOperator, Solve], Finding]) -> Solve:
    return lambda L: search(L, closed_form_basis)


# A family that writes a solution more simply stands before one that would find it too.
SOLVERS = (
    Solver("first order", lambda L: L.order() == 1, first_order_finding),
    Solver("constant coefficients", _rational(1), constant_coefficient_finding),
    Solver("disguised constant coefficients", _rational(3), _reducing(one_term_finding)),
    Solver("hyperexponential", _rational(1), hyperexponential_finding),
    Solver("Bessel", _rational(2, 2), bessel_finding),
    Solver("Whittaker", _rational(2, 2), whittaker_finding),
    Solver("Gauss", _rational(2, 2), search_transcendental),
    Solver("Liouvillian", _rational(2, 2), search_irreducible),
    Solver("pullbacks of Gauss", _rational(2, 2), search_remaining),
    Solver("symmetric powers", _rational(3), _reducing(power_finding)),
    Solver("symmetric products", _rational(4, 4), _reducing(product_finding)),
    Solver("generalized hypergeometric", _rational(2), partial(two_term_finding, elementary=False)),
    Solver("factorization", _rational(3), _reducing(factored_finding)),
    Solver("Mathieu", lambda L: L.order() == 2 and _analytic(2)(L), mathieu_finding),
    Solver("change of variable", _analytic(1), _reducing(rationalized_solutions)),
    Solver("kept powers", _analytic(2), _reducing(kept_power_finding)),
    Solver("rational factors", _analytic(2), _reducing(rational_factor_finding)),
    Solver("gauged symmetric squares", _rational(3, 3), _reducing(gauged_square_finding)),
    Solver(
        "reducible generalized hypergeometric",
        _rational(2),
        partial(two_term_finding, elementary=True),
    ),
    Solver("Meijer", _rational(3), meijer_finding),
    Solver("gauged generalized hypergeometric", _rational(3), _reducing(gauged_two_term_finding)),
    Solver("Heun", _rational(2, 2), heun_finding),
    Solver(
        "long hyperexponential", _rational(2, 2), partial(hyperexponential_finding, is_last=True)
    ),
)


@cache
def prepare_search() -> None:
    """Build the classes that Sage makes at a ring's first use, so that forks share them."""
    gaussian = extend(flat_ring(QQ).polynomials([1, 0, 1])).field
    for constants in (QQ, gaussian, parameter_field(["a"])):
        HyperexponentialGroup(constants, "x")


def closed_form_basis(
    operator: object, report: Callable[[Finding], None] = lambda _: None
) -> Finding:
    """
    As many independent closed-form solutions as can be found, each verified exactly.

    The finding is ``decided`` only if they are a basis. After each solver, ``report`` is given
    the best finding so far, for a caller who may interrupt the search.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms import closed_form_basis
        sage: finding = closed_form_basis("y'' + a^2 y = 0")
        sage: finding.solutions, finding.degenerate
        ((cos(a*x), sin(a*x)), (a,))
    """
    equation = differential_operator(operator)
    if not equation:
        raise ValueError("every function solves the zero operator: give a nonzero one")
    if equation.order() == 0:
        return Finding((), "The equation has order 0, so 0 is its only solution.", decided=True)
    prepare_search()
    best = Finding((), "")
    for solver in SOLVERS:
        try:
            if not solver.applies(equation):
                continue
            found = solver.search(equation)
        except UndecidedError as error:
            found = Finding((), f"Not decided ({solver.name}): {str(error).rstrip('.')}.")
        best = _merge(best, with_parameter_poles(found, equation), equation)
        report(best)
        if found.final or best.decided and not best.is_last_resort():
            break
    if not equation.has_rational_coefficients() and not best.is_last_resort():
        # Only now is it known whether a constant such as sqrt(sin(1)^2 - 4) is real.
        solutions = real_basis(equation, best.solutions)
        best = replace(best, solutions=tuple(solutions))
    return best


def _merge(old: Finding, new: Finding, operator: DifferentialOperator) -> Finding:
    if old.decided and not is_better(new, old):
        return old
    if len(new.solutions) == operator.order():
        return replace(new, decided=True)
    solutions = max(old.solutions, new.solutions, key=len)
    if old.solutions and new.solutions:
        joined = independent_subset(old.solutions + new.solutions, operator.parent().symbol())
        solutions = max(solutions, tuple(joined), key=len)
    degenerate = {str(value): value for value in old.degenerate + new.degenerate}
    return Finding(
        solutions,
        f"{old.explanation} {new.explanation}".strip(),
        decided=len(solutions) == operator.order(),
        degenerate=tuple(degenerate.values()),
        final=new.final,
    )
