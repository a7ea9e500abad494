import multiprocessing
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

from solver.workers import DeadlineError, StoppedError, WorkerError, Workers

ROOT = Path(__file__).parents[2]
FOREVER = [(3600,)] * 3


@pytest.fixture
def workers():
    with Workers(2) as pool:
        yield pool
    assert multiprocessing.active_children() == []


def test_results_come_in_order_from_other_processes(workers):
    assert workers.map(pow, [(2, n) for n in range(9)]) == [2**n for n in range(9)]
    assert set(workers.map(os.getpid, [()] * 4)) <= set(workers.process_ids)
    assert workers.map(pow, []) == []


def test_every_thread_gets_a_process():
    with Workers(5) as pool:
        pool.map(abs, [(1,)] * 7)
        assert len(pool.process_ids) == 5


def test_warming_up_starts_processes_and_a_failure_there_is_left_to_the_tasks(workers):
    workers.warm_up(divmod)
    started = workers.process_ids
    assert len(started) == 2
    assert workers.map(abs, [(-1,)] * 3) == [1, 1, 1]
    assert workers.process_ids == started


def test_stop_ends_tasks_that_never_would_and_is_final(workers):
    threading.Timer(0.3, workers.stop).start()
    with pytest.raises(StoppedError):
        workers.map(time.sleep, FOREVER)
    assert multiprocessing.active_children() == []
    with pytest.raises(StoppedError):
        workers.map(abs, [(1,)])


def test_work_goes_on_after_a_deadline(workers):
    with pytest.raises(DeadlineError):
        workers.map(time.sleep, FOREVER, time.monotonic() + 0.2)
    assert workers.map(abs, [(-1,)]) == [1]


def test_a_process_that_dies_is_an_error_not_a_hang(workers):
    with pytest.raises(WorkerError, match="ended during _exit"):
        workers.map(os._exit, [(1,)])


def test_a_task_that_raises_brings_its_traceback(workers):
    with pytest.raises(WorkerError, match="ZeroDivisionError"):
        workers.map(divmod, [(1, 0)])


def test_a_process_that_dies_while_it_starts_is_an_error_not_a_hang(workers):
    workers.warm_up(int)
    for process in multiprocessing.active_children():
        process.kill()
    with pytest.raises(WorkerError, match="ended during abs"):
        workers.map(abs, [(1,)], time.monotonic() + 20)


def test_busy_workers_end_when_their_parent_is_killed():
    task = "import os, time; os.write(2, b'.'); time.sleep(90)"
    script = f"from solver.workers import Workers; Workers(2).map(exec, [({task!r},)] * 2)"
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=ROOT, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as parent:
        try:
            assert parent.stderr.read(2) == b".."
        finally:
            parent.kill()
        parent.communicate(timeout=60)  # the pipe stays open for as long as a worker lives
