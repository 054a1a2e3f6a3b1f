"""How a compound prints: with the closed forms of its atoms, and names for those that have none."""

from collections.abc import Callable
from itertools import count
from typing import Any

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..rings.series.formulas import formula
from ..rings.series.scalars import Z
from ..solving import Solution
from ..solving.printing import derivative_name, in_latex
from ..solving.reports.shown import shows_formula
from ..symbolic import substitute, tidy
from .atoms import Atom, Series
from .compound import Compound, symbol


def _shown_formula(atom: Atom, x: Expression) -> Expression | None:
    """The formula by which the atom itself prints, if it holds wherever the atom has values."""
    if isinstance(atom, Series):
        found = formula(atom.source._node)
        return None if found is None else substitute(found, {Z: x})
    is_closed = isinstance(atom.source, Solution) and shows_formula(atom.source._definition)
    return atom.formula if is_closed and atom.domain.is_complete() else None


def text(compound: Compound, show: Callable[[Any], str]) -> str:
    """The text, or with ``in_latex`` as ``show`` the LaTeX form."""
    x = compound.x
    found = (_shown_formula(atom, x) for atom in compound.atoms)
    compound = compound.replaced({i: Compound(x, f) for i, f in enumerate(found) if f is not None})
    if not compound.atoms:
        return show(tidy(compound.expression, x))
    taken = {str(s) for s in (x, *compound.parameters)}
    free = (name for k in count() if (name := "fgh"[k] if k < 3 else f"f{k}") not in taken)
    names = [next(free) for _ in compound.atoms]
    result = show(compound.expression)
    for i, k in reversed(compound.places):
        name = derivative_name(names[i], k, show)
        result = result.replace(show(symbol(i, k)), f"{{{name}}}" if show is in_latex else name)
    pairs = zip(names, compound.atoms, strict=True)
    meanings = ", ".join(f"{show(SR.symbol(name))} = {show(atom.source)}" for name, atom in pairs)
    return result + (r" \text{, where } " if show is in_latex else ", where ") + meanings
