"""Tokens and syntax trees. Both remember their place in the text, for error messages."""

from typing import Any, NamedTuple

from sage.symbolic.ring import SR

_CONTEXT = 25
# The point of ``y(0+)`` is read as ``0 + SIDE``.
SIDE = SR.symbol("side_of_point")


class Token(NamedTuple):
    """A terminal of the grammar, between two offsets of the text."""

    kind: str
    value: Any
    start: int
    end: int


class Node(NamedTuple):
    """A rule of the grammar or a terminal. Trees made from objects have no place."""

    kind: str
    parts: Any
    start: int = -1


class Derivative(NamedTuple):
    """
    A derivative of the function ``name``.

    The name is empty for `d/dx` and ``None`` for ``Dx``. The variable is empty for Newton's dots.
    """

    name: str | None
    order: int
    variable: str | None = None


class Fault(ValueError):
    """Bad input, with the offset at which it shows."""

    def __init__(self, message: str, start: int = -1) -> None:
        super().__init__(message)
        self.start = start

    def located(self, text: str | None) -> ValueError:
        """The error for the user, which quotes the text around the place."""
        if text is None or self.start < 0:
            return ValueError(str(self))
        left, right = max(self.start - _CONTEXT, 0), self.start + _CONTEXT
        before = "..." * (left > 0) + text[left : self.start]
        after = text[self.start : right] + "..." * (right < len(text))
        quote = "".join(c if c.isprintable() else " " for c in before + after)
        return ValueError(
            f"{self} (at character {self.start + 1})\n    {quote}\n    {' ' * len(before)}^"
        )
