"""Answering Ctrl-C, Ctrl-Break and a polite kill."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]


@contextmanager
def on_interrupt(answer: Callable[[], None]) -> Iterator[None]:
    """Within the block, an interrupt calls `answer` and the work goes on."""
    numbers = _SIGNALS if threading.current_thread() is threading.main_thread() else []
    before = [(number, signal.signal(number, lambda *_: answer())) for number in numbers]
    try:
        yield
    finally:
        for number, handler in before:
            signal.signal(number, handler)


def raise_interrupt() -> None:
    raise KeyboardInterrupt
