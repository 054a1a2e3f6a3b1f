"""The group of the hyperexponential terms over a field of constants."""

from typing import Any

from sage.categories.groups import Groups
from sage.misc.latex import latex
from sage.rings.fraction_field_element import FractionFieldElement_1poly_field
from sage.rings.qqbar import QQbar
from sage.structure.element import coercion_model, parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.operators import mul_vararg
from sage.symbolic.ring import SR

from ..constants import (
    constant_field,
    flat_ring,
    from_symbolic,
    parameters,
)
from ..saving import saved
from ..symbolic import derivative, tidy
from ..threads import thread_safe
from .terms import Hyperexponential


@thread_safe
class HyperexponentialGroup(UniqueRepresentation, Parent):
    """
    The hyperexponential terms over a field of constants, up to constant factors.

    EXAMPLES::

        sage: G = HyperexponentialGroup(QQ, "x"); G
        Hyperexponential terms in x over Rational Field
        sage: G(5 * sqrt(x) * exp(x)) / G(exp(x))
        sqrt(x)
        sage: G(sin(x))
        Traceback (most recent call last):
        ...
        ValueError: sin(x) is not hyperexponential over Rational Field: its logarithmic derivative must be rational
    """  # noqa: E501

    Element = Hyperexponential

    @staticmethod
    def __classcall_private__(cls: Any, constants: Any, var: Any = "x") -> Any:
        K = constant_field(constants)
        if K is SR or str(var) in parameters(K):
            raise ValueError(f"{constants} is no field of constants for the variable {var}")
        return cls.__classcall__(cls, K, str(var))

    def __init__(self, constants: Any, var: str) -> None:
        self._flat = flat_ring(constants, var)
        super().__init__(category=Groups().Commutative().Infinite())

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(HyperexponentialGroup, self.constants(), str(self.symbol()))

    @staticmethod
    def _from_saved(constants: Any, var: str) -> Any:
        return HyperexponentialGroup(constants, var)

    def _repr_(self) -> str:
        return f"Hyperexponential terms in {self.symbol()} over {self.constants()}"

    def _latex_(self) -> str:
        return rf"\exp \int {latex(self.constants())}({latex(self.symbol())})"

    def constants(self) -> Any:
        """
        The field of constants `K`.

        EXAMPLES::

            sage: HyperexponentialGroup(ZZ).constants()
            Rational Field
        """
        return self._flat.constants

    def function_field(self) -> Any:
        """
        The field `K(x)` of the logarithmic derivatives.

        EXAMPLES::

            sage: HyperexponentialGroup(QQ).function_field()
            Fraction Field of Univariate Polynomial Ring in x over Rational Field
        """
        return self._flat.fractions

    def symbol(self) -> Any:
        """
        The variable in the symbolic ring.

        EXAMPLES::

            sage: HyperexponentialGroup(QQ, "t").symbol()
            t
        """
        return SR.symbol(self._flat.polynomials.variable_name())

    def one(self) -> Hyperexponential:
        """
        The constant term.

        EXAMPLES::

            sage: HyperexponentialGroup(QQ).one()
            1
        """
        return self.from_logarithmic_derivative(0)

    def from_logarithmic_derivative(self, r: Any) -> Hyperexponential:
        r"""
        The term `\exp \int r`.

        EXAMPLES::

            sage: HyperexponentialGroup(QQ).from_logarithmic_derivative(2 + 1/(2*x))
            sqrt(x)*e^(2*x)
        """
        return self.element_class(self, self.function_field().one(), self._fraction(r))

    def _fraction(self, f: Any) -> Any:
        field = self.function_field()
        if isinstance(f, str):
            raise TypeError("give a symbolic expression or a rational function, not text")
        if parent(f) is SR:
            converted = from_symbolic([f], self.symbol())
            if converted is None:
                raise ValueError(f"{f} is not a rational function of {self.symbol()}")
            f = converted[0]
        if parent(f) is field or not isinstance(f, FractionFieldElement_1poly_field):
            return field(f)
        ring, K = field.ring(), self.constants()
        try:
            return field(
                *(ring([K(c) for c in p.list()]) for p in (f.numerator(), f.denominator()))
            )
        except (TypeError, ValueError) as error:
            raise ValueError(f"the coefficients of {f} are not in {K}") from error

    def _element_constructor_(self, source: Any) -> Hyperexponential:
        if isinstance(source, Hyperexponential):
            parts = source._rational, source._exponent
            return self.element_class(self, *map(self._fraction, parts))
        if parent(source) is SR and from_symbolic([source], self.symbol()) is None:
            x = self.symbol()
            r = tidy(_logarithmic_derivative(source, x), x)
            if from_symbolic([r], x) is None:
                raise ValueError(
                    f"{source} is not hyperexponential over {self.constants()}: "
                    "its logarithmic derivative must be rational"
                )
            return self.from_logarithmic_derivative(r)
        rational = self._fraction(source)
        if not rational:
            raise ValueError("zero is not a hyperexponential term")
        return self.element_class(self, rational, self.function_field().zero())

    def _coerce_map_from_(self, other: Any) -> bool:
        return (
            isinstance(other, HyperexponentialGroup)
            and str(other.symbol()) == str(self.symbol())
            and self.constants().has_coerce_map_from(other.constants())
        )

    def _pushout_(self, other: Any) -> Any:
        if not isinstance(other, HyperexponentialGroup):
            return None
        fields = self.constants(), other.constants()
        if all(QQbar.has_coerce_map_from(K) for K in fields):
            return HyperexponentialGroup(QQbar, self.symbol())
        return HyperexponentialGroup(coercion_model.common_parent(*fields), self.symbol())

    def _an_element_(self) -> Hyperexponential:
        return self.from_logarithmic_derivative(1 + ~(2 * self.function_field().gen()))


def _logarithmic_derivative(f: Any, x: Any) -> Any:
    if f.operator() is mul_vararg:
        return sum((_logarithmic_derivative(part, x) for part in f.operands()), SR.zero())
    return derivative(f, x) / f
