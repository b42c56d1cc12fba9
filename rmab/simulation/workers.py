"""Spreading a run over cores.

A step is many short NumPy calls, so threads spend much of their time queueing for the interpreter
lock. Where forking is safe, the helpers are processes that write into shared memory instead. No two
write to one place, so there is no lock for an interrupted worker to leave closed.
"""

import math
import mmap
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from rmab.common.arrays import Array

_POLL_SECONDS = 0.1


def usable_cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers:
    """The caller, who is worker 0, and `count - 1` helpers."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._forks = count > 1 and _can_fork()

    def zeros(self, shape: tuple[int, ...], dtype: DTypeLike = np.int64) -> Array:
        """An array that every worker can write to."""
        if not self._forks:
            return np.zeros(shape, dtype)
        memory = mmap.mmap(-1, math.prod(shape) * np.dtype(dtype).itemsize)
        return np.frombuffer(memory, dtype).reshape(shape)

    def run(self, share: Callable[[int], Iterator[None]]) -> Generator[None]:
        """Exhaust `share(worker)` for each worker, yielding often. Closing cancels.

        If a helper fails or is killed, the caller does that share again from its start. The run
        then finishes, or raises the helper's error where it can be seen.
        """
        _keep_freed_memory()
        cancelled, finished, caller = self.zeros((1,)), self.zeros((self.count,)), os.getpid()

        def assist(worker: int) -> None:
            with suppress(Exception):
                for _ in share(worker):
                    if cancelled[0] or (self._forks and os.getppid() != caller):
                        return
                finished[worker] = 1

        spawn: Any = (
            multiprocessing.get_context("fork").Process if self._forks else threading.Thread
        )
        helpers = [spawn(target=assist, args=(at,), daemon=True) for at in range(1, self.count)]
        try:
            self._start(helpers)
            yield from share(0)
            for worker, helper in enumerate(helpers, 1):
                while helper.is_alive():
                    helper.join(_POLL_SECONDS)
                    yield
                if not finished[worker]:
                    yield from share(worker)
        finally:
            cancelled[0] = 1  # each helper stops after its present step

    def _start(self, helpers: list[Any]) -> None:
        """Start the helpers. A forked one keeps Ctrl-C blocked, so only the caller answers it."""
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT]) if self._forks else None
        try:
            for helper in helpers:
                helper.start()
        finally:
            if mask is not None:
                signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _can_fork() -> bool:
    alone = threading.active_count() == 1 and not multiprocessing.current_process().daemon
    return sys.platform == "linux" and alone


def _keep_freed_memory() -> None:
    """Stop glibc from handing each step's temporaries back to the system and faulting them in anew.

    It keeps freed memory in proportion to the largest block ever freed, up to 32 MiB. These pages
    are never touched, so this costs nothing, and other allocators ignore it.
    """
    np.empty(31 * 2**20, dtype=np.uint8)
