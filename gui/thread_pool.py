"""Slow work, kept off the window's thread.

Every job starts on a thread of one QThreadPool and does its work in other processes: CBC can't be
interrupted, and Python that is busy in a thread of this process would starve the window of the GIL.
"""

from __future__ import annotations

import gc
import queue
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QThreadPool, QTimer, Signal

from solver.workers import Runner, Workers, cpu_threads

T = TypeVar("T")
OnProgress = Callable[..., None]
Failed = Callable[[Exception], object]

_PROGRESS_MILLISECONDS = 100
_UNDER_WAY: set[Job] = set()  # of all windows, since they share one garbage collector


class Job:
    """A piece of running work. Its callbacks are called on the window's thread."""

    def __init__(
        self,
        workers: Workers,
        done: Callable[[Any], None],
        failed: Failed | None,
        progressed: OnProgress | None,
    ) -> None:
        self.workers = workers
        self.latest: tuple[Any, ...] | None = None  # the arguments of its last report
        self.abandoned = False
        self._delivered: tuple[Any, ...] | None = None
        self._done, self._failed, self._progressed = done, failed, progressed

    def stop(self) -> None:
        """Ask it to end with what it has."""
        self.workers.stop()

    def abandon(self) -> None:
        """Stop it and hear no more of it."""
        self.abandoned = True
        self.stop()

    def report(self, *progress: Any) -> None:
        self.latest = progress

    def deliver_progress(self) -> None:
        latest = self.latest
        if self._progressed and latest is not None and latest is not self._delivered and not self.abandoned:
            self._delivered = latest
            self._progressed(*latest)

    def deliver_end(self, value: Any, error: Exception | None) -> None:
        if self.abandoned:
            return
        self.deliver_progress()  # a failed job's last report may hold a plan
        if error is None:
            self._done(value)
        elif self._failed:
            self._failed(error)
        else:
            raise error


class Jobs(QObject):
    _ended = Signal()

    def __init__(self, threads: int | None = None) -> None:
        super().__init__()
        self.threads = threads or cpu_threads()
        self.running: list[Job] = []
        self._pool = QThreadPool(self)
        self._pool.setMaxThreadCount(self.threads)
        self._idle_helper: Workers | None = None
        self._endings: queue.SimpleQueue[tuple[Job, Any, Exception | None]] = queue.SimpleQueue()
        self._ticker = QTimer(self, interval=_PROGRESS_MILLISECONDS)
        self._ticker.timeout.connect(self._tick)
        self._ended.connect(self._finish, Qt.ConnectionType.QueuedConnection)

    def solve(
        self,
        work: Callable[[Runner, OnProgress], T],
        threads: int | None,
        done: Callable[[T], None],
        failed: Failed,
        progressed: OnProgress | None = None,
    ) -> Job:
        """Run `work(runner, report)`. Each of the runner's tasks is driven by a thread of the pool."""
        workers = Workers(min(threads or self.threads, self.threads), self._pool.start)
        job = Job(workers, done, failed, progressed)

        def run() -> T:
            with workers:
                return work(workers, job.report)

        return self._start(job, run)

    def call(
        self,
        task: Callable[..., T],
        arguments: tuple[Any, ...],
        done: Callable[[T], None],
        failed: Failed | None = None,
    ) -> Job:
        """Run one function in a helper process, even while a solve fills the pool."""
        helper, self._idle_helper = self._idle_helper or Workers(1, self._start_waiting), None
        return self._start(Job(helper, done, failed, None), lambda: helper.map(task, [arguments])[0])

    def close(self) -> None:
        """End every job, thread and process."""
        for job in self.running:
            job.abandon()
        self._pool.waitForDone()
        while self.running:
            self._finish()
        if self._idle_helper:
            self._idle_helper.close()

    def _start(self, job: Job, run: Callable[[], Any]) -> Job:
        def body() -> None:
            try:
                self._endings.put((job, run(), None))
            except Exception as error:
                self._endings.put((job, None, error))
            self._ended.emit()

        # Python collects garbage on whichever thread is allocating, and Qt crashes if a widget dies
        # on another thread than its own. While jobs run, `_tick` collects instead.
        gc.disable()
        _UNDER_WAY.add(job)
        self.running.append(job)
        self._ticker.start()
        self._start_waiting(body)
        return job

    def _start_waiting(self, body: Callable[[], None]) -> None:
        """Start a thread that mostly waits for others, so must not take one of their places."""

        def run() -> None:
            try:
                body()
            finally:
                self._pool.reserveThread()

        self._pool.start(run, priority=1)
        self._pool.releaseThread()

    def _tick(self) -> None:
        gc.collect(1)
        for job in list(self.running):
            job.deliver_progress()

    def _finish(self) -> None:
        if self._endings.empty():
            return  # `close` has seen to it
        job, value, error = self._endings.get()
        self.running.remove(job)
        if not self.running:
            self._ticker.stop()
        _UNDER_WAY.remove(job)
        if not _UNDER_WAY:
            gc.enable()
        # A helper that is still alive has its imports done, which makes the next call quick.
        if job.workers.process_ids and not job.abandoned and self._idle_helper is None:
            self._idle_helper = job.workers
        else:
            job.workers.close()
        job.deliver_end(value, error)
