"""The matrices in machine numbers, with their radii, contain those of the engine."""

from random import Random

import numpy
import pytest
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_dfinite import spectrum
from sage_dfinite.spectra.counting.mesh import Mesh
from sage_dfinite.spectra.shooting import Shot


def exact(number):
    return QQ(number.as_integer_ratio())


@pytest.mark.parametrize("seed", range(4))
def test_cells_and_their_product(seed):
    random = Random(seed)
    a, b, c, d = (random.randint(1, 9) for _ in range(4))
    equation = f"y'' + {a} sin(x)/4 y' + (E (1 + x^2/{b}) - {c} exp(x) + {d}/(x + 2)) y = 0"
    S = spectrum(equation, "y(-1) = 0, y(2) = 0", "E")
    mesh = Mesh(S._ordered.sturm.line, -5.0, 10.0 ** (seed % 3 + 1), 1.0)
    value = numpy.array([random.uniform(-1, 1)], numpy.longdouble) * mesh.high
    shot, row = Shot(S._problem, SR(mesh.exact(value[0])), 100), mesh._row(value, True)
    nodes = [SR(-1), *(SR(node.source) for node in mesh.nodes()[0])]
    for k in random.sample(range(len(mesh)), 5):
        true = shot.transition(nodes[k], nodes[k + 1]).list()
        pairs = zip(row.middle[k + 1].flat, row.radius[k + 1].flat, strict=True)
        for ball, (middle, radius) in zip(true, pairs, strict=True):
            assert (ball - exact(middle)).abs() < exact(radius) < 1e-13
    last, true = mesh._grouping.prefixes(row).part(-1), shot.transition(SR(-1), SR(2))[0, 1]
    scaled = true * QQ(2) ** -int(last.exponent[0])
    assert (scaled - exact(last.middle[0, 0, 0])).abs() < exact(last.radius[0, 0, 0])
