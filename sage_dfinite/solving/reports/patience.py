"""
Printing that never hangs.

The text of an answer may need the whole search for closed forms. It is made in a forked process
with a limit on its processor time, and what that process has found is taken over.
"""

import pickle
import signal
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from ...closed_forms.search import prepare_search
from ...forks import ProcessDied, run_forked
from ..printing import in_latex
from ..transfer import found_in, packed

SECONDS = 10
# On a busy machine the clock runs faster than the processor.
_WALL_FACTOR = 6

Show = Callable[[Any], str]


def within_patience(
    owner: object, holders: Sequence[object], text: Callable[[Show], str], show: Show
) -> str | None:
    """
    The text, or ``None`` if it takes too long. The ``holders`` keep the results of searches.

    The outcome is remembered by the ``owner`` until one of them learns more.
    """
    known: dict[Hashable, str | None] = vars(owner).setdefault("_texts", {})
    if (key := _key(holders, show)) not in known:
        result = _forked(holders, partial(text, show))
        known[key := _key(holders, show)] = result
    return known[key]


def _key(holders: Sequence[object], show: Show) -> Hashable:
    return show, *((id(holder), *sorted(found_in(holder))) for holder in holders)


def _forked(holders: Sequence[object], text: Callable[[], str]) -> str | None:
    prepare_search()
    try:
        data, is_final = run_forked(partial(_answer, holders, text), SECONDS * _WALL_FACTOR)
    except ProcessDied as death:
        if death.code == -signal.SIGPROF:
            return None
        raise
    if data is None or not is_final:
        return None
    result, findings = pickle.loads(data)
    if isinstance(result, Exception):
        raise result
    for holder, found in zip(holders, pickle.loads(findings) if findings else (), strict=False):
        getattr(holder, "__setstate__", vars(holder).update)(found)
    return result


def _answer(holders: Sequence[object], text: Callable[[], str], _: object) -> bytes:
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    try:
        result = text()
    except (ValueError, TypeError, ArithmeticError, NotImplementedError, RuntimeError) as error:
        return packed((error, None))
    signal.setitimer(signal.ITIMER_PROF, 0)
    findings = None
    # A user's own function may not be portable. The text is.
    with suppress(pickle.PicklingError, TypeError, AttributeError, ValueError):
        findings = packed([found_in(holder) for holder in holders])
    return packed((result, findings))


def stopped(text: str, method: str, show: Show) -> str:
    """A description without closed forms, and the reason for that."""
    words = f"printing stopped the search for closed forms after {SECONDS} s"
    if show is in_latex:
        return rf"{text} \quad \text{{({words})}}"
    return f"{text} ({words}: {method}() goes on)"
