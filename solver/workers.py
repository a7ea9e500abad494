"""Worker processes that can be stopped.

A CBC call can't be interrupted and can crash, so it runs in a process that can be killed. A task is
a module-level function of picklable arguments. One thread drives each running task; the window
supplies those threads from its QThreadPool.
"""

from __future__ import annotations

import multiprocessing
import os
import queue
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from typing import Any, Protocol, Self, TypeVar

T = TypeVar("T")
StartThread = Callable[[Callable[[], None]], None]

_POLL_SECONDS = 0.05
_WARM_PROCESSES = 4
# Workers already fill the cores, and the thread count of BLAS must not change a sum's last digit.
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


class StoppedError(Exception):
    """`stop` was called."""


class DeadlineError(Exception):
    """The deadline passed before the tasks were done."""


class WorkerError(Exception):
    """A task raised, or its process died. The text is for the log."""


class Runner(Protocol):
    def map(
        self,
        task: Callable[..., T],
        arguments: Iterable[tuple[Any, ...]],
        deadline: float | None = None,
        on_result: Callable[[int, T], None] | None = None,
    ) -> list[T]:
        """`task(*each)` for each of the arguments, in their order. `deadline` is on `time.monotonic`.

        `on_result(index, result)` is called in the caller's thread as each task ends, in any order.
        """


class InProcess:
    """Runs tasks one by one in the caller: for use inside a task, in tests and under a profiler."""

    def map(
        self,
        task: Callable[..., T],
        arguments: Iterable[tuple[Any, ...]],
        deadline: float | None = None,
        on_result: Callable[[int, T], None] | None = None,
    ) -> list[T]:
        results = []
        for each in arguments:
            if deadline is not None and time.monotonic() >= deadline:
                raise DeadlineError
            results.append(task(*each))
            if on_result:
                on_result(len(results) - 1, results[-1])
        return results


def cpu_threads() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _start_plain_thread(job: Callable[[], None]) -> None:
    threading.Thread(target=job, daemon=True).start()


def _exit_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        # On Windows `os._exit` lets each DLL clean up, which can wait for ever on a busy thread's lock.
        os.kill(os.getpid(), signal.SIGTERM if sys.platform == "win32" else signal.SIGKILL)


def _serve(connection: Connection, prepare: Callable[[], object] | None) -> None:
    for name in ("SIGINT", "SIGBREAK"):  # Ctrl-C is the parent's to answer
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # CBC prints from C whatever its log level
    with suppress(OSError):  # the parent has gone, which the loop below finds too
        connection.send("started")
    if prepare:
        with suppress(Exception):  # the first task will meet the same error, and report it
            prepare()
    while True:
        try:
            task, arguments = connection.recv()
        except (EOFError, OSError):
            return
        try:
            connection.send((True, task(*arguments)))
        except Exception:
            connection.send((False, traceback.format_exc()))
        del arguments  # or they would take up memory for as long as it is idle


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A terminal sends Ctrl-C to every process; one started in here can't hear it while it starts up."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # it would unblock the signal on its own first start
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Worker:
    def __init__(self, prepare: Callable[[], object] | None = None) -> None:
        context = multiprocessing.get_context("spawn")
        self.connection, remote = context.Pipe()
        self.process = context.Process(target=_serve, args=(remote, prepare), daemon=True)
        os.environ.update(_ONE_THREAD)
        with _interrupts_held():
            self.process.start()
        remote.close()
        self._has_started = False

    def _await_start(self) -> None:
        """On Windows the pipe of a process that dies before it has picked up its end never breaks."""
        if self.connection not in wait([self.connection, self.process.sentinel]):
            raise EOFError
        self.connection.recv()
        self._has_started = True

    def call(self, task: Callable[..., T], arguments: tuple[Any, ...]) -> T:
        try:
            if not self._has_started:
                self._await_start()
            self.connection.send((task, arguments))
            done, value = self.connection.recv()
        except (EOFError, OSError) as error:
            raise WorkerError(f"The worker process ended during {task.__name__}") from error
        if not done:
            raise WorkerError(value)
        return value

    def kill(self) -> None:
        self.process.kill()
        self.process.join()


class Workers:
    """A `Runner` over up to `threads` processes, started as tasks need them.

    One `map` runs at a time. `stop` may be called from any thread or a signal handler, and is final.
    """

    def __init__(self, threads: int | None = None, start_thread: StartThread = _start_plain_thread) -> None:
        self.threads = max(1, threads or cpu_threads())
        self._start_thread = start_thread
        self._workers: list[_Worker] = []
        self._stopped = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def process_ids(self) -> list[int]:
        return [worker.process.pid for worker in self._workers if worker.process.pid]

    def warm_up(self, prepare: Callable[[], object]) -> None:
        """Start the first few processes now, and let each run `prepare` while the caller gets on."""
        while len(self._workers) < min(self.threads, _WARM_PROCESSES):
            self._workers.append(_Worker(prepare))

    def stop(self) -> None:
        """Make the running `map`, and every later one, raise `StoppedError`."""
        self._stopped = True

    def close(self) -> None:
        """End the processes. A later `map` starts new ones."""
        workers, self._workers = self._workers, []
        for worker in workers:
            worker.kill()

    def map(
        self,
        task: Callable[..., T],
        arguments: Iterable[tuple[Any, ...]],
        deadline: float | None = None,
        on_result: Callable[[int, T], None] | None = None,
    ) -> list[T]:
        jobs = list(enumerate(arguments))
        waiting = jobs[::-1]
        answers: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()

        def drive(worker: _Worker) -> None:
            try:
                while (job := _take(waiting)) is not None:
                    answers.put((job[0], worker.call(task, job[1])))
            except Exception as error:
                answers.put((-1, error))

        self._check(deadline)
        results: dict[int, T] = {}
        try:
            while len(self._workers) < min(self.threads, len(jobs)):
                self._workers.append(_Worker())
            for worker in self._workers[: len(jobs)]:
                self._start_thread(lambda worker=worker: drive(worker))  # type: ignore[misc]
            while len(results) < len(jobs):
                self._check(deadline)
                try:
                    index, value = answers.get(timeout=_POLL_SECONDS)
                except queue.Empty:
                    continue
                if index < 0:
                    self._check(deadline)
                    raise value
                results[index] = value
                if on_result:
                    on_result(index, value)
        except BaseException:
            waiting.clear()
            self.close()
            raise
        return [results[index] for index in range(len(jobs))]

    def _check(self, deadline: float | None) -> None:
        if self._stopped:
            raise StoppedError
        if deadline is not None and time.monotonic() >= deadline:
            raise DeadlineError


def _take(waiting: list[T]) -> T | None:
    try:
        return waiting.pop()
    except IndexError:
        return None
