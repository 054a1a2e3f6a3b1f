"""The categories that Sage lacks."""

from itertools import product
from typing import Any

from sage.categories.category import Category
from sage.categories.category_singleton import Category_singleton
from sage.categories.sets_cat import Sets
from sage.misc.abstract_method import abstract_method


class Groupoids(Category_singleton):
    """
    Sets of invertible arrows, in which ``g * f`` exists if ``g`` starts where ``f`` ends.

    Sage's own ``Groupoid(G)`` is one group seen as a category, and states no laws.

    EXAMPLES::

        sage: Continuations("x y' = y").category()
        Category of groupoids
    """

    def super_categories(self) -> list[Category]:
        return [Sets()]

    class ParentMethods:
        @abstract_method
        def identity(self, point: Any) -> Any:
            """The arrow that stays at a point."""

        def _test_groupoid_laws(self: Any, **options: Any) -> None:
            """Identities are neutral, inverses cancel, and composition is associative."""
            tester = self._tester(**options)
            arrows = tester.some_elements()
            for f in arrows:
                first, last = self.identity(f.start()), self.identity(f.end())
                tester.assertEqual((last * f, f * first, ~f * f, f * ~f), (f, f, first, last))
            for h, g, f in product(arrows, repeat=3):
                if h._follows(g) and g._follows(f):
                    tester.assertEqual((h * g) * f, h * (g * f))

    class ElementMethods:
        @abstract_method
        def start(self) -> Any:
            """The point at which the arrow starts."""

        @abstract_method
        def end(self) -> Any:
            """The point at which the arrow ends."""

        def _follows(self: Any, first: Any) -> bool:
            identity = self.parent().identity
            return identity(first.end()) == identity(self.start())
