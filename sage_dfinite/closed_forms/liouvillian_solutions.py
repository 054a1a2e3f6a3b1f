"""
Whether an operator has Liouvillian solutions, and which.

They form the solution space of a right factor: the largest one whose irreducible factors are all
Liouvillian. It is built up one irreducible factor at a time, from the right.
"""

from sage.symbolic.expression import Expression

from ..errors import UndecidedError
from ..factoring.factorization import homomorphisms
from ..operators import DifferentialOperator
from ..operators.reading import differential_operator
from .finding import Finding
from .liouvillian.higher_order import are_liouvillian, irreducible_factors
from .liouvillian.search import search_irreducible
from .search import closed_form_basis


def is_liouvillian(operator: object) -> bool:
    """
    Whether all solutions are Liouvillian, for generic values of the parameters.

    This is always decided if the irreducible factors have order at most 3. For others it may
    raise :class:`~sage_dfinite.errors.UndecidedError`.

    EXAMPLES::

        sage: differential_operator("x^2 y'' + x y' + (x^2 - 1/4) y = 0").is_liouvillian()
        True
        sage: differential_operator("x^2 y'' + x y' + (x^2 - n^2) y = 0").is_liouvillian()
        False
    """
    equation = _checked(operator)
    return are_liouvillian(_factors(equation))


def liouvillian_solutions(operator: object) -> list[Expression]:
    """
    A basis of the Liouvillian solutions, each verified exactly.

    Algebraic solutions are written in radicals, or by Gauss's function of a rational argument.

    EXAMPLES::

        sage: differential_operator("4 x y'' + 2 y' + a^2 y = 0").liouvillian_solutions()
        [cos(a*sqrt(x)), sin(a*sqrt(x))]
        sage: differential_operator("y'' = x y").liouvillian_solutions()
        []
    """
    equation = _liouvillian_right_factor(_checked(operator))
    finding = search_irreducible(equation) if equation.order() == 2 else Finding((), "")
    if not finding.solutions:
        finding = closed_form_basis(equation)
    if not finding.decided:
        raise UndecidedError(
            f"the Liouvillian solutions are those of {equation}, "
            f"but only {len(finding.solutions)} of them could be written down"
        )
    return list(finding.solutions)


def _checked(operator: object) -> DifferentialOperator:
    equation = differential_operator(operator)
    if not equation:
        raise ValueError("every function solves the zero operator: give a nonzero one")
    if not equation.has_rational_coefficients():
        raise ValueError(
            "Liouvillian solutions are decided for coefficients that are rational functions: "
            "change the variable first, or use dsolve"
        )
    return equation


def _factors(operator: DifferentialOperator) -> list[DifferentialOperator]:
    return irreducible_factors(operator) if operator.order() > 2 else [operator]


def _liouvillian_right_factor(operator: DifferentialOperator) -> DifferentialOperator:
    factors = _factors(operator)
    wanted = [factor for factor in factors if are_liouvillian([factor])]
    if len(wanted) == len(factors):
        return operator
    if not wanted:
        return operator.parent().one()
    ring = factors[0].parent()
    quotient, right = ring.prod(factors), ring.one()
    # Each Liouvillian right factor of the quotient is a copy of one of the wanted factors.
    while copy := next((f.gauge(G) for f in wanted for G in homomorphisms(f, quotient)), None):
        quotient, right = quotient.right_quo_rem(copy)[0], copy * right
    return right.primitive()
