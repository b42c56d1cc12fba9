"""Work that all visitors share: each run is computed once, by whoever is waiting for it.

A job has no thread. A visitor's script advances it a little and then redraws, so a job that nobody
wants any more simply stops and is freed. Only finished jobs enter the cache.
"""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from typing import Any
from weakref import WeakValueDictionary

CACHE_BYTES = 256 * 2**20
_BOOKKEEPING_BYTES = 10_000
_WAIT_SECONDS = 0.05
# One job at a time: side by side, they would spend longer fighting over the interpreter.
_TURN = threading.Lock()

# Yields the share done, the value so far, and that value's size in bytes.
Work = Callable[[], Iterator[tuple[float, Any, int]]]


class Job:
    def __init__(self, work: Work, on_finish: Callable[["Job"], None]) -> None:
        self.progress, self.nbytes, self.done = 0.0, 0, False
        self.value: Any = None
        self.cpu_seconds = 0.0
        self._work: Work | None = work
        self._on_finish = on_finish
        self._ticks: Iterator[tuple[float, Any, int]] | None = None

    @property
    def lasting(self) -> bool:
        """Running out of time says more of the server than of the question, so it is not kept."""
        return not getattr(self.value, "timed_out", False)

    def advance(self, seconds: float) -> None:
        """Work for about this long, or wait a moment if another visitor is working."""
        if not _TURN.acquire(timeout=_WAIT_SECONDS):
            return
        started = time.thread_time()
        try:
            if self._work is None:
                return
            # Taken out while in use: after an error the job starts again, and is never "done".
            ticks, self._ticks = self._ticks or self._work(), None
            deadline = time.monotonic() + seconds
            for self.progress, self.value, self.nbytes in ticks:
                if time.monotonic() > deadline:
                    self._ticks = ticks
                    return
            self._work, self.progress, self.done = None, 1.0, True
            if self.lasting:
                self._on_finish(self)
        finally:
            self.cpu_seconds += time.thread_time() - started
            _TURN.release()


class JobCache:
    """Finds jobs by key. Finished ones are kept, up to a size, least recently used out first."""

    def __init__(self, capacity: int = CACHE_BYTES) -> None:
        self._capacity, self.nbytes = capacity, 0
        self._alive = WeakValueDictionary[str, Job]()
        self._finished = OrderedDict[str, Job]()
        self._lock = threading.Lock()

    def find(self, key: str) -> Job | None:
        return self._alive.get(key)

    def job(self, key: str, work: Work) -> Job:
        with self._lock:
            if key in self._finished:
                self._finished.move_to_end(key)
            if (job := self.find(key)) is None:
                job = self._alive[key] = Job(work, lambda finished: self._keep(key, finished))
            return job

    def _keep(self, key: str, job: Job) -> None:
        with self._lock:
            self._finished[key] = job
            self.nbytes += job.nbytes + _BOOKKEEPING_BYTES
            while self.nbytes > self._capacity:
                self.nbytes -= self._finished.popitem(last=False)[1].nbytes + _BOOKKEEPING_BYTES


CACHE = JobCache()
