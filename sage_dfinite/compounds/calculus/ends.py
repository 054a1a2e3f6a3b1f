"""What calculus asks of an end at which the cells cannot arrive."""

from .singular_ends import SingularEnd
from .spans import End, Span


def improper_end(span: Span, end: End, side: int) -> SingularEnd | None:
    """The function beside an end, unless it is analytic there."""
    if end.infinite:
        raise ValueError("the ends must be finite")
    return None if span.is_analytic_at(end) else SingularEnd(span, end, side)
