"""
What happens where people could mean two things by one text.

The reader takes the reading that the rest of the text supports, and warns: it says what it read and
how to write the other. Where nothing supports either, it refuses. The modules of :mod:`.text` only
find the two readings and weigh the evidence; text with one reading never comes here.
"""

import sys
from typing import NamedTuple
from warnings import warn

from ...errors import AmbiguousInputWarning
from .nodes import Fault

_PACKAGE = __name__.partition(".")[0]
_LONGEST_QUOTE = 60


class Reading(NamedTuple):
    """What a piece of text may mean, and the way to say so beyond doubt."""

    meaning: str
    way: str


def written(meaning: str, spelling: str) -> Reading:
    """A reading that another spelling makes certain."""
    return Reading(meaning, f"write {spelling}")


def as_parameter(name: str, meaning: str = "one parameter") -> Reading:
    """The reading of a name as a parameter."""
    return Reading(meaning, f"give parameters={name!r}")


class Doubts:
    """The choices that were made in one input. They are told once all of it has been read."""

    def __init__(self) -> None:
        self._messages: dict[str, str] = {}

    def choose(self, piece: str, first: Reading, second: Reading, for_first: bool = True) -> bool:
        """Take the first reading if the evidence is for it, else the second; return which."""
        taken, other = (first, second) if for_first else (second, first)
        self._messages.setdefault(
            piece,
            f"{_quoted(piece)} is ambiguous: it is read as {taken.meaning} "
            f"(to confirm, {taken.way}). For {other.meaning}, {other.way}.",
        )
        return for_first

    def tell(self) -> None:
        """Warn of each choice, at the line that called the package."""
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == _PACKAGE:
            frame, level = frame.f_back, level + 1
        for message in self._messages.values():
            warn(message, AmbiguousInputWarning, stacklevel=level)


def undecided(piece: str, first: Reading, second: Reading, start: int) -> Fault:
    """The refusal of a piece for whose readings there is no evidence."""
    return Fault(
        f"{_quoted(piece)} is ambiguous, and it is not clear which is meant: "
        f"for {first.meaning}, {first.way}; for {second.meaning}, {second.way}",
        start,
    )


def _quoted(piece: str) -> str:
    piece = " ".join(piece.split())
    return piece if len(piece) <= _LONGEST_QUOTE else piece[:_LONGEST_QUOTE] + "..."
