"""The text of a function whose modes are sums over the roots of a polynomial."""

from collections.abc import Callable, Sequence
from itertools import chain, count

from sage.functions.log import exp
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import to_symbolic
from ...symbolic import leaf_count, tidy
from ..printing import in_latex, joined
from .residues import Mode
from .writing import Motion, formula_of, grouped, has_long_roots

Show = Callable[[Expression], str]

_LONGEST_TIDIED = 200


def root_symbol(expressions: Sequence[Expression]) -> Expression:
    """A name for a root that is not in use."""
    taken = {str(symbol) for expression in expressions for symbol in expression.variables()}
    names = chain("rs", (f"r{k}" for k in count(1)))
    return SR.symbol(next(name for name in names if name not in taken))


def at_root(polynomial: Polynomial, r: Expression) -> Expression:
    """The polynomial in the symbol for the root."""
    return sum((to_symbolic(c) * r**k for k, c in enumerate(polynomial) if c), SR.zero())


def sum_text(term: str, factor: Polynomial, r: Expression, show: Show) -> str:
    """The sum of a term over the roots of the factor."""
    equation = f"{show(at_root(factor * factor.denominator(), r))} = 0"
    return rf"\sum_{{{equation}}} {term}" if show is in_latex else f"sum({term} for {equation})"


def motion_text(
    motion: Motion, t: Expression, x: Expression, r: Expression, show: Show, rest: Expression
) -> str:
    """The function plus the ``rest``, with the modes that have no short radicals as sums."""
    groups = [group for group in grouped(motion) if has_long_roots(group[0][1].factor)]
    rest += formula_of([term for term in motion if not has_long_roots(term[1].factor)], t, x)
    texts = []
    for group in groups:
        term = sum(c * _coefficient(mode, r, t) for c, mode in group) * exp(r * t)
        texts.append(sum_text(show(term), group[0][1].factor, r, show))
    return joined([*texts, show(rest)])


def _coefficient(mode: Mode, r: Expression, t: Expression) -> Expression:
    """As a quotient, or as a polynomial in the root if that is shorter."""
    forms = [(mode.tops, mode.bottom)]
    if not at_root(mode.bottom, r).variables()[1:]:
        forms.append((mode.coefficients(), mode.bottom.parent().one()))
    written = (
        sum(at_root(top, r) * t**k for k, top in enumerate(tops)) / at_root(bottom, r)
        for tops, bottom in forms
    )
    best = min(written, key=lambda form: len(str(form)))
    return tidy(best, r) if leaf_count(best) < _LONGEST_TIDIED else best
