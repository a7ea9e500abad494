import gc
import os
import threading
import time

import pytest

from gui.thread_pool import Jobs
from tests.gui.driving import PATIENCE


@pytest.fixture
def one_thread():
    jobs = Jobs(threads=1)
    yield jobs
    jobs.close()
    assert gc.isenabled() and not jobs.running


def test_one_thread_is_enough_for_a_solve_and_a_call_beside_it(one_thread, qtbot):
    answers = []

    def work(runner, report):
        report(runner.map(pow, [(2, 3), (3, 2)]))
        runner.map(time.sleep, [(3600,)])

    solve = one_thread.solve(work, 8, answers.append, answers.append, answers.append)
    qtbot.waitUntil(lambda: answers == [[8, 9]], timeout=PATIENCE)
    assert len(solve.workers.process_ids) == 1
    for count in (2, 3):
        one_thread.call(os.getpid, (), answers.append)
        qtbot.waitUntil(lambda count=count: len(answers) == count, timeout=PATIENCE)
    assert answers[1] == answers[2] != os.getpid()  # a helper is used again


def test_progress_is_throttled_and_comes_on_the_windows_thread(one_thread, qtbot):
    seen, ends = [], []

    def work(_, report):
        for step in range(10_001):
            report(step)

    one_thread.solve(
        work, None, ends.append, ends.append, lambda step: seen.append((step, threading.get_ident()))
    )
    qtbot.waitUntil(lambda: ends == [None], timeout=PATIENCE)
    assert len(seen) < 100 and seen[-1] == (10_000, threading.get_ident())


def test_an_abandoned_job_is_not_heard_of(one_thread, qtbot):
    heard = []
    one_thread.solve(lambda _, report: report(1), None, heard.append, heard.append, heard.append).abandon()
    qtbot.waitUntil(lambda: not one_thread.running, timeout=PATIENCE)
    assert heard == []


def test_no_garbage_is_collected_on_a_jobs_thread_while_any_window_has_one(one_thread, qtbot):
    other, go_on, collecting = Jobs(threads=1), threading.Event(), []
    one_thread.solve(lambda *_: go_on.wait() and gc.isenabled(), None, collecting.append, collecting.append)
    other.solve(lambda *_: gc.isenabled(), None, collecting.append, collecting.append)
    qtbot.waitUntil(lambda: not other.running, timeout=PATIENCE)
    other.close()
    go_on.set()
    qtbot.waitUntil(lambda: not one_thread.running, timeout=PATIENCE)
    assert collecting == [False, False]
