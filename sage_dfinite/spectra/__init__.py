"""
Proven eigenvalues and eigenfunctions.

A Sturm-Liouville problem has its levels indexed by :mod:`.counting` and narrowed by
:mod:`.refining`. Any other problem has its eigenvalues enclosed by :mod:`.contours`. Both cut off
singular :mod:`.ends` with a proof, and take their values from the engines through :mod:`.shooting`.
"""

from .eigenpair import Eigenpair
from .parent import Spectrum, spectrum

__all__ = ["Eigenpair", "Spectrum", "spectrum"]
