"""What the solutions of one equation and those of a system have in common."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count, islice
from typing import Any, Self

from sage.categories.sets_cat import Sets
from sage.categories.vector_spaces import VectorSpaces
from sage.misc.cachefunc import cached_method
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..delegation import From
from ..errors import UndecidedError
from ..function import DIGITS
from ..operators.substitutions import names_in, parameter_map, read_images, symbols_in
from ..symbolic.cuts import FormulaDomain
from ..symbolic.debris import without_debris
from .printing import in_brackets, in_latex, in_order
from .reports.patience import Show, stopped, within_patience


class LinearSpace(UniqueRepresentation, Parent):
    """A vector space over the symbolic constants; with a right-hand side, an affine space."""

    def __init__(self, problem: Any) -> None:
        self._problem, self._is_new = problem, True
        if problem.is_homogeneous:
            Parent.__init__(self, base=SR, category=VectorSpaces(SR).FiniteDimensional())
        else:
            Parent.__init__(self, category=Sets())

    def _limited(self, problem: Any, is_asked_for: bool) -> Self:
        """
        The space itself, which from now on searches within the time limit of the problem.

        A space that only comes along as the parent of a solution keeps the limit that it has.
        """
        if (is_asked_for or self._is_new) and problem is not self._problem:
            self._problem = problem
            self._basis.clear_cache()
            self.formula_domain.clear_cache()
            self.particular_solution.clear_cache()
        self._is_new = False
        return self

    def _repr_(self) -> str:
        return self._printed(str)

    def _latex_(self) -> str:
        return self._printed(in_latex)

    def _printed(self, show: Show) -> str:
        if self._problem.is_quick():
            return self._text(show)
        text = within_patience(self, [self._problem], self._text, show)
        return text or stopped(self._heading(show), "general_solution", show)

    def _heading(self, show: Show) -> str:
        words = r"\text{Solutions of }" if show is in_latex else "Solutions of"
        return f"{words} {self._equations(show)}"

    def _text(self, show: Show) -> str:
        if not self.is_closed_form():
            count = f" ({self._closed_count()} of {self.dimension()} basis elements in closed form)"
            return self._heading(show) + count * (show is not in_latex)
        text = self._general_text(show)
        if (domain := self._shortfall()) is not None:
            text += (
                rf" \quad \text{{for }} {in_latex(domain)}"
                if show is in_latex
                else f" for {domain}"
            )
        if show is in_latex:
            return rf"\left\{{{text}\right\}}"
        return f"{self._heading(show)}: {self._unknown} = {text}"

    def _general_text(self, show: Show) -> str:
        constants = arbitrary_constants([self._problem.x, *self._data()], self.dimension())
        if isinstance(formula := self._general_solution(), Expression):
            return in_order(formula, constants, show)
        return in_brackets([in_order(entry, constants, show) for entry in formula], show)

    def _shortfall(self) -> FormulaDomain | None:
        """The domain, if it is known to fall short. With parameters, nothing fixes the cuts."""
        if symbols_in(self._data(), self._problem.x):
            return None
        with suppress(UndecidedError):
            if not (domain := self.formula_domain()).is_complete():
                return domain
        return None

    def _element_constructor_(self, source: Any) -> Any:
        if isinstance(source, self._function_type):
            return self._own(source)
        if isinstance(source, Mapping) or "=" in str(source):
            return self.solve(source)
        return self._from_formula(source)

    def __contains__(self, candidate: Any) -> bool:
        try:
            if isinstance(candidate, self._function_type):
                self._own(candidate)
            else:
                self._from_formula(candidate)
        except (TypeError, ValueError):
            return False
        return True

    def basis(self) -> list[Any]:
        """
        As many independent solutions of the homogeneous equation as the dimension.

        The closed forms come first. The others have unit initial values at a simple point.

        EXAMPLES::

            sage: dsolve("x^2 y'' = 2 y").basis()
            [x^2, 1/x]
            sage: dsolve("y'' + (x^3 + x + 1) y = 0").basis()[0]
            Solution of y'' + (x^3 + x + 1)*y = 0 with y(0) = 1, y'(0) = 0
        """
        return list(self._basis())

    def subs(self, values: Any = None, **named: Any) -> Self:
        """
        The space for given values of parameters. Its equation is solved anew.

        EXAMPLES::

            sage: dsolve("y'' + k y = 0").subs(k=0)
            Solutions of y'' = 0: y = C1 + C2*x
        """
        x = self._problem.x
        function = parameter_map(read_images(values, named), names_in(self._data(), x), x)
        return self._like(self._problem.mapped(function))

    def floquet_multipliers(self, period: Any, digits: Any = DIGITS) -> list[Any]:
        """
        The multipliers of the homogeneous equation or system, as an operator gives them.

        EXAMPLES::

            sage: dsolve("u' = (1 + cos(x)) u, v' = u - v").floquet_multipliers(2*pi, digits=8)
            [[535.49165... +/- ...], [0.0018674... +/- ...]]
        """
        return From("solving.floquet", "of_space")(self, period, digits)

    def is_closed_form(self) -> bool:
        """
        Whether closed forms were found for all solutions.

        EXAMPLES::

            sage: dsolve("y'' + y = tan(x)").is_closed_form()
            True
        """
        return self._closed_count() == self.dimension() and self._has_particular_formula()

    def general_solution(self) -> Any:
        """
        One formula for all solutions, with the arbitrary constants ``C1``, ``C2``, ...

        EXAMPLES::

            sage: dsolve("y'' + y = x").general_solution()
            C1*cos(x) + C2*sin(x) + x
        """
        self._require_closed_form()
        if (domain := self._shortfall()) is not None:
            domain.warn()
        if isinstance(formula := self._general_solution(), Expression):
            return without_debris(formula)
        return formula.apply_map(without_debris)

    @cached_method
    def formula_domain(self) -> FormulaDomain:
        """
        An interval about a simple point on which :meth:`general_solution` gives all solutions.

        EXAMPLES::

            sage: dsolve("x y'' + y' = 0").formula_domain()
            x > 0
        """
        self._require_closed_form()
        if (domain := self._general_domain()) is None:
            raise UndecidedError("the time limit ended the proof of the domain")
        return domain

    def _require_closed_form(self) -> None:
        if not self.is_closed_form():
            raise UndecidedError(
                "no closed form was found for some solutions: see explain(), and basis() for "
                "functions that have values and series"
            )

    def verify(self) -> bool:
        """
        Prove anew that the closed forms are independent solutions.

        EXAMPLES::

            sage: dsolve("x y'' + y' = x").verify()
            True
        """
        for y in [*self.basis(), self.particular_solution()]:
            y.verify()
        self._verify_independence()
        return True

    def _test_closed_forms(self, **options: Any) -> None:
        self._tester(**options).assertTrue(self.verify())


def arbitrary_constants(expressions: Iterable[Expression], number: int) -> list[Expression]:
    """The first of ``C1``, ``C2``, ... that do not occur in the expressions."""
    taken = {str(symbol) for expression in expressions for symbol in expression.variables()}
    names = (name for k in count(1) if (name := f"C{k}") not in taken)
    return [SR.symbol(name) for name in islice(names, number)]
