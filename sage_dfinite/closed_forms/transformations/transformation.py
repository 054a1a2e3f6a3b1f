r"""
Transformations between operators.

A change of variable `y \mapsto y(f)`, a gauge map `y \mapsto G(y)` and an exp-product
`y \mapsto \exp(\int r)\,y` each turn the solutions of one operator into those of another. Every
sequence of them can be rewritten in that order (Debeerst, theorem 2.10), so a transformation is the
triple `(f, G, r)`. Like `\exp \int r`, it is defined up to a constant factor.
"""

from typing import Any

from sage.misc.inherit_comparison import InheritComparisonClasscallMetaclass
from sage.misc.latex import latex
from sage.structure.element import Element
from sage.structure.richcmp import op_EQ, op_NE
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import to_symbolic
from ...constants.ratios import Ratio
from ...delegation import From
from ...factoring import HyperexponentialGroup
from ...operators import DifferentialOperator
from ...operators.reading import read_expression
from ...operators.substitutions import read_images, require_orders, substituted
from ...saving import saved
from ...symbolic import derivative, substitute, tidy
from ...threads import thread_safe
from .arguments import common_ring, operator_with_rational_coefficients

_space = From("closed_forms.transformations.spaces", "TransformationSpace")


@thread_safe
class Transformation(Element, metaclass=InheritComparisonClasscallMetaclass):
    r"""
    The map `y \mapsto \exp(\int r)\,G(y \circ f)` from the solutions of ``source`` onto those of
    its :meth:`target`.

    It is built as ``Transformation(source, change_of_variable=f, gauge=G, exp_product=r)``.

    EXAMPLES::

        sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
        sage: T = Transformation(Dx^2 - x, change_of_variable=x^2, exp_product=1); T
        y(x) |--> e^x*y(x^2)
        sage: T.target()
        x*Dx^2 + (-2*x - 1)*Dx - 4*x^5 + x + 1
        sage: T(airy_ai(SR(x)))
        airy_ai(x^2)*e^x

    Transformations compose like functions, and are inverted if `f` has degree 1::

        sage: S = Transformation(Dx^2 - x, gauge=Dx); S
        y(x) |--> y'(x)
        sage: ~S
        y(x) |--> (1/x)*y'(x)
        sage: (T * ~S).source() == S.target()
        True
    """

    @staticmethod
    def __classcall_private__(
        cls: Any, source: Any, change_of_variable: Any = None, gauge: Any = 1, exp_product: Any = 0
    ) -> "Transformation":
        source = operator_with_rational_coefficients(source)
        variable = source.parent().base_ring().gen()
        f = variable if change_of_variable is None else change_of_variable
        source, f, G, r = common_ring(source, f, gauge, exp_product)
        if f.order() > 0 or r.order() > 0:
            raise ValueError(
                "the change of variable and the exp-product must be free of derivations"
            )
        moved = source.change_of_variable(f[0])
        G = G.right_quo_rem(moved)[1]
        image = moved.gauge(G) if G else G
        if image.order() != source.order():
            raise ValueError(f"the gauge map {gauge} sends a solution to zero: choose another")
        space = _space(image.exp_product(r[0]), source)
        return Transformation._from_saved(space, f[0], G, r[0])

    def __init__(self, space: Any, f: Any, G: Any, r: Any) -> None:
        Element.__init__(self, space)
        self._f, self._gauge, self._r = f, G, r

    @staticmethod
    def _from_saved(space: Any, f: Any, G: Any, r: Any) -> "Transformation":
        return space.element_class(space, f, G, r)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Transformation, self.parent(), self._f, self._gauge, self._r)

    def source(self) -> Any:
        """
        The operator whose solutions are transformed.

        EXAMPLES::

            sage: Transformation("Dx^2 + 1", exp_product=1).source()
            Dx^2 + 1
        """
        return self.parent().model()

    def target(self) -> Any:
        """
        The operator of the transformed solutions.

        EXAMPLES::

            sage: Transformation("Dx^2 + 1", exp_product=1).target()
            Dx^2 - 2*Dx + 2
        """
        return self.parent().operator()

    domain, codomain = source, target

    def change_of_variable(self) -> Any:
        """
        The rational function `f`.

        EXAMPLES::

            sage: Transformation("Dx^2 + 1", change_of_variable=1/x).change_of_variable()
            1/x
        """
        return self._f

    def gauge(self) -> Any:
        """
        The operator `G`, of lower order than the source.

        EXAMPLES::

            sage: Transformation("Dx^2 - x", gauge="Dx^3").gauge()
            x*Dx + 1
        """
        return self._gauge

    def exp_product(self) -> Any:
        """
        The rational function `r`.

        EXAMPLES::

            sage: Transformation("Dx^2 + 1", exp_product=1/(2*x)).exp_product()
            1/2/x
        """
        return self._r

    def subs(self, values: Any = None, **named: Any) -> "Transformation":
        """
        The transformation for given values of parameters.

        EXAMPLES::

            sage: Transformation("y'' = a y", exp_product="b").subs(a=4, b=1).target()
            Dx^2 - 2*Dx - 3
        """
        old = common_ring(self.source(), *self._data())
        new = substituted(old, read_images(values, named))
        require_orders(old[:1], new[:1])
        return Transformation(*new)

    def __call__(self, argument: Any) -> Any:
        """
        The image of a solution, or the operator for the images of an operator's solutions.

        EXAMPLES::

            sage: T = Transformation("Dx^2 + 1", change_of_variable=x^2, exp_product=1/x)
            sage: T(sin(x))
            x*sin(x^2)
            sage: T(differential_operator("y' = y"))
            x*Dx - 2*x^2 - 1
        """
        if isinstance(argument, DifferentialOperator):
            return argument.change_of_variable(self._f).gauge(self._gauge).exp_product(self._r)
        x = self._gauge.parent().symbol()
        y = substitute(read_expression(argument), {x: to_symbolic(self._f, factored=True)})
        total = SR.zero()
        for k, c in enumerate(self._gauge.list()):
            y = derivative(y, x) if k else y
            total += to_symbolic(c, factored=True) * y
        return tidy(self._factor() * total, x)

    def _factor(self) -> Expression:
        ring = self._gauge.parent()
        terms = HyperexponentialGroup(ring.constants(), str(ring.symbol()))
        return terms.from_logarithmic_derivative(self._r).expression()

    def __mul__(self, other: Any) -> "Transformation":
        """
        The composition, in which ``other`` acts first.

        EXAMPLES::

            sage: T = Transformation("Dx^2 + 1", exp_product=1)
            sage: Transformation(T.target(), change_of_variable=x^2) * T
            y(x) |--> e^(x^2)*y(x^2)
        """
        if not isinstance(other, Transformation):
            raise TypeError(f"a transformation is composed with another one, not with {other!r}")
        middle, reached, f, G, r, inner_f, inner_G, inner_r = common_ring(
            self.source(), other.target(), *self._data(), *other._data()
        )
        if middle.primitive() != reached.primitive():
            raise ValueError(f"cannot compose: the right factor ends at {reached}, not at {middle}")
        f, ring = f[0], G.parent()
        rate = inner_r[0](f) * f.derivative()
        G = _with_derivation(G.list(), ring.gen() + rate) * _moved(inner_G, f)
        space = _space(self.target(), other.source())
        composed = inner_f[0](f)
        G = G.right_quo_rem(other.source().change_of_variable(ring(composed)))[1]
        return Transformation._from_saved(space, composed, G, r[0] + rate)

    def __invert__(self) -> "Transformation":
        """
        The inverse, which exists if the change of variable has degree 1.

        EXAMPLES::

            sage: ~Transformation("Dx^2 + 1", change_of_variable=2*x, exp_product=1)
            y(x) |--> e^(-1/2*x)*y(1/2*x)
        """
        top, bottom = self._f.numerator(), self._f.denominator()
        if max(top.degree(), bottom.degree()) > 1:
            raise ValueError(f"the change of variable {self._f} has no rational inverse")
        ring = self._gauge.parent()
        x = ring.base_ring().gen()
        back = (bottom[0] * x - top[0]) / (top[1] - bottom[1] * x)
        one, inverse, _ = self._gauge.xgcrd(self.source().change_of_variable(ring(self._f)))
        inverse = _with_derivation((ring(~one[0]) * inverse).list(), ring.gen() - self._r)
        space = _space(self.source(), self.target())
        rate = -self._r(back) * back.derivative()
        return Transformation._from_saved(space, back, _moved(inverse, back), rate)

    inverse = __invert__

    def _data(self) -> tuple[Any, Any, Any]:
        return self._f, self._gauge, self._r

    def _richcmp_(self, other: "Transformation", op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        f, G, r, other_f, other_G, other_r = common_ring(*self._data(), *other._data())
        ratio = Ratio.of(
            G.leading_coefficient() / other_G.leading_coefficient(), G.parent()._flat()
        )
        same = f == other_f and G.monic() == other_G.monic()
        return (same and ratio.logarithmic_derivative() == other_r[0] - r[0]) == (op == op_EQ)

    def __hash__(self) -> int:
        return hash((self.parent(), int(self._gauge.order())))

    def _written(self, show: Any, times: str, left: str, right: str) -> str:
        def enclosed(expression: Expression, always: bool = False) -> str:
            text = str(show(expression))
            plain = not any(sign in str(expression)[1:] for sign in ("+", " - ", "/"))
            return text if plain and not always else f"{left}{text}{right}"

        x, terms = self._gauge.parent().symbol(), []
        f = to_symbolic(self._f, factored=True)
        function = f"y{enclosed(f, True)}"
        for k, c in enumerate(self._gauge.list()):
            if c:
                primes = "'" * k
                moved = f"y{primes}{enclosed(x, True)}" if f.is_symbol() else function + primes
                scale = "" if c == 1 else enclosed(to_symbolic(c, factored=True)) + times
                terms.append(scale + moved)
        total = " + ".join(terms).replace("+ -", "- ")
        if not self._r:
            return total
        plain = len(terms) == 1 and not total.startswith("-")
        return f"{show(self._factor())}{times}{total if plain else left + total + right}"

    def _repr_(self) -> str:
        return f"y({self._gauge.parent().symbol()}) |--> {self._written(str, '*', '(', ')')}"

    def _latex_(self) -> str:
        image = self._written(latex, r"\, ", r"\left(", r"\right)")
        return rf"y({latex(self._gauge.parent().symbol())}) \mapsto {image}"

    def _test_target(self, **options: Any) -> None:
        """Check that the three maps lead from the source to the target."""
        image, target = common_ring(self(self.source()), self.target())
        self._tester(**options).assertEqual(image.primitive(), target.primitive())


def _with_derivation(coefficients: list[Any], derivation: Any) -> Any:
    result = derivation.parent().zero()
    for c in reversed(coefficients):
        result = result * derivation + c
    return result


def _moved(operator: Any, f: Any) -> Any:
    """The operator that takes ``y(f)`` to ``operator(y)(f)``."""
    derivation = operator.parent()([0, ~f.derivative()])
    return _with_derivation([c(f) for c in operator.list()], derivation)
