# The names that doctests and `make prompt` see: Sage's own and the package's.

import logging
from importlib.util import find_spec

if find_spec("passagemath_symbolics"):
    from passagemath_combinat import *  # noqa: F403
    from passagemath_plot import *  # noqa: F403
    from passagemath_repl import *  # noqa: F403
    from passagemath_symbolics import *  # noqa: F403
else:
    from sage.repl.ipython_kernel.all_jupyter import *  # noqa: F403

from sage_dfinite import *  # noqa: F403

# SageMath's legends ask for a font weight that matplotlib lacks, and some versions of it say so.
logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
