"""
One record for each function: see :class:`~sage_dfinite.symbolic.records.Record`.

To add a function, register its record in one of these modules. The reader, the derivatives, the
balls, the zero test, the germs, the rings and the tests of cuts then know it. A function that
Sage lacks is a :class:`~sage_dfinite.symbolic.recorded_function.RecordedFunction`. The formulas are
those of the NIST Digital Library of Mathematical Functions (DLMF).
"""

from .. import powers, standing_integrals
from . import (
    arithmetical,
    bessel,
    elementary,
    elliptic,
    exponential_integrals,
    heun,
    hypergeometric,
    inverses,
    mathieu,
    meijer,
    orthogonal,
)

__all__ = [
    "arithmetical",
    "bessel",
    "elementary",
    "elliptic",
    "exponential_integrals",
    "heun",
    "hypergeometric",
    "inverses",
    "mathieu",
    "meijer",
    "orthogonal",
    "powers",
    "standing_integrals",
]
