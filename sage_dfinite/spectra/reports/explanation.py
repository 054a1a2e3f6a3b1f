"""The steps of a proof, in words."""

from collections.abc import Iterator
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.rational import Rational

from ...solving.printing import Text
from ...symbolic import tidy
from ..admission import by_powers
from ..contours.queries import Root
from ..contours.search import Roots
from ..ends import DecayingEnd, End, PowerEnd
from ..formulas import LevelFormula
from ..functions.residues import integrating_factor
from ..ordered import Ordered
from ..problem import EigenProblem, point_text
from ..refining.interpolation import bits_in


def formula_text(problem: EigenProblem, formula: LevelFormula) -> str:
    """The formula, with all that it assumes."""
    n, bound = formula.n, formula.bound
    indices = f"{n} = 0, 1, ..." if bound is None else f"0 <= {n} < {bound}"
    provisos = [*(f"{symbol} > 0" for symbol in problem.parameters), *formula.provisos]
    assumed = f", if {', '.join(provisos)}" if provisos else ""
    return f"{problem.eigenvalue} = {formula.value} for {indices}{assumed}"


def _weight(ordered: Ordered) -> str:
    problem, point = ordered.sturm.problem, ordered.levels.landscape.points[0]
    factor = integrating_factor(problem)
    written = (by_powers(problem.formulas[0], problem.eigenvalue) or [])[-1]
    if factor is None or len(problem.spans) > 1 and not (factor - 1).is_trivial_zero():
        return f"the weight |{written}| times an integrating factor"
    sample = by_powers((problem.spans[0].coefficients or [])[0], problem.eigenvalue) or []
    phase = complex((sample[-1] * factor).subs({problem.x: float(point)}))
    weight = tidy(written * factor, problem.x)
    if abs(phase.imag) > 1e-9 * abs(phase):
        return f"the weight |{weight}|"
    return f"the weight {weight if phase.real > 0 else -weight}"


def _end(end: End | None) -> Iterator[str]:
    if isinstance(end, PowerEnd):
        is_far = end.point.is_infinity()
        base, exponent = ("|x|", end.exponent) if is_far else ("the distance", -end.exponent)
        yield (
            f"At {end.chart}, the condition admits the solution like {base} to the power "
            f"{exponent}."
        )
    elif isinstance(end, DecayingEnd):
        yield f"At {end.chart}, one solution decays and all others are unbounded."


def _setting(spectrum: Any) -> Iterator[str]:
    problem, ordered = spectrum._problem, spectrum._ordered
    yield f"Problem: {problem.text()}"
    if ordered is not None:
        order = "increasing" if ordered.sign > 0 else "decreasing"
        yield (
            f"It is a Sturm-Liouville problem with {_weight(ordered)}, so the levels are real. "
            f"They are indexed in {order} order."
        )
    elif spectrum._obstacle:
        yield f"It is no Sturm-Liouville problem: {spectrum._obstacle}."
    if not problem.parameters:
        if len(problem.spans) > 1:
            places = ", ".join(str(span.left) for span in problem.spans[1:])
            yield f"The coefficients change their formulas at {places}."
        for end in ordered.sturm.line.ends if ordered else spectrum._roots.setting.ends:
            yield from _end(end)
    if formula := spectrum._formula:
        yield (
            f"Its normal form is exactly that of {formula.family}: "
            f"{formula_text(problem, formula)}."
        )


def explain_spectrum(spectrum: Any) -> Text:
    """The account of a whole spectrum."""
    lines, ordered = list(_setting(spectrum)), spectrum._ordered
    if ordered is not None:
        if (threshold := ordered.sturm.threshold) is not None:
            counts = {None: "an undecided number of", Infinity: "infinitely many"}
            lines.append(
                f"The spectrum is continuous from {ordered.sign * threshold} on. The solution "
                "there "
                f"has {counts.get(ordered.count, ordered.count)} zeros, one for each level."
            )
        lines.append(
            "The number of levels before a value is proven by counting the zeros of a solution. "
            "Two such counts fix an index, and signs of the Wronskian narrow its bracket."
        )
        for index in sorted(ordered.levels.records)[:3]:
            lines += _level(ordered, index)
    elif spectrum._obstacle:
        lines.append(
            "The eigenvalues are the zeros of a determinant. It is enclosed on discs, and Rouche's "
            "theorem counts its zeros there."
        )
        for cluster in spectrum._roots.clusters[:3]:
            lines += _root(spectrum._roots, (cluster, 0))
    elif not spectrum._formula:
        lines.append("No formula is known: give values to the parameters with subs().")
    return Text("\n".join(lines))


def _decimal(value: Rational, width: Rational) -> str:
    digits = bits_in(max(abs(value), width) / width) * 3 // 10 + 3
    return str(value.n(digits=min(digits, 50)))


def _level(ordered: Ordered, index: int) -> Iterator[str]:
    (low, below), (high, above) = ordered.levels.bracket(index)
    record, name = ordered.levels.records[index], ordered.sturm.problem.eigenvalue
    left, right = map(point_text, record.cuts)
    yield (
        f"Level {index}: the interval from {left} to {right} was split into {record.cells} cells, "
        "each with at most one zero of a solution."
    )
    if any(isinstance(end, PowerEnd | DecayingEnd) for end in ordered.sturm.line.ends):
        yield "  Beyond it, a barrier for Riccati's equation traps y'/y and excludes zeros."
    first, second = (_decimal(ordered.sign * value, high - low) for value in (low, high))
    yield (
        f"  The number of levels before {name} = {first} is {below}, and before {second} it is "
        f"{above}."
    )
    yield f"  So level {index} lies between these, which are {(high - low).n(digits=2)} apart."


def _root(roots: Roots, root: Root) -> Iterator[str]:
    cluster, (centre, radius) = root[0], root[0].outer
    inner = cluster.holder(root[1])[0]
    zeros = "1 zero" if cluster.count == 1 else f"{cluster.count} zeros"
    yield (
        f"On the circle of radius {float(radius):.2g} about {complex(centre.coarse):.10g}, the "
        "term "
        f"of degree {cluster.count} outweighs the rest of the determinant: it has {zeros} inside."
    )
    yield (
        f"  The same test holds on an inner circle of radius {Rational(inner.radius).n(digits=2)}."
    )
    if roots.setting.is_real and inner.count == 1 and not inner.centre.imag:
        yield "  The problem is real and the circle is symmetric, so the eigenvalue is real."


def explain_pair(spectrum: Any, key: int | Root) -> Text:
    """The account of one eigenvalue."""
    lines = list(_setting(spectrum))
    if not isinstance(key, int):
        lines += _root(spectrum._roots, key)
    elif spectrum._ordered is not None and not spectrum._formula:
        lines += _level(spectrum._ordered, key)
    return Text("\n".join(lines))
