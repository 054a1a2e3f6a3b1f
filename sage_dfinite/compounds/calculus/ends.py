"""The ends at which cells cannot arrive."""

from .decaying_ends import DecayingEnd, decaying_end_of
from .far_ends import FarEnd
from .singular_ends import SingularEnd
from .spans import End, Span


def improper_end(span: Span, end: End, side: int) -> SingularEnd | FarEnd | DecayingEnd | None:
    """The function beside an end, unless it is analytic there."""
    if decaying := decaying_end_of(span, end, side):
        return decaying
    if end.infinite:
        return FarEnd(span, end, side)
    return None if span.is_analytic_at(end) else SingularEnd(span, end, side)
