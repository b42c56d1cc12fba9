"""Work that all visitors share: each run is one job, however many ask for it."""

import logging
import threading
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from weakref import WeakValueDictionary

from rmab.jobs.worker import Status, Work

CACHE_BYTES = 256 * 2**20
_BOOKKEEPING_BYTES = 10_000
_LOG = logging.getLogger(__name__)


@dataclass(frozen=True)
class Task:
    work: Work
    working_bytes: float = 0  # the memory that it takes while under way
    portable: bool = False  # whether a worker process can do it


@dataclass(eq=False)
class Job:
    key: str
    task: Task | None  # until it is settled: the cache does not count a scenario's memory
    on_settled: Callable[["Job"], None]
    status: Status = field(default_factory=Status)
    seconds: float = 0.0  # of processor time so far, for whichever visitor

    def update(self, status: Status) -> None:
        self.status, self.seconds = status, self.seconds + status.seconds
        if status.settled:
            self.task = None
            self.on_settled(self)


class JobCache:
    """Finds jobs by key. Finished ones are kept, up to a size, least recently used out first."""

    def __init__(self, capacity: int = CACHE_BYTES) -> None:
        self._capacity, self.nbytes = capacity, 0
        self._alive = WeakValueDictionary[str, Job]()
        self._finished = OrderedDict[str, Job]()
        self._lock = threading.Lock()

    def find(self, key: str) -> Job | None:
        return self._alive.get(key)

    def job(self, key: str, task: Callable[[], Task]) -> Job:
        with self._lock:
            if key in self._finished:
                self._finished.move_to_end(key)
            if (job := self.find(key)) is None:
                job = self._alive[key] = Job(key, task(), self._settle)
            return job

    def _settle(self, job: Job) -> None:
        with self._lock:
            # Running out of time says more of the server than of the question.
            if job.status.error or getattr(job.status.value, "timed_out", False):
                del self._alive[job.key]
                return
            _LOG.debug("Computed %s", job.key)
            self._finished[job.key] = job
            self.nbytes += _size(job)
            while self.nbytes > self._capacity:
                self.nbytes -= _size(self._finished.popitem(last=False)[1])


def _size(job: Job) -> int:
    return job.status.nbytes + _BOOKKEEPING_BYTES


CACHE = JobCache()
