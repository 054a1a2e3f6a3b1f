"""Pickles for another process. Unlike saved files, they keep the results of searches."""

import io
import pickle
from typing import Any

from ..saving import is_compound_formula, saved_formula

_FOUND = ("homogeneous", "finding", "particular_formula", "budget", "formula", "formulas", "fitted")


def found_in(value: Any) -> dict[str, Any]:
    """The results of searches that an object holds, by the names of its attributes."""
    known = getattr(value, "__dict__", {})
    if "search" in known:
        known = known | known["search"].results()
    return {name: known[name] for name in _FOUND if name in known}


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if type(value).__module__.startswith(f"{__package__}.") and (found := found_in(value)):
            return *value.__reduce__(), found
        return saved_formula(value) if is_compound_formula(value) else NotImplemented


def packed(value: Any) -> bytes:
    """The bytes from which ``pickle.loads`` rebuilds the value."""
    buffer = io.BytesIO()
    _Pickler(buffer).dump(value)
    return buffer.getvalue()
