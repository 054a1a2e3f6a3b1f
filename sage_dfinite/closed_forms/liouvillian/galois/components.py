"""The identity component of a Galois group."""

from typing import NamedTuple

from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from ....saving import saved
from ....threads import thread_safe


class _Part(NamedTuple):
    text: str
    latex: str
    dimension: int


_REDUCTIVE = {
    part.text: part
    for part in (
        _Part("1", "1", 0),
        _Part("G_m", r"\mathbb{G}_m", 1),
        _Part("G_m^2", r"\mathbb{G}_m^2", 2),
        _Part("SL(2)", r"\mathrm{SL}_2", 3),
        _Part("GL(2)", r"\mathrm{GL}_2", 4),
        _Part("SO(3)", r"\mathrm{SO}_3", 3),
        _Part("SL(3)", r"\mathrm{SL}_3", 8),
    )
}
TORI = ("1", "G_m", "G_m^2")
_UNIPOTENT = (
    _Part("1", "1", 0),
    _Part("G_a", r"\mathbb{G}_a", 1),
    _Part("G_a^2", r"\mathbb{G}_a^2", 2),
    _Part("U(3)", r"\mathrm{U}_3", 3),
)


@thread_safe
class IdentityComponent(SageObject):
    """
    A connected algebraic group: a unipotent radical, on which a reductive group acts.

    It prints as their product: ``x`` if it is direct, and ``:`` if it is semidirect. ``U(3)``
    stands for the unitriangular matrices.

    EXAMPLES::

        sage: differential_operator("y'' + x y' = 0").galois_group().identity_component()
        G_a : G_m
    """

    def __init__(self, reductive: str, unipotent: int = 0, acts: bool = True) -> None:
        self._reductive, self._unipotent = _REDUCTIVE[reductive], _UNIPOTENT[unipotent]
        self._acts = acts and unipotent > 0 and reductive != "1"

    def _data(self) -> tuple[str, int, bool]:
        return self._reductive.text, self._unipotent.dimension, self._acts

    def __reduce__(self) -> tuple[object, ...]:
        return saved(IdentityComponent, *self._data())

    @staticmethod
    def _from_saved(reductive: str, unipotent: int, acts: bool) -> "IdentityComponent":
        return IdentityComponent(reductive, unipotent, acts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IdentityComponent) and self._data() == other._data()

    def __hash__(self) -> int:
        return hash(self._data())

    def _parts(self) -> list[_Part]:
        return [part for part in (self._unipotent, self._reductive) if part.dimension]

    def _repr_(self) -> str:
        return (" : " if self._acts else " x ").join(
            p.text for p in self._parts()
        ) or "Trivial group"

    def _latex_(self) -> str:
        return (r" \rtimes " if self._acts else r" \times ").join(
            p.latex for p in self._parts()
        ) or "1"

    def dimension(self) -> Integer:
        """
        The dimension.

        EXAMPLES::

            sage: differential_operator("y'' = x y").galois_group().identity_component().dimension()
            3
        """
        return Integer(self._reductive.dimension + self._unipotent.dimension)

    def is_trivial(self) -> bool:
        """
        Whether the Galois group is finite.

        EXAMPLES::

            sage: G = differential_operator("y'' = 0").galois_group()
            sage: G.identity_component().is_trivial()
            True
        """
        return not self._parts()

    def is_unipotent(self) -> bool:
        """
        Whether all eigenvalues are 1; so the trivial group is.

        EXAMPLES::

            sage: G = differential_operator("x y'' + y' = 0").galois_group()
            sage: G.identity_component().is_unipotent()
            True
        """
        return not self._reductive.dimension

    def is_reductive(self) -> bool:
        """
        Whether the unipotent radical is trivial: the operator is a sum of irreducible ones.

        EXAMPLES::

            sage: G = differential_operator("x y'' + y' = 0").galois_group()
            sage: G.identity_component().is_reductive()
            False
        """
        return not self._unipotent.dimension

    def is_torus(self) -> bool:
        """
        Whether the group is a power of the multiplicative group.

        EXAMPLES::

            sage: G = differential_operator("y'' + y = 0").galois_group()
            sage: G.identity_component().is_torus()
            True
        """
        return self.is_reductive() and self.is_solvable()

    def is_solvable(self) -> bool:
        """
        Whether the group is solvable: all solutions are Liouvillian.

        EXAMPLES::

            sage: G = differential_operator("y'' = x y").galois_group()
            sage: G.identity_component().is_solvable()
            False
        """
        return self._reductive.text in TORI

    def is_commutative(self) -> bool:
        """
        Whether the group is commutative, as Morales and Ramis ask of an integrable system.

        EXAMPLES::

            sage: G = differential_operator("y'' + x y' = 0").galois_group()
            sage: G.identity_component().is_commutative()
            False
        """
        return self.is_solvable() and not self._acts and self._unipotent.dimension < 3

    is_abelian = is_commutative
