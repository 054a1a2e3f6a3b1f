"""A progress bar for runs that take more than a few seconds, in a terminal or a notebook."""

import sys
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from time import monotonic
from typing import Any

DELAY = 2.0


class _Run:
    """``share`` is the part of the run that the current task covers, as its start and length."""

    def __init__(self) -> None:
        self.started, self.share = monotonic(), (0.0, 1.0)
        self.bar: Any = None

    def show(self, fraction: float) -> None:
        if self.bar is None:
            if monotonic() - self.started < DELAY or not _is_interactive():
                return
            from tqdm.auto import tqdm

            layout = "{l_bar}{bar}| {elapsed}"
            self.bar = tqdm(total=1000, desc="summing series", leave=False, bar_format=layout)
        start, length = self.share
        self.bar.update(max(0, int(1000 * (start + length * fraction)) - self.bar.n))


_RUN: ContextVar[_Run | None] = ContextVar("run", default=None)


def _is_interactive() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class Tasks:
    """A context that yields its items, each an equal share of the work of the enclosing task."""

    def __init__(self, items: Iterable[Any]) -> None:
        self._items = list(items)

    def __enter__(self) -> Iterator[Any]:
        outer = _RUN.get()
        self._run = outer or _Run()
        self._share, self._token = self._run.share, None if outer else _RUN.set(self._run)
        return self._each()

    def _each(self) -> Iterator[Any]:
        start, length = self._share[0], self._share[1] / max(1, len(self._items))
        for index, item in enumerate(self._items):
            self._run.share = start + index * length, length
            self._run.show(0)
            yield item

    def __exit__(self, *error: object) -> None:
        self._run.share = self._share
        if self._token is not None:
            _RUN.reset(self._token)
            if self._run.bar is not None:
                self._run.bar.close()


def report(fraction: float) -> None:
    """Say how much of the current task is done."""
    if run := _RUN.get():
        run.show(min(1, max(0, fraction)))
