"""
Readable solutions of an irreducible Liouvillian equation of order 2.

In the imprimitive case they are exponentials of an integral, which is done if it is elementary or a
logarithm. In the finite primitive cases they are Gauss's functions of Klein's map, whose degree is
least once any gauge map is undone. Other pullbacks of Gauss's equation compete if they are shorter.
"""

from collections.abc import Iterator, Sequence

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression

from ...constants import parameters, to_symbolic
from ...errors import UndecidedError
from ...factoring import HyperexponentialGroup
from ...local.normal_forms import normal_form
from ...operators import DifferentialOperator
from ...symbolic import is_solution, leaf_count, tidy
from ...symbolic.trees import head, subexpressions
from ..finding import Finding
from ..gauss import search_pullbacks
from ..gauss.bases import basis_through
from ..gauss.covers import Cover
from ..gauss.local_data import LocalData
from ..gauss.reduction import reduced_operator
from ..normal_form import without_constant_factor
from ..real_forms import real_basis
from .differentials import Gauged
from .exponentials import Pair, by_integral, by_logarithm
from .imprimitive import Imprimitive
from .primitive import Primitive, with_invariant

# The leaves of a basis count so many times if it has a function whose name holds this.
_WEIGHTS = {"hypergeometric": 2, "legendre": 2, "elliptic": 4, "integrate": 8}
# A basis of this cost is not worth improving.
_SHORT = 100
# Klein's map cannot be improved up to the first degree, and is the last resort past the second.
_LOW_DEGREE, _HIGH_DEGREE = 2, 8
# Logarithms are easy to read up to the first degree; past the second an integral is better.
_LOW_LOGARITHM, _HIGH_LOGARITHM = 24, 240


def irreducible_basis(operator: DifferentialOperator, case: Imprimitive | Primitive) -> Finding:
    """The shortest verified basis that is found."""
    if isinstance(case, Primitive):
        candidates = _primitive_bases(operator, case)
        opening = f"The Galois group is {case.solid.kind}, so the solutions are algebraic"
        opening += " up to a common factor."
    else:
        candidates = _imprimitive_bases(operator, case)
        opening = "The Galois group is imprimitive."
    best = None
    for finding in candidates:
        best = _shortest([best, finding])
        if best and _cost(best.solutions) <= _SHORT:
            break
    if best is None:
        raise UndecidedError(f"{opening} But no expression for the solutions could be verified")
    return Finding(best.solutions, f"{opening} {best.explanation}", True, best.degenerate)


def _cost(solutions: Sequence[Expression]) -> int:
    heads = " ".join({head(part) for y in solutions for part in subexpressions(y)})
    weight = max((w for name, w in _WEIGHTS.items() if name in heads), default=1)
    return weight * sum(map(leaf_count, solutions))


def _shortest(findings: Sequence[Finding | None]) -> Finding | None:
    return min(filter(None, findings), key=lambda finding: _cost(finding.solutions), default=None)


def _primitive_bases(operator: DifferentialOperator, case: Primitive) -> Iterator[Finding | None]:
    data, cover = LocalData(operator), case.cover()
    if operator.constants() is QQ and cover.degree() > _LOW_DEGREE:
        reduced = with_invariant(normal_form(reduced_operator(data)), case.solid)
        cover = min(cover, reduced.cover() if reduced else cover, key=Cover.degree)
    pullback = _pullback(operator) if cover.degree() > _LOW_DEGREE else None
    yield pullback
    if not pullback or cover.degree() <= _HIGH_DEGREE:
        yield basis_through(data, cover)


def _pullback(operator: DifferentialOperator) -> Finding | None:
    try:
        finding = search_pullbacks(operator)
    except UndecidedError:
        return None
    return finding if finding.solutions else None


def _imprimitive_bases(
    operator: DifferentialOperator, case: Imprimitive
) -> Iterator[Finding | None]:
    plain = case.differential.as_it_is()
    ways = [way for way in (case.differential.without_integer_residues(), plain) if way]
    # On a conic the integral is always elementary.
    is_conic = case.differential.root.inside.degree() <= 2
    found = []
    for gauged in ways:
        integral = _with_integral(operator, case, gauged) if is_conic else None
        found.append(_shortest([integral, _with_logarithm(operator, case, gauged, _LOW_LOGARITHM)]))
        yield found[-1]
    found.append(_pullback(operator))
    yield found[-1]
    if not any(found):
        yield _with_logarithm(operator, case, ways[0], _HIGH_LOGARITHM)
        yield from (_with_integral(operator, case, gauged) for gauged in ways if not is_conic)


def _with_integral(
    operator: DifferentialOperator, case: Imprimitive, gauged: Gauged
) -> Finding | None:
    pairs = sorted(
        by_integral(gauged, operator.parent().symbol()), key=lambda p: _cost(p.functions)
    )
    text = "The solutions are exponentials of an algebraic integral."
    return next(filter(None, (_verified(operator, case, gauged, p, text) for p in pairs)), None)


def _with_logarithm(
    operator: DifferentialOperator, case: Imprimitive, gauged: Gauged, largest_degree: int
) -> Finding | None:
    logarithm = gauged.rest.logarithm(largest_degree)
    if logarithm is None:
        return None
    text = "The solutions are powers of a quadratic radical."
    return _verified(operator, case, gauged, by_logarithm(gauged, logarithm), text)


def _verified(
    operator: DifferentialOperator, case: Imprimitive, gauged: Gauged, pair: Pair, text: str
) -> Finding | None:
    """The pair times its common factor, if that is proven to solve the equation."""
    x, K = operator.parent().symbol(), case.form.flat.constants
    rate = (case.rate - case.form.damping - gauged.norm().logarithmic_derivative()) / 2
    group = HyperexponentialGroup(K, x)
    h = group.from_logarithmic_derivative(rate.fraction())
    beside_root = h * group(gauged.rest.root.inside) ** QQ((1, 2))
    factor = min(beside_root.expression() / pair.root, h.expression(), key=leaf_count)
    basis = [without_constant_factor(tidy(factor * u, x), x) for u in pair.functions]
    if not all(is_solution(operator.symbolic_coefficients(), y, x) for y in basis):
        return None
    # The Wronskian is a multiple of this function.
    wronskian = (gauged.norm() ** 2 * case.differential.theta).fraction()
    degenerate = (to_symbolic(wronskian, factored=True),) if parameters(K) else ()
    return Finding(tuple(real_basis(operator, basis)), text, True, degenerate)
