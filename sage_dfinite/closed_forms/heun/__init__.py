"""Solutions in the functions of Heun and Mathieu."""

from .mathieu import mathieu_finding
from .search import heun_finding

__all__ = ["heun_finding", "mathieu_finding"]
