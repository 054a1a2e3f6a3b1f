"""Solutions in generalized hypergeometric functions, for operators of any order."""

from .gauges import gauged_two_term_finding
from .search import meijer_finding, one_term_finding, two_term_finding

__all__ = ["gauged_two_term_finding", "meijer_finding", "one_term_finding", "two_term_finding"]
