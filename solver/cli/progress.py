"""The progress of a long command: a live line in a terminal, and a line now and then in a pipe."""

from __future__ import annotations

import sys
import threading
import time
from typing import Self

from solver.cli.console import warn
from solver.language import Message, tr
from solver.model.run import Progress, Result

_REDRAW_SECONDS = 0.25
_PIPED_SECONDS = 5.0


class Display:
    """One step of a command. `best` is the best plan that a run has reported to it."""

    def __init__(self, title: Message, total: int | None = None) -> None:
        self.best: Result | None = None
        self._title = title
        self._started = self._printed = time.monotonic()
        self._seen: set[tuple[Message, bool]] = set()
        self._closed = threading.Event()
        self._clock = threading.Thread(target=self._redraw, daemon=True)
        self._bar = None
        if sys.stderr.isatty():
            from tqdm import tqdm

            tqdm.set_lock(threading.RLock())  # its own lock is a semaphore shared between processes
            layout = "{desc} |{bar}| {n}/{total} {elapsed}<{remaining}" if total else "{elapsed}  {desc}"
            self._bar = tqdm(desc=str(title), total=total, bar_format=layout, leave=False, dynamic_ncols=True)

    def __enter__(self) -> Self:
        if self._bar is None:
            self._show(self._title, str(self._title))
        else:
            self._clock.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        if self._bar is not None:
            self._clock.join()
            self._bar.close()

    def show_run(self, progress: Progress) -> None:
        self.best = progress.best or self.best
        stage = progress.stage.label
        if self.best is None:
            self._show(stage, str(stage))
        else:
            self._show(stage, tr("Best profit {profit:,.0f}. {stage}", profit=self.best.profit, stage=stage))

    def show_count(self, done: int, total: int) -> None:
        if self._bar is None:
            self._show(self._title, f"{self._title}: {done}/{total}")
        else:
            self._bar.n = done

    def _show(self, stage: Message, text: str) -> None:
        now, state = time.monotonic(), (stage, self.best is None)
        if self._bar is not None:
            self._bar.set_description_str(text, refresh=state not in self._seen)
        elif state not in self._seen or now - self._printed >= _PIPED_SECONDS:
            warn(tr("{seconds:6.1f} s  {text}", seconds=now - self._started, text=text))
            self._printed = now
        self._seen.add(state)

    def _redraw(self) -> None:
        """The clock must tick on through a long solver call, or the command looks hung."""
        while self._bar is not None and not self._closed.wait(_REDRAW_SECONDS):
            self._bar.refresh()
