import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import numpy as np
import psutil
import pytest

from rmab.simulation import runner, sizing, workers
from tests.helpers import ROOT, scenario

pytestmark = pytest.mark.skipif(not psutil.LINUX, reason="workers are processes only on Linux")

PATIENCE = 60  # seconds, after which a process counts as hung
# Two workers that never end. The second prints its id.
ENDLESS = """
import os, signal, sys, time
from rmab.simulation.workers import Workers

def share(worker):
    if worker:
        print(os.getpid(), flush=True)
    while True:
        yield time.sleep(0.01)

signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    for _ in Workers(2).run(share):
        pass
except KeyboardInterrupt:
    sys.exit(130)
"""


@pytest.fixture
def endless():
    """The caller's process, in a group of its own, and its helper's."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", ENDLESS]
    with subprocess.Popen(command, cwd=ROOT, start_new_session=True, **pipes) as caller:
        try:
            yield caller, psutil.Process(int(caller.stdout.readline()))
        finally:
            with suppress(ProcessLookupError):
                os.killpg(caller.pid, signal.SIGKILL)


@pytest.fixture
def forking(monkeypatch):
    """Blocks of two trials, and processes in spite of the test runner's own threads."""
    monkeypatch.setattr(sizing, "_BLOCK_ARMS", 128)
    monkeypatch.setattr(workers, "_can_fork", lambda: True)


def has_ended(process):
    for _ in range(100 * PATIENCE):
        try:
            if process.status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.01)
    return False


def test_ctrl_c_ends_every_worker_without_a_traceback(endless):
    caller, helper = endless
    os.killpg(caller.pid, signal.SIGINT)  # as a terminal sends it
    assert caller.communicate(timeout=PATIENCE) == ("", "")
    assert caller.returncode == 130
    assert has_ended(helper)


def test_a_killed_caller_leaves_no_orphan(endless):
    caller, helper = endless
    caller.kill()
    assert has_ended(helper)


def test_only_the_caller_answers_ctrl_c(forking):
    team = workers.Workers(2)
    done_by = team.zeros((2,))

    def share(worker):
        if worker and os.getpid() != caller:
            signal.raise_signal(signal.SIGINT)
        done_by[worker] = os.getpid()
        yield

    caller = os.getpid()
    list(team.run(share))
    assert done_by[0] == caller != done_by[1]
    assert signal.SIGINT not in signal.pthread_sigmask(signal.SIG_BLOCK, [])


def test_cancelling_stops_the_helpers(forking):
    team = workers.Workers(2)
    ids = team.zeros((2,))

    def share(worker):
        ids[worker] = os.getpid()
        while True:
            yield time.sleep(0.01)

    ticks = team.run(share)
    while not ids[1]:
        next(ticks)
    helper = psutil.Process(int(ids[1]))
    ticks.close()
    assert has_ended(helper)


def test_a_killed_helpers_share_is_done_again(forking, monkeypatch, capfd):
    chosen, caller, play = scenario(policies=["wiql"], trials=8), os.getpid(), runner.play
    expected = runner.run_policy(chosen, chosen.policies[0], workers=1)
    deaths = workers.Workers(2).zeros((1,))

    def dying(world, policy):
        for step in play(world, policy):
            yield step
            if os.getpid() != caller and (world.block, step.moves.step) == (3, 5):
                deaths[0] += 1
                signal.raise_signal(signal.SIGKILL)

    monkeypatch.setattr(runner, "play", dying)
    found = runner.run_policy(chosen, chosen.policies[0], workers=2)
    assert deaths[0] == 1
    for name, table in vars(expected).items():
        if isinstance(table, np.ndarray):
            np.testing.assert_array_equal(getattr(found, name), table, err_msg=name)
    assert capfd.readouterr() == ("", "")


def test_a_helpers_error_is_raised_in_the_caller(forking, capfd):
    def share(worker):
        yield 1 / (1 - worker)

    with pytest.raises(ZeroDivisionError):
        list(workers.Workers(2).run(share))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("allowed", [{5}, {0, 2, 4}])
def test_the_worker_count_follows_cpu_affinity(forking, monkeypatch, allowed):
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: allowed)
    chosen = scenario(trials=8)
    assert runner.Run(chosen, chosen.policies[0], None)._workers.count == len(allowed)
