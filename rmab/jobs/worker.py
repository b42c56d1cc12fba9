"""Where a job's slices are computed: in this process, or in a worker process.

A worker is a new interpreter that is spoken to over its standard input and output. Forking is not
safe in a server with threads, and multiprocessing's spawn would run the page's script, which
Streamlit installs as `__main__`. Workers import this module, so it must not import Streamlit.
"""

import copy
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.simulation.runner import Run

Ticks = Iterator[tuple[float, Any, int]]  # the share done, the value so far, and its size in bytes
Work = Callable[[], Ticks]

# Ctrl-C reaches every process of a terminal, and is for the server to answer.
_START = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    f"from {__name__} import serve; serve()"
)
_THREAD_LIMITS = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


@dataclass(frozen=True)
class Status:
    """A job after a slice. Later slices leave its value alone, so a page can draw it in peace."""

    progress: float = 0.0
    value: Any = None
    nbytes: int = 0
    done: bool = False
    error: Exception | None = None
    seconds: float = 0.0  # the slice's processor time

    @property
    def settled(self) -> bool:
        return self.done or self.error is not None


class Worker:
    """Holds the jobs that it has started, until they end or are dropped."""

    def __init__(self) -> None:
        self._started: dict[str, tuple[Ticks, Status]] = {}

    def advance(self, key: str, work: Work | None, seconds: float) -> Status:
        """Run a job for a slice. `work` is given to start it, and is None to go on with it."""
        began = time.thread_time()
        try:
            ticks, last = (work(), Status()) if work else self._started.pop(key)
            value, nbytes = last.value, last.nbytes
            for progress, value, nbytes in ticks:
                if (spent := time.thread_time() - began) >= seconds:
                    self._started[key] = ticks, Status(progress, value, nbytes)
                    return Status(progress, copy.deepcopy(value), nbytes, seconds=spent)
        except Exception as error:
            return Status(error=error)
        return Status(1.0, value, nbytes, done=True, seconds=time.thread_time() - began)

    def drop(self, keys: list[str]) -> None:
        for key in keys:
            del self._started[key]


class WorkerLost(Exception):
    """The process did not start, was killed, or could not be understood."""


class WorkerProcess:
    """A `Worker` in another process, which ends when this one does, as its input then closes."""

    def __init__(self) -> None:
        """Start the process, and wait until it is ready."""
        settings = dict.fromkeys(_THREAD_LIMITS, "1") | {"PYTHONPATH": os.pathsep.join(sys.path)}
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START],  # -P: not the working directory's modules
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | settings,
            )
        except OSError as error:
            raise WorkerLost(repr(error)) from error
        self.drop([])

    def advance(self, key: str, work: Work | None, seconds: float) -> Status:
        status: Status = self._call(Worker.advance, key, work, seconds)
        return status

    def drop(self, keys: list[str]) -> None:
        self._call(Worker.drop, keys)

    def close(self) -> None:
        with suppress(OSError), self._process:
            self._process.kill()
        self._process.wait()

    def _call(self, *message: object) -> Any:
        assert self._process.stdin and self._process.stdout
        try:
            _send(message, self._process.stdin)
            return pickle.load(self._process.stdout)
        except Exception as error:
            self.close()
            raise WorkerLost(repr(error)) from error


def serve() -> None:
    """Answer the server's calls on standard input, until that closes."""
    worker, replies = Worker(), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing printed is taken for a reply
    with suppress(EOFError, OSError, pickle.UnpicklingError), replies:
        while True:
            method, *arguments = pickle.load(sys.stdin.buffer)
            _send(method(worker, *arguments), replies)


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def simulate(scenario: Scenario, choice: PolicyChoice) -> Ticks:
    run = Run(scenario, choice)
    for share in run.progress():
        yield share, run.outcome, run.outcome.nbytes
