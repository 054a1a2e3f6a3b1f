"""One solution of a system: a function for each unknown."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy
from sage.modules.free_module_element import vector
from sage.structure.element import Element, parent
from sage.symbolic.ring import SR

from ...delegation import From
from ...errors import UndecidedError
from ...function import DIGITS, ORDER, holds_formulas, taken_balls
from ...operators.reading import read_expression
from ...operators.substitutions import function_names, parameter_map, read_images, symbols_in
from ...saving import saved
from ...symbolic import derivative
from ...threads import thread_safe
from ..printing import Text, in_brackets, in_latex
from ..reports.description import describe
from ..reports.patience import Show, stopped, within_patience
from ..reports.shown import shows_formula
from ..solution import Solution
from ..space import SolutionSpace
from .states import Component

_COLOURS = ("blue", "red", "green", "orange", "purple", "brown", "black")


@thread_safe
class SystemSolution(Element):
    """
    One solution of a system. Each unknown, by position or by name, is a :class:`Solution`.

    EXAMPLES::

        sage: Y = dsolve("u' = v, v' = -u", "u(0) = 0, v(0) = 1"); Y
        (sin(x), cos(x))
        sage: Y["v"].series(point=0, order=4)
        1 + (-1/2)*x^2 + Order(x^4)
        sage: u, v = 2*Y; u
        2*sin(x)
    """

    def __init__(self, parent: Any, definitions: Iterable[Any]) -> None:
        Element.__init__(self, parent)
        self._definitions = tuple(definitions)
        self._names = [name for name, _ in parent._problem.unknowns]
        self._functions = [
            SolutionSpace._of(definition.problem, name)._solution(definition)
            for name, definition in zip(self._names, self._definitions, strict=True)
        ]

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(SystemSolution, self.parent(), self._definitions)

    @staticmethod
    def _from_saved(space: Any, definitions: Iterable[Any]) -> Any:
        return space.element_class(space, definitions)

    def _repr_(self) -> str:
        return self._printed(str)

    def _latex_(self) -> str:
        return self._printed(in_latex)

    def _printed(self, show: Show) -> str:
        own = self._definitions[0]
        if not isinstance(own, Component) or not (holders := own.searchers()):
            return self._whole_text(show)
        text = within_patience(self, [*holders, *self._definitions[1:]], self._whole_text, show)
        return text or stopped(_by_conditions(own, show), "expression", show)

    def _whole_text(self, show: Show) -> str:
        own, pairs = self._definitions[0], list(zip(self._definitions, self._names, strict=True))
        if not isinstance(own, Component):
            texts = [show(y) for y in self]
        elif all(d.text_with_sums(show) or shows_formula(d) for d, _ in pairs):
            texts = [describe(d, name, show) for d, name in pairs]
        else:
            return _by_conditions(own, show)
        return in_brackets(texts, show)

    def __len__(self) -> int:
        return len(self._functions)

    def __iter__(self) -> Iterator[Solution]:
        return iter(self._functions)

    def __getitem__(self, key: Any) -> Solution:
        if not isinstance(key, str):
            return self._functions[key]
        if key not in self._names:
            raise KeyError(f"{key} is not among the unknowns {', '.join(self._names)}")
        return self._functions[self._names.index(key)]

    def _scaled(self, constant: Any) -> Any:
        if (factor := read_expression(constant)).has(self.variable()):
            raise TypeError(f"{factor} is no constant: multiply each unknown by itself")
        return self._combined([(factor, self)])

    def _plus(self, other: Any, sign: int) -> Any:
        if isinstance(other, SystemSolution):
            return self._combined([(1, self), (sign, other)])
        if _is_zero_literal(other):
            return self
        raise TypeError(f"cannot add {other!r} to a system's solution: add it to an unknown")

    # Right-hand sides add with the solutions, so a sum may lie in a third space.
    def __add__(self, other: Any) -> Any:
        return self._plus(other, 1)

    __radd__ = _add_ = __add__

    def __sub__(self, other: Any) -> Any:
        return self._plus(other, -1)

    _sub_ = __sub__

    def __neg__(self) -> Any:
        return self._scaled(-1)

    def __truediv__(self, constant: Any) -> Any:
        return self._scaled(1 / read_expression(constant))

    def _combined(self, parts: Iterable[tuple[Any, Any]]) -> Any:
        system, terms = self.parent()._problem, [(SR(c), y) for c, y in parts]
        if not all(self._is_comparable(y) for _, y in terms):
            raise TypeError("these solutions belong to different systems")
        forcing = [
            sum((c * y.parent()._problem.forcing[i] for c, y in terms), SR.zero())
            for i in range(system.size)
        ]
        sums = (y._combined([(c, z[i]) for c, z in terms]) for i, y in enumerate(self))
        space = self.parent()._of(system.with_forcing(forcing))
        return space.element_class(space, [y._definition for y in sums])

    def _is_comparable(self, other: Any) -> bool:
        if not isinstance(other, SystemSolution):
            return False
        first, second = (y.parent()._problem.homogeneous.unlimited for y in (self, other))
        return first is second

    def __bool__(self) -> bool:
        return any(self._functions)

    def __eq__(self, other: Any) -> bool:
        if isinstance(other, SystemSolution | list | tuple) or hasattr(other, "dot_product"):
            return len(other) == len(self) and all(a == b for a, b in zip(self, other, strict=True))
        return all(y == other for y in self) if _is_zero_literal(other) else False

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(len(self))

    def variable(self) -> Any:
        """
        The independent variable.

        EXAMPLES::

            sage: dsolve("x' = y, y' = t x", [0, 1, 0]).variable()
            t
        """
        return self.parent()._problem.x

    def parameters(self) -> tuple[Any, ...]:
        """
        The symbols that need values, through :meth:`subs`, before all unknowns have any.

        EXAMPLES::

            sage: dsolve("u' = u, v' = a v", [0, 1, 1]).parameters()
            (a,)
        """
        return symbols_in([s for y in self for s in y.parameters()], self.variable())

    def is_closed_form(self) -> bool:
        """
        Whether a closed form was found for every unknown.

        EXAMPLES::

            sage: dsolve("u' = u, v' = u + v", [0, 1, 0]).is_closed_form()
            True
        """
        return all(y.is_closed_form() for y in self)

    def expression(self) -> Any:
        """
        The vector of the closed forms.

        EXAMPLES::

            sage: dsolve("u' = u, v' = u + v", [0, 1, 0]).expression()
            (e^x, x*e^x)
        """
        return vector(SR, [y.expression() for y in self])

    def evaluate(self, point: Any, digits: Any = DIGITS, path: Any = None) -> list[Any]:
        """
        A list with a ball for each unknown, as :meth:`Solution.evaluate` gives it.

        For a list of points, there is one such list for each point; for a NumPy array, one array
        for each unknown.

        EXAMPLES::

            sage: dsolve("u' = v, v' = -x^3 u - u", [0, 1, 0]).evaluate(1, digits=5)
            [[0.5031... +/- ...], [-1.0020... +/- ...]]
        """
        point = list(point) if isinstance(point, Iterator) else point
        values = [y.evaluate(point, digits, path) for y in self]
        return list(map(list, zip(*values, strict=True))) if isinstance(values[0], list) else values

    def __call__(self, point: Any) -> Any:
        """
        The list of the unknowns' values; for a NumPy array, an array with a row for each unknown.

        EXAMPLES::

            sage: import numpy
            sage: dsolve("u' = v, v' = -x^3 u - u", [0, 1, 0])(numpy.linspace(0, 1, 3))
            array([[ 1.        ,  0.87612141,  0.50311074],
                   [ 0.        , -0.49363453, -1.00209204]])
        """
        if isinstance(point, list | tuple | Iterator):
            return self.evaluate(point)
        values = [y(point) for y in self]
        return numpy.array(values) if isinstance(point, numpy.ndarray) else values

    def parameter_series(self, name: Any, centre: Any, length: Any) -> list[tuple[Any, ...]]:
        """
        For each power of ``name - centre``, the functions that multiply it in the unknowns.

        EXAMPLES::

            sage: dsolve("u' = v, v' = a u", [0, 1, 0]).parameter_series("a", 0, 2)
            [(1, 0), (1/2*x^2, x)]
        """
        return From("compounds.parameters.series", "system_series")(self, name, centre, length)

    def series(self, point: Any = None, order: Any = ORDER, digits: Any = DIGITS) -> list[Any]:
        """
        The expansion of each unknown, as :meth:`Solution.series` gives it.

        EXAMPLES::

            sage: dsolve("u' = x v, v' = u", [0, 1, 0]).series(point=0, order=4)
            [1 + 1/3*x^3 + Order(x^4), 1*x + Order(x^4)]
        """
        return [y.series(point, order, digits) for y in self]

    def plot(self, *interval: Any, **options: Any) -> Any:
        """
        The graphs of the unknowns, with a legend.

        EXAMPLES::

            sage: dsolve("u' = v, v' = -x u", [0, 1, 0]).plot(0, 5)
            Graphics object consisting of 2 graphics primitives
        """
        if options.pop("parametric", False):
            from sage.plot.plot import parametric_plot

            return parametric_plot(tuple(self), *interval, **options)
        styles = (
            {"color": _COLOURS[k % len(_COLOURS)], "legend_label": name, **options}
            for k, name in enumerate(self._names)
        )
        first, *others = (y.plot(*interval, **s) for y, s in zip(self, styles, strict=True))
        return sum(others, first)

    def subs(self, values: Any = None, **named: Any) -> "SystemSolution":
        """
        The solution for given values of parameters.

        EXAMPLES::

            sage: dsolve("u' = v, v' = -a^2 u", [0, 0, 1]).subs(a=0)
            (x, 1)
        """
        balls = taken_balls(images := read_images(values, named))
        if balls:
            over_balls = From("compounds.parameters.enclosures", "system_over_balls")
            return over_balls(self.subs(images) if images else self, balls)
        known = [*self.parameters(), *function_names(self.parent()._data(), self.variable())]
        function = parameter_map(images, known, self.variable())
        space = self.parent()._of(self.parent()._problem.mapped(function))
        return space.element_class(space, [d.mapped(function) for d in self._definitions])

    substitute = subs

    def explain(self) -> Text:
        """
        How the closed forms of the system were found.

        EXAMPLES::

            sage: dsolve("u' = v, v' = u", [0, 1, 1]).explain()
            System: u' = v, v' = u
            ...
            Solution: (e^x, e^x)
        """
        return Text(f"{self.parent().explain()}\nSolution: {self}")

    def verify(self) -> bool:
        """
        Prove anew that the closed form, if there is one, solves the system.

        EXAMPLES::

            sage: dsolve("u' = v + x, v' = u", [0, 1, 1]).verify()
            True
        """
        system = self.parent()._problem
        if self.is_closed_form() and all(d.is_exact for d in self._definitions):
            pairs = zip(self.expression(), system.unknowns, strict=True)
            state = [derivative(y, system.x, k) for y, (_, order) in pairs for k in range(order)]
            if (
                system.rests_on_eigenvalues()
                and system.constant.is_inverse()
                and system.constant.may_be_solved_by(state)
            ):
                return True
            if not system.is_solved_by(state):
                raise UndecidedError(f"cannot prove that {self} solves the system")
        return True


def _by_conditions(unknown: Component, show: Show) -> str:
    words = r"\text{Solution of }" if show is in_latex else "Solution of"
    return f"{words} {unknown.state.text(show)}"


def _is_zero_literal(value: object) -> bool:
    return holds_formulas(parent(value)) and SR(value).is_trivial_zero()
