"""Progress bars on standard error, for work that lasts."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

_QUIET_SECONDS = 1.0
_LOG_SECONDS = 10.0
_enabled = ContextVar("progress_enabled", default=False)


@contextmanager
def showing_progress(enabled: bool = True) -> Iterator[None]:
    token = _enabled.set(enabled)
    try:
        yield
    finally:
        _enabled.reset(token)


class _Bar:
    """Silent at first; then a live bar on a terminal, or a line now and then in a log."""

    def __init__(self, title: str, total: float) -> None:
        self.title, self.total, self.done = title, max(total, 1), 0.0
        self.on_terminal = sys.stderr.isatty()
        self.due = time.monotonic() + (_QUIET_SECONDS if self.on_terminal else _LOG_SECONDS)
        self.live: Any = None

    def advance(self, amount: float) -> None:
        self.done += amount
        if time.monotonic() < self.due:
            return
        if not self.on_terminal:
            print(f"{self.title}: {min(self.done / self.total, 1):.0%}", file=sys.stderr)
            self.due = time.monotonic() + _LOG_SECONDS
            return
        if self.live is None:
            from rich.console import Console
            from rich.progress import Progress

            self.live = Progress(console=Console(stderr=True), transient=True)
            self.live.add_task(self.title, total=self.total)
            self.live.start()
        self.live.update(self.live.task_ids[0], completed=self.done)


@contextmanager
def progress(title: str, total: float) -> Iterator[Callable[[float], None]]:
    """Yield a function that reports work done. Only the outermost bar shows."""
    if not _enabled.get():
        yield lambda amount: None
        return
    bar = _Bar(title, total)
    try:
        with showing_progress(total <= 1):
            yield bar.advance
    finally:
        if bar.live is not None:
            bar.live.stop()


def tracked(items: Iterable[T], title: str) -> Iterator[T]:
    items = items if isinstance(items, Sized) else list(items)
    with progress(title, len(items)) as advance:
        for item in items:
            yield item
            advance(1)
