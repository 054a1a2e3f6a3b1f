"""Equal operators over different constants must not share cached answers."""

from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ

from sage_dfinite import DifferentialOperatorRing, TransformationSpace
from sage_dfinite.local import finite_singular_places

ROOT = QuadraticField(2, "r")
FIELDS = [(QQ, False), (ROOT, True), (QQ["a"], False), (ROOT["a"], True), (QQ, False)]


def test_answers_follow_the_constants():
    for constants, has_root in FIELDS:
        ring = DifferentialOperatorRing(constants)
        x, Dx = ring.variable(), ring.gen()
        L = (x**2 - 2) * Dx**2 + 2 * x * Dx
        assert len(finite_singular_places(L)) == 1 + has_root
        assert len((Dx**2 - 2).factor(extend=False)) == 1 + has_root
        assert L.indicial_polynomial(0).base_ring() is ring.constants()
        assert L.local_basis(0)[0].parent().operator().parent() is ring
        assert L.rational_solutions()[0].parent() is ring.base_ring()
        assert all(G.parent() is ring for G in L.eigenring())
        assert TransformationSpace(L, L).model().parent() is ring
