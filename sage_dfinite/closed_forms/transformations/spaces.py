"""The set of all transformations from a model to an operator."""

from typing import Any

from sage.categories.homsets import Homsets
from sage.categories.sets_cat import EmptySetError
from sage.misc.cachefunc import cached_method
from sage.misc.latex import latex
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ...delegation import From
from ...operators.substitutions import read_images, require_orders, substituted
from ...saving import saved
from ...threads import thread_safe
from .arguments import common_ring, operator_with_rational_coefficients
from .transformation import Transformation

_find_transformation = From("closed_forms.changes_of_variable", "find_transformation")


@thread_safe
class TransformationSpace(UniqueRepresentation, Parent):
    """
    The transformations that turn the solutions of ``model`` into those of ``operator``.

    EXAMPLES::

        sage: space = TransformationSpace("y'' = 8 (x + 1) y", "y'' = x y"); space
        Transformations from Dx^2 - x to Dx^2 - 8*x - 8
        sage: space.an_element()
        y(x) |--> y(2*x + 2)
        sage: TestSuite(space).run()
        sage: TransformationSpace("y'' - 2 y' + 2 y = 0", "y'' + y = 0")(exp_product=1)
        y(x) |--> e^x*y(x)

    It is a set of morphisms, and those of one operator form a monoid::

        sage: own = TransformationSpace("y'' = x^2 y", "y'' = x^2 y")
        sage: space.category(), own in Monoids()
        (Category of homsets, True)
        sage: own(-x)^2 == own.one()
        True
        sage: TestSuite(own).run()
    """

    Element = Transformation

    @staticmethod
    def __classcall_private__(cls: Any, operator: Any, model: Any) -> Any:
        given = common_ring(*map(operator_with_rational_coefficients, (operator, model)))
        # The ring is part of the key, since operators over different constants may be equal.
        keys = [(L.parent(), tuple(L.polynomial_coefficients())) for L in given]
        return cls.__classcall__(cls, *keys)

    def __init__(self, operator: Any, model: Any) -> None:
        self._operator, self._model = (ring(list(row)) for ring, row in (operator, model))
        is_endset = self._operator.primitive() == self._model.primitive()
        Parent.__init__(self, category=Homsets().Endset() if is_endset else Homsets())

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(TransformationSpace, self._operator, self._model)

    @staticmethod
    def _from_saved(operator: Any, model: Any) -> "TransformationSpace":
        return TransformationSpace(operator, model)

    def _repr_(self) -> str:
        return f"Transformations from {self._model} to {self._operator}"

    def _latex_(self) -> str:
        return rf"\left\{{{latex(self._model)} \longrightarrow {latex(self._operator)}\right\}}"

    def operator(self) -> Any:
        """
        The target of the transformations.

        EXAMPLES::

            sage: TransformationSpace("y'' = 4 y", "y'' = y").operator()
            Dx^2 - 4
        """
        return self._operator

    def model(self) -> Any:
        """
        The source of the transformations.

        EXAMPLES::

            sage: TransformationSpace("y'' = 4 y", "y'' = y").model()
            Dx^2 - 1
        """
        return self._model

    domain, codomain = model, operator

    def subs(self, values: Any = None, **named: Any) -> "TransformationSpace":
        """
        The space for given values of parameters.

        EXAMPLES::

            sage: TransformationSpace("y'' = a y", "y'' = y").subs(a=4)
            Transformations from Dx^2 - 1 to Dx^2 - 4
        """
        old = [self._operator, self._model]
        new = substituted(old, read_images(values, named))
        require_orders(old, new)
        return TransformationSpace(*new)

    def one(self) -> Transformation:
        """
        The identity, if the model is the operator.

        EXAMPLES::

            sage: TransformationSpace("y'' = x y", "y'' = x y").one()
            y(x) |--> y(x)
        """
        return self._element_constructor_()

    def __call__(self, *data: Any, **options: Any) -> Transformation:
        # Sage's own call would put a 0 before arguments that are all keywords.
        return self._element_constructor_(*data, **options)

    def _element_constructor_(self, *data: Any, **options: Any) -> Transformation:
        if len(data) == 1 and isinstance(data[0], Transformation):
            found = data[0]
        else:
            found = Transformation(self._model, *data, **options)
        ends = common_ring(found.source(), self._model, found.target(), self._operator)
        if any(ends[i].primitive() != ends[i + 1].primitive() for i in (0, 2)):
            raise ValueError(f"{found} does not lead from {self._model} to {self._operator}")
        return Transformation._from_saved(self, *found._data())

    @cached_method
    def search(self) -> Transformation | None:
        """
        A transformation, or ``None`` if it is proven that there is none.

        The search is complete for an irreducible model that comes from Bessel's or Whittaker's
        equation. For other models it tries the changes of variable of degree 1 that match up the
        singular points, and raises ``UndecidedError`` if these fail.

        EXAMPLES::

            sage: bessel = "x^2 y'' + x y' + (x^2 - 1/16) y = 0"
            sage: TransformationSpace("y'' + 4 x^2 y = 0", bessel).search()
            y(x) |--> sqrt(x)*y(x^2)
            sage: TransformationSpace("y'' = x y", bessel).search() is None
            True
        """
        found = _find_transformation(self._model, self._operator)
        return found and Transformation._from_saved(self, *found._data())

    def is_empty(self) -> bool:
        """
        Whether there is no transformation; ``UndecidedError`` if the search cannot tell.

        EXAMPLES::

            sage: TransformationSpace("y'' = x y", "x y'' + y' + x y = 0").is_empty()
            True
        """
        return self.search() is None

    def _an_element_(self) -> Transformation:
        if self.is_endomorphism_set():
            return self.one()
        if self.is_empty():
            raise EmptySetError(f"no transformation leads from {self._model} to {self._operator}")
        return self.search()
