import itertools
import json
import os
import subprocess
import sys
import threading
import time
import weakref
from contextlib import closing, suppress
from functools import partial

import numpy as np
import psutil
import pytest

from rmab.jobs import scheduler
from rmab.jobs.cache import JobCache, Task
from rmab.jobs.scheduler import Request, Scheduler
from rmab.jobs.worker import Worker
from rmab.policies import POLICIES, REVISIONS
from rmab.simulation.runner import run_policy
from rmab.ui import live
from tests.helpers import DATA, ROOT, scenario
from tests.jobs.worker_tasks import process_ids, refusing


def eventually(condition):
    """The limit only keeps a broken scheduler from hanging the tests."""
    for _ in range(12_000):
        if condition():
            return
        time.sleep(0.005)
    raise AssertionError("It never happened.")


def job(work, **task):
    return JobCache().job(os.urandom(8).hex(), lambda: Task(work, **task))


def ask(pool, *jobs, **request):
    pool.ask(made := Request(**request), [[each] for each in jobs])
    return made


def finished(pool, *jobs):
    request = ask(pool, *jobs)
    eventually(lambda: all(each.status.settled for each in jobs))
    pool.ask(request, [])
    return [each.status for each in jobs]


@pytest.fixture
def alone():
    return scheduler.SCHEDULER


@pytest.fixture(scope="module")
def pool():
    with closing(Scheduler(workers=2)) as made:
        made.start_workers()
        eventually(lambda: made.workers == 2)
        yield made


@pytest.fixture
def ticking(monkeypatch):
    """Makes jobs whose every tick takes 1/64 s on a pretend clock, and is logged."""
    log = []
    monkeypatch.setattr(time, "thread_time", lambda: len(log) / 64)

    def ticks(name, count):
        for tick in itertools.islice(itertools.count(), count):
            log.append(name)
            yield 0.5, tick, 0

    def make(name, count=None, **task):
        return job(partial(ticks, name, count), **task)

    make.log = log
    return make


def test_all_get_a_glimpse_first_and_dozens_of_runs_get_one_turn(alone, ticking):
    sweep = [ticking("sweep", 20) for _ in range(40)]
    small = [ticking(name, 50) for name in "abc"]
    with alone._changed:  # they arrive together
        ask(alone, *sweep)
        for each in small:
            ask(alone, each)
    eventually(lambda: all(each.status.done for each in sweep + small))
    log = ticking.log
    assert log[:16] == [name for name in ("sweep", *"abc") for _ in range(4)]
    last_small = len(log) - log[::-1].index("c")
    assert 160 <= log[:last_small].count("sweep") < 175  # one turn, of its 800 ticks


def test_two_long_waits_share_the_time_evenly(alone, ticking):
    many, one = [ticking("many", 50) for _ in range(20)], ticking("one", 1000)
    with alone._changed:
        ask(alone, *many)
        ask(alone, one)
    eventually(lambda: one.status.done)
    assert abs(ticking.log[:1000].count("one") - 500) < 175


def test_visitors_share_one_computation(alone, ticking):
    shared = ticking("shared", 500)
    for _ in range(8):
        ask(alone, shared)
    eventually(lambda: shared.status.done)
    assert (shared.status.value, len(ticking.log)) == (499, 500)


def test_a_changed_setting_stops_and_frees_the_old_work(alone, ticking):
    request = ask(alone, old := ticking("old"))
    eventually(lambda: ticking.log)
    alone.ask(request, [[new := ticking("new", 500)]])
    old = weakref.ref(old)
    eventually(lambda: new.status.done)
    assert "old" not in ticking.log[ticking.log.index("new") :]
    assert old() is None and not alone._own.worker._started


def test_a_closed_tab_gets_no_more_work_and_is_then_forgotten(alone, ticking, monkeypatch):
    leave, endless = threading.Event(), ticking("closed")
    (tab := threading.Thread(target=leave.wait)).start()
    ask(alone, endless, thread=tab)
    eventually(lambda: endless.status.progress)
    leave.set()
    tab.join()
    finished(alone, ticking("other", 500))
    assert "closed" not in ticking.log[ticking.log.index("other") :]
    monkeypatch.setattr(scheduler, "_GRACE_SECONDS", 0)
    eventually(lambda: alone._own.thread is None)
    assert endless.status.value is None and not alone._own.worker._started


def test_a_job_waits_for_memory_but_never_for_ever(ticking):
    with closing(Scheduler(workers=0, working_bytes=100)) as tight:
        sizes = {"a": 60, "b": 60, "c": 500}
        jobs = [ticking(name, 300, working_bytes=size) for name, size in sizes.items()]
        for each in jobs:
            ask(tight, each)
        eventually(lambda: all(each.status.done for each in jobs))
    assert ticking.log == sorted(ticking.log)


def test_a_page_is_given_a_value_that_later_slices_leave_alone(alone):
    def growing():
        values = []
        while True:
            values.append(0)
            yield 0.5, values, 0

    ask(alone, each := job(growing))
    eventually(lambda: each.status.value)
    size = len(first := each.status.value)
    eventually(lambda: len(each.status.value) > size)
    assert len(first) == size


def assert_same(left, right):
    if hasattr(left, "__dict__"):
        assert vars(left).keys() == vars(right).keys()
        for name, value in vars(left).items():
            assert_same(value, getattr(right, name))
    elif isinstance(left, list | tuple):
        for pair in zip(left, right, strict=True):
            assert_same(*pair)
    else:
        np.testing.assert_equal(left, right)


def test_workers_give_the_results_of_the_library(pool, computed):
    fitted = json.loads((DATA / "format_v2" / "fitted.json").read_text())
    small = {"arms": 40, "budget": 8, "steps": 10, "trials": 3, "policies": ["pooled"]}
    scenarios = scenario(policies=["opt", "pooled", "wiql"]), scenario(**fitted | small)
    runs = [(each, choice) for each in scenarios for choice in each.policies]
    jobs = [JobCache().job(str(at), partial(live._run_task, *run)) for at, run in enumerate(runs)]
    for run, status in zip(runs, finished(pool, *jobs), strict=True):
        assert_same(status.value, run_policy(*run))
    assert computed == []  # none in this process


def test_a_policy_that_only_the_server_knows_runs_there(pool, computed, monkeypatch):
    monkeypatch.setitem(POLICIES, "greedy", type("Mine", (POLICIES["greedy"],), {}))
    monkeypatch.setitem(REVISIONS, "greedy", 1)
    chosen = scenario(policies=["greedy"])
    mine = JobCache().job("mine", partial(live._run_task, chosen, chosen.policies[0]))
    assert finished(pool, mine)[0].value.complete and computed == ["greedy"]


def test_an_idle_worker_takes_over_a_job_that_has_hardly_begun(ticking):
    first, second = (scheduler._Lane(Worker()) for _ in range(2))
    running, begun, half_done = jobs = [ticking(name, portable=True) for name in "abc"]
    shared = Scheduler(workers=0)
    shared._lanes += [first, second]
    shared._requests = [Request(groups=[jobs])]
    for each, seconds in zip(jobs, (0.01, 0.01, 1), strict=True):
        first.started[each] = each.task
        each.update(first.worker.advance(each.key, each.task.work, seconds))
    first.running = running
    assert shared._step(second)
    assert (list(first.started), list(second.started)) == ([running, half_done], [begun])
    assert shared._take_over(second) is None
    shared._step(first)
    assert set(first.worker._started) == {running.key, half_done.key}


def test_an_error_in_a_worker_arrives_whole(pool):
    [status] = finished(pool, job(refusing, portable=True))
    assert (status.done, str(status.error)) == (False, "arms must be lower.")


def test_one_visitor_uses_every_worker_and_a_killed_one_loses_nothing(pool, tmp_path):
    jobs = [job(partial(process_ids, tmp_path / "end"), portable=True) for _ in range(4)]
    pool.ask(request := Request(), [jobs])
    eventually(lambda: len({each.status.value for each in jobs} - {None}) == 2)
    victim = psutil.Process(jobs[0].status.value)
    assert victim.pid != os.getpid() and victim.environ()["OPENBLAS_NUM_THREADS"] == "1"
    victim.kill()
    eventually(lambda: not victim.is_running())
    (tmp_path / "end").touch()
    eventually(lambda: all(each.status.done for each in jobs))
    assert victim.pid not in {each.status.value for each in jobs}
    pool.ask(request, [])
    eventually(lambda: pool.workers == 2)


def test_the_server_does_the_work_if_no_worker_starts(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    with closing(Scheduler(workers=1)) as broken:
        broken._hire()
        [status] = finished(broken, job(partial(process_ids, tmp_path), portable=True))
    assert status.value == os.getpid()


def test_a_worker_ends_when_its_server_is_killed():
    code = "from rmab.jobs.worker import *; w = WorkerProcess(); print(w._process.pid); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-uc", code], cwd=ROOT, **pipes) as server:
        orphan = psutil.Process(int(server.stdout.readline()))
        server.kill()
    with suppress(psutil.NoSuchProcess):
        eventually(lambda: orphan.status() == psutil.STATUS_ZOMBIE)
