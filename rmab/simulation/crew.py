"""Spreading blocks of trials over cores.

A step is many short NumPy calls, so threads spend much of their time queueing for the interpreter
lock. Where forking is safe, the helpers are processes that write into shared memory instead.
"""

import math
import mmap
import multiprocessing
import signal
import sys
import threading
from collections.abc import Generator, Iterator
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from rmab.model.arrays import Array

_POLL_SECONDS = 0.1


class Crew:
    """The caller and `workers - 1` helpers."""

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._forks = workers > 1 and _can_fork()
        self._context: Any = multiprocessing.get_context("fork") if self._forks else threading
        self.lock = self._context.Lock()

    def zeros(self, shape: tuple[int, ...], dtype: DTypeLike = np.int64) -> Array:
        """An array that every worker can write to."""
        if not self._forks:
            return np.zeros(shape, dtype)
        memory = mmap.mmap(-1, math.prod(shape) * np.dtype(dtype).itemsize)
        return np.frombuffer(memory, dtype).reshape(shape)

    def work(self, blocks: list[Iterator[None]]) -> Generator[None]:
        """Exhaust the blocks, yielding often. The caller takes the first. Closing cancels."""
        _keep_freed_memory()
        cancelled, finished = self.zeros((1,)), self.zeros((self._workers,))

        def assist(worker: int) -> None:
            if self._forks:
                signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller answers Ctrl-C
            for _ in chain(*blocks[worker :: self._workers]):
                if cancelled[0]:
                    return
            finished[worker] = 1

        helper_type = self._context.Process if self._forks else threading.Thread
        helpers = [helper_type(target=assist, args=(at,)) for at in range(1, self._workers)]
        try:
            for helper in helpers:
                helper.start()
            yield from chain(*blocks[:: self._workers])
            for helper in helpers:
                while helper.is_alive():
                    helper.join(_POLL_SECONDS)
                    yield
        finally:
            cancelled[0] = 1
            for helper in helpers:
                if helper.is_alive():
                    helper.join()
        if not finished[1:].all():
            raise RuntimeError("A worker stopped early, perhaps out of memory. Try one worker.")


def _can_fork() -> bool:
    alone = threading.active_count() == 1 and not multiprocessing.current_process().daemon
    return sys.platform == "linux" and alone


def _keep_freed_memory() -> None:
    """Stop glibc from handing each step's temporaries back to the system and faulting them in anew.

    It keeps freed memory in proportion to the largest block ever freed, up to 32 MiB. These pages
    are never touched, so this costs nothing, and other allocators ignore it.
    """
    np.empty(31 * 2**20, dtype=np.uint8)
