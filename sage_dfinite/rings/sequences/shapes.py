"""Names for the Sage objects that this folder passes around, which have no static types."""

from typing import Any, TypeAlias

Field: TypeAlias = Any
Constant: TypeAlias = Any
Polynomial: TypeAlias = Any
"""In one variable; it also stands for the first terms of a series."""
Operator: TypeAlias = Any
Series: TypeAlias = Any
"""An element of a ring of D-finite functions."""
Matrix: TypeAlias = Any
Ball: TypeAlias = Any
Algebraic: TypeAlias = Any
"""A rational number, or an element of ``AA`` or ``QQbar``."""
