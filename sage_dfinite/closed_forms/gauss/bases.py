"""
From a cover to verified solutions.

The shared search of :mod:`..transformations` gives the gauge map and the exp-product. The powers
that the functions of :mod:`.names` carry are merged with the latter, place by place.
"""

from collections.abc import Iterator
from dataclasses import replace
from math import prod
from typing import Any

from sage.functions.hypergeometric import hypergeometric
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import as_rational, extend, factor_polynomial, parameters, roots, to_symbolic
from ...constants.ratios import Ratio, cleared
from ...factoring import HyperexponentialGroup
from ...local.differences import Difference
from ...symbolic import is_solution, leaf_count, tidy
from ...symbolic.integration.hermite import HermiteReduction
from ...symbolic.integration.logarithms import without_denominators
from ..finding import Finding
from ..independence import independent_subset
from ..normal_form import without_constant_factor
from ..transformations.gauges import find_combination
from ..transformations.systems import Combination, exact_factor
from .contiguity import shortest_neighbours
from .covers import Cover
from .local_data import LocalData, constant_ratio
from .names import Branch, Pair, named_pairs

# The solution of the normal form is that of `names` times these powers of the three polynomials.
_NORMAL_POWERS = QQ((1, 2)), QQ((1, 2)), QQ((-1, 2))
_LONG = 40


def basis_through(data: LocalData, cover: Cover) -> Finding | None:
    """
    A verified basis, if the equation is the cover's behind an exp-product and a gauge map.

    EXAMPLES::

        sage: from sage_dfinite.closed_forms.gauss.bases import basis_through
        sage: from sage_dfinite.closed_forms.gauss.local_data import LocalData
        sage: from sage_dfinite.closed_forms.gauss.three_points import three_point_cover
        sage: data = LocalData(differential_operator("(1 - x^2) y'' - 2 x y' + n (n + 1) y = 0"))
        sage: basis_through(*three_point_cover(data)).solutions
        (legendre_P(n, x), legendre_Q(n, x))
    """
    findings = (writer.finding() for writer in _writers(data, cover))
    finding = min(findings, key=lambda f: sum(map(leaf_count, f.solutions)), default=None)
    if finding is None:
        return None
    solutions, x = finding.solutions, data.operator.parent().symbol()
    coefficients = data.operator.symbolic_coefficients()
    if cover.is_reducible() and len(independent_subset(solutions, x)) < 2:
        return None
    return finding if all(is_solution(coefficients, y, x) for y in solutions) else None


def series_through(data: LocalData, cover: Cover) -> Iterator[Expression]:
    """Kummer's solutions at all three points of Gauss's equation, not yet verified."""
    for writer in _writers(data, cover)[:1]:
        yield from writer.all_series()


def _writers(data: LocalData, cover: Cover) -> list["_Writer"]:
    is_reducible = cover.is_reducible()
    is_elliptic = not is_reducible and all(d.is_integer() for d in cover.differences)
    if is_elliptic:
        cover = replace(cover, differences=(Difference.of(data.ring.base_ring().zero()),) * 3)
    combination = find_combination(data.form, cover.system())
    if combination is None or (is_reducible and combination[1]):
        return []
    options = [(cover, combination)]
    if combination[1] and not is_elliptic:
        for difference in cover.differences:
            if difference.value is None:
                return _writers(*_with_root(data, cover, difference.square))
        options = shortest_neighbours(cover, combination)
    return [_Writer(data, *option) for option in options]


def _with_root(data: LocalData, cover: Cover, square: Any) -> tuple[LocalData, Cover]:
    extension = extend(data.ring([-square, 0, 1]))
    larger, embed = data.extended(extension), extension.embed
    polynomials = tuple(larger.ring([embed(c) for c in p]) for p in cover.polynomials)
    differences = tuple(Difference.from_square(embed(d.square)) for d in cover.differences)
    return larger, Cover(polynomials, differences)


class _Writer:
    """Writes exp(integral(r)) * (c0 u + c1 u') for the solutions u of the normal form."""

    def __init__(self, data: LocalData, cover: Cover, combination: Combination) -> None:
        self._cover, self._flat = cover, data.form.flat
        self._x = data.operator.parent().symbol()
        rate, self._combination = exact_factor(data.form, cover.system(), combination)
        simple = HermiteReduction(rate.fraction() * 0).reduce(rate.fraction())[1]
        top, bottom = simple.numerator(), simple.denominator()
        # For each factor of a fibre: its exponent in the exp-product, the fibre, its multiplicity.
        self._factors = []
        for fibre, polynomial in enumerate(cover.polynomials):
            for p, multiplicity in factor_polynomial(polynomial):
                residue = None if bottom % p else constant_ratio(top, bottom.derivative(), p)
                if residue:
                    rate -= Ratio.of(p, self._flat).logarithmic_derivative() * residue
                exponent = (residue or 0) + multiplicity * _NORMAL_POWERS[fibre]
                self._factors.append((p, exponent, fibre, multiplicity))
        group = HyperexponentialGroup(self._flat.constants, str(self._x))
        self._rest = group.from_logarithmic_derivative(rate.fraction()).expression()
        self._bases = [without_denominators(p) for p, *_ in self._factors]

    def finding(self) -> Finding:
        """The shortest basis, not yet verified."""
        has_gauge = bool(self._combination[1])
        pair = min(named_pairs(self._cover, with_slopes=has_gauge), key=self._estimate)
        solutions = [self._solution(ways, pair) for ways in pair.solutions]
        if pair.solutions[0][0].function.operator() is hypergeometric:
            solutions.sort(key=leaf_count)
        explanation, degenerate = pair.explanation, pair.degenerate
        if has_gauge:
            explanation = f"A gauge map leads to a simpler equation. {explanation}"
        if parameters(self._flat.constants):
            degenerate += (_factored(self._cover.system().determinant(self._combination)),)
        return Finding(tuple(solutions), explanation, True, degenerate)

    def all_series(self) -> Iterator[Expression]:
        """The solutions of all bases, not yet verified."""
        for pair in named_pairs(self._cover, bool(self._combination[1]), every=True):
            yield from (self._solution(ways, pair) for ways in pair.solutions)

    def _estimate(self, pair: Pair) -> int:
        """The length of the pair without the gauge map; short arguments and series at 0 win."""
        lengths = (min(map(self._length, ways)) for ways in pair.solutions)
        return (sum(lengths) + 2 * leaf_count(pair.argument)) * (4 if pair.centre[0] else 3)

    def _solution(self, ways: list[Branch], pair: Pair) -> Expression:
        """The shortest way to write a solution."""
        ways = ways if self._combination[1] else [min(ways, key=self._length)]
        return min((self._written(branch, pair) for branch in ways), key=leaf_count)

    def _written(self, branch: Branch, pair: Pair) -> Expression:
        exponents = [_short(exponent) for exponent in self._exponents(branch)]
        function = _short(branch.function)
        scale, c1 = self._combination
        if c1 and branch.slope:
            own, other, companion = branch.slope()
            for p, _, fibre, m in self._factors:
                power = m * (branch.powers[fibre] + _NORMAL_POWERS[fibre])
                own += Ratio.of(p, self._flat).logarithmic_derivative() * power
            c1 /= self._cover.map().derivative()
            tops = self._flat.primitive(cleared([scale + c1 * own, c1 * other]))
            first, second = (Ratio(self._flat, top) for top in tops)
            scale = c1 * other / second
            function = _factored(first) * function + _factored(second) * _short(companion)
        fraction = scale.fraction()
        for k, (p, *_) in enumerate(self._factors):
            shift = fraction.numerator().valuation(p) - fraction.denominator().valuation(p)
            exponents[k], scale = (
                exponents[k] + shift,
                scale / Ratio.of(p, self._flat) ** int(shift),
            )
        factor = tidy(self._rest * _factored(scale), self._x)
        bases = self._positive_bases(pair.centre)
        factor = without_constant_factor(factor * _powers(bases, exponents), self._x)
        return without_constant_factor(factor * function, self._x)

    def _positive_bases(self, centre: Any) -> list[Expression]:
        """The bases with the signs that make their powers real near the centre of the series."""
        points = [q for r, _ in roots(centre) if (q := as_rational(r)) is not None]
        if not points:
            return self._bases
        point = min(points, key=abs)
        values = [(as_rational(p(point)) or 0) if p[0] else 0 for p, *_ in self._factors]
        return [-b if value < 0 else b for b, value in zip(self._bases, values, strict=True)]

    def _exponents(self, branch: Branch) -> list[Expression]:
        exponents = []
        for _, exponent, fibre, m in self._factors:
            power = m * branch.powers[fibre]
            total = to_symbolic(exponent) + power if parent(power) is SR else exponent + power
            exponents.append(to_symbolic(total).expand())
        return exponents

    def _length(self, branch: Branch) -> int:
        powers = zip(self._bases, self._exponents(branch), strict=True)
        return leaf_count(prod((base**e for base, e in powers), start=branch.function))


def _short(expression: Expression) -> Expression:
    return tidy(expression) if leaf_count(expression) > _LONG else expression


def _factored(ratio: Ratio) -> Expression:
    return to_symbolic(ratio.fraction(), factored=True)


def _powers(bases: list[Expression], exponents: list[Expression]) -> Expression:
    """The product; bases with one exponent are multiplied out if that is shorter."""
    groups: dict[str, list[Expression]] = {}
    for base, exponent in zip(bases, exponents, strict=True):
        groups.setdefault(str(exponent), [exponent]).append(base)
    return prod(
        min(SR(prod(group)).expand() ** e, prod(base**e for base in group), key=leaf_count)
        for e, *group in groups.values()
    )
