"""The one test of whether a formula meets a branch cut: on a line, on a disc, on a ball."""

from .domain import FormulaDomain, everywhere
from .lines import avoids_cuts
from .obstacles import is_off_cuts
from .regions import proven_domain

__all__ = ["FormulaDomain", "avoids_cuts", "everywhere", "is_off_cuts", "proven_domain"]
