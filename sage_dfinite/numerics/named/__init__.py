"""The special functions that Arb lacks. Their values come from continuing their equations."""

from .heun import heun_jet, mathieu_jet
from .meijer import meijer_ball

__all__ = ["heun_jet", "mathieu_jet", "meijer_ball"]
