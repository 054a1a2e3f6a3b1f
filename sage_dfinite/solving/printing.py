"""Equations as people write them, in text and in LaTeX."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from sage.misc.latex import latex
from sage.rings.infinity import Infinity
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..symbolic.debris import without_debris
from ..symbolic.pieces.points import is_interval
from ..symbolic.trees import head, summands
from .equation import Equation


class Text(str):
    """A text that the prompt shows as it is, without quotes."""

    def __repr__(self) -> str:
        return str(self)


def in_latex(value: Any) -> str:
    """The LaTeX form, as a plain string."""
    return str(latex(value))


def derivative_name(unknown: str, order: int, show: Callable[[Any], str] = str) -> str:
    """The unknown with its primes."""
    if show is in_latex:
        unknown = in_latex(SR.symbol(unknown)) if unknown.isidentifier() else unknown
        return unknown + ("'" * order if order < 5 else f"^{{({order})}}")
    return unknown + ("'" * order if order < 5 else f"^({order})")


def linear_text(terms: Sequence[tuple[Expression, str]], show: Callable[[Any], str] = str) -> str:
    """The sum of the named things, each with its factor."""
    brackets, times = (r"\left({}\right)", r"\, ") if show is in_latex else ("({})", "*")
    text = ""
    for factor, name in terms:
        if factor.is_trivial_zero():
            continue
        negative = head(factor) != "+" and str(factor).startswith("-")
        size = -factor if negative else factor
        shown = show(size)
        if head(size) == "+" or (size.is_numeric() and " " in str(size)):
            shown = brackets.format(shown)
        text += (" - " if negative else " + ") if text else "-" * negative
        text += name if shown == "1" else shown + times + name
    return text or "0"


def _taken(name: str, point: Expression, show: Callable[[Any], str]) -> str:
    if not is_interval(point):
        return f"{name}({show(point)})"
    weight, *rest = point.operands()
    integrand, (x, start, end) = linear_text([(weight, name)], show), map(show, rest)
    if show is in_latex:
        return rf"\int_{{{start}}}^{{{end}}} {integrand} \, d{x}"
    return f"integrate({integrand}, {x}, {start}, {end})"


def joined(terms: Sequence[str]) -> str:
    """The sum of terms that are already written."""
    first, *others = [term for term in terms if term != "0"] or ["0"]
    return first + "".join(f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in others)


def in_order(total: Expression, constants: Sequence[Expression], show: Callable[[Any], str]) -> str:
    """A general solution with its arbitrary constants in their order, which Sage's sums ignore."""
    total = without_debris(total)
    names = re.findall(r"\w+", str(total))
    places = [names.index(str(c)) for c in constants if str(c) in names]
    if places == sorted(places):
        return show(total)
    groups = [SR.zero()] * (len(constants) + 1)
    for term in summands(total):
        groups[next((k for k, c in enumerate(constants) if term.has(c)), -1)] += term
    return joined([show(group) for group in groups])


def in_brackets(entries: Sequence[str], show: Callable[[Any], str]) -> str:
    """A vector whose entries are already written."""
    return (r"\left({}\right)" if show is in_latex else "({})").format(", ".join(entries))


def conditions_text(
    pairs: Sequence[tuple[Sequence[tuple[Expression, int, Expression, int]], Any]],
    names: Sequence[str],
    show: Callable[[Any], str] = str,
) -> str:
    """Conditions on several unknowns; a term ``(c, k, point, i)`` is about the ``i``-th name."""
    lines = []
    for terms, value in pairs:
        calls = [(c, _taken(derivative_name(names[i], k, show), p, show)) for c, k, p, i in terms]
        if all(c.is_trivial_zero() for c, _ in calls):
            lines += [f"|{call}| < {show(Infinity)}" for _, call in calls]
        else:
            lines.append(f"{linear_text(calls, show)} = {show(value)}")
    return ", ".join(lines)


def equation_text(equation: Equation, unknown: str, show: Callable[[Any], str] = str) -> str:
    """The equation as a user writes it."""
    if equation.is_deferred:
        words = f"the equation that {unknown} has in its system"
        return rf"\text{{{words}}}" if show is in_latex else words
    terms = [(c, derivative_name(unknown, k, show)) for k, c in enumerate(equation.coefficients)]
    return f"{linear_text(terms[::-1], show)} = {show(equation.right_side)}"
