r"""
Hyperexponential terms: the functions `h` with `h'/h \in K(x)`, up to a constant factor.

They form a group under multiplication, which `h \mapsto h'/h` identifies with the additive group
of `K(x)`. Two terms are *similar* if their quotient is rational. A sum of terms that are not
similar is never hyperexponential, and never zero (Johansson, Kauers and Mezzarobba, section 2.2).
"""

from typing import Any

from sage.misc.cachefunc import cached_method
from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.structure.element import MultiplicativeGroupElement
from sage.structure.richcmp import op_EQ, op_NE

from ..constants import (
    as_integer,
    factor_polynomial,
)
from ..delegation import From
from ..operators import DifferentialOperatorRing
from ..saving import saved
from ..symbolic.integration.logarithms import residues
from ..threads import thread_safe
from .writing import written

_group = From("factoring.group", "HyperexponentialGroup")


@thread_safe
class Hyperexponential(MultiplicativeGroupElement):
    r"""
    A term `f \exp \int r` with rational `f` and `r`, up to a constant factor.

    EXAMPLES::

        sage: g, h = differential_operator("y'' - 2 y' + y = 0").hyperexponential_solutions()
        sage: g, h, h / g, g * h^2
        (e^x, x*e^x, x, x^2*e^(3*x))
    """

    def __init__(self, group: Any, rational: Any, exponent: Any) -> None:
        super().__init__(group)
        self._rational, self._exponent = rational, exponent

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Hyperexponential, self.parent(), self._rational, self._exponent)

    @staticmethod
    def _from_saved(group: Any, rational: Any, exponent: Any) -> Any:
        return group.element_class(group, rational, exponent)

    def rational_part(self) -> Any:
        r"""
        The factor `f` of `f \exp \int r`.

        EXAMPLES::

            sage: [h] = differential_operator("y'' + 2 x y' + 4 y = 0").hyperexponential_solutions()
            sage: h.rational_part(), h.exponential_part()
            (x, e^(-x^2))
        """
        return self._rational

    def exponential_part(self) -> "Hyperexponential":
        r"""
        The factor `\exp \int r` of `f \exp \int r`. Similar solutions of an operator share it.

        EXAMPLES::

            sage: L = differential_operator("y'' - 2 y' + y = 0")
            sage: [h.exponential_part() for h in L.hyperexponential_solutions()]
            [e^x, e^x]
        """
        return self.parent().from_logarithmic_derivative(self._exponent)

    @cached_method
    def logarithmic_derivative(self) -> Any:
        """
        The rational function `h'/h`.

        EXAMPLES::

            sage: HyperexponentialGroup(QQ)(sqrt(x) * exp(x)).logarithmic_derivative()
            (x + 1/2)/x
        """
        flat = self.parent()._flat
        (a, b), (top, bottom) = flat.pair(self._rational), flat.pair(self._exponent)
        slope = flat.derivative(a) * b - a * flat.derivative(b)
        return flat.fraction(flat.reduce(slope * bottom + top * a * b), flat.reduce(a * b * bottom))

    def annihilator(self) -> Any:
        """
        The monic operator of order one that kills the term.

        EXAMPLES::

            sage: HyperexponentialGroup(QQ)(exp(x^2)).annihilator()
            Dx - 2*x
        """
        group = self.parent()
        ring = DifferentialOperatorRing(group.constants(), str(group.symbol()))
        return ring([-self.logarithmic_derivative(), 1])

    def subs(self, values: Any = None, **named: Any) -> "Hyperexponential":
        """
        The term for given values of parameters.

        EXAMPLES::

            sage: differential_operator("y' = a y").hyperexponential_solutions()[0].subs(a=2)
            e^(2*x)
        """
        # One operator carries both parts to one field of constants.
        both = self.annihilator().parent()([self._exponent, self._rational]).subs(values, **named)
        if both.order() < 1:
            raise ValueError(f"{self} vanishes for these values: solve anew")
        group = _group(both.constants(), self.parent().symbol())
        return group(both[1]) * group.from_logarithmic_derivative(both[0])

    def is_rational(self) -> bool:
        """
        Whether the term is a rational function.

        EXAMPLES::

            sage: h = HyperexponentialGroup(QQ)(sqrt(x^2 + 1))
            sage: h.is_rational(), (h^2).is_rational()
            (False, True)
        """
        top, bottom = self._exponent.numerator(), self._exponent.denominator()
        if top.degree() >= bottom.degree() or any(m > 1 for _, m in factor_polynomial(bottom)):
            return False
        values = [residue for _, residue in residues(self._exponent)]
        return all(c.is_constant() and as_integer(c[0]) is not None for c in values)

    def is_similar(self, other: Any) -> bool:
        """
        Whether the quotient of the two terms is a rational function.

        EXAMPLES::

            sage: G = HyperexponentialGroup(QQ)
            sage: G(x^(3/2) * exp(x)).is_similar(G(exp(x) / sqrt(x)))
            True
            sage: G(x^(3/2) * exp(x)).is_similar(G(exp(x)))
            False
        """
        if not isinstance(other, Hyperexponential):
            other = self.parent()(other)
        return (self / other).is_rational()

    @cached_method
    def expression(self) -> Any:
        """
        The term as a symbolic expression.

        EXAMPLES::

            sage: G = HyperexponentialGroup(QQ); t = G.function_field().gen()
            sage: G.from_logarithmic_derivative(1/t^2 + 1/(3*t) + 1/(t^2 + 1)).expression()
            x^(1/3)*e^(-1/x + arctan(x))
        """
        return written(self._rational, self._exponent, self.parent().symbol())

    def _symbolic_(self, ring: Any) -> Any:
        return self.expression()

    def _repr_(self) -> str:
        return repr(self.expression())

    def _latex_(self) -> str:
        return latex(self.expression())

    def _mul_(self, other: Any) -> "Hyperexponential":
        rational, exponent = self._rational * other._rational, self._exponent + other._exponent
        return type(self)(self.parent(), rational, exponent)

    def __invert__(self) -> "Hyperexponential":
        return type(self)(self.parent(), ~self._rational, -self._exponent)

    def __pow__(self, n: Any) -> "Hyperexponential":
        if n in ZZ:
            return type(self)(self.parent(), self._rational ** ZZ(n), self._exponent * ZZ(n))
        power = self.parent().constants()(n)
        return self.parent().from_logarithmic_derivative(self.logarithmic_derivative() * power)

    def _richcmp_(self, other: Any, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self.logarithmic_derivative() == other.logarithmic_derivative()) == (op == op_EQ)

    def __hash__(self) -> int:
        # Equal terms may lie over different constants; the degrees are the same over all.
        r = self.logarithmic_derivative()
        return hash((r.numerator().degree(), r.denominator().degree()))
