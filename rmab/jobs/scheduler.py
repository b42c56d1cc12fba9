"""Sharing the cores among visitors.

Each worker has a lane: a thread that picks a job, has the worker advance it by a slice, and picks
again. A visitor who has nothing to look at yet goes first, for a glimpse. The others take turns, so
a page with dozens of runs gets no more than a page with one. A started job stays in its lane, as
its state is in that worker, unless it has hardly begun and another lane is idle.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from rmab.jobs.cache import Job, Task
from rmab.jobs.worker import Status, Worker, WorkerLost, WorkerProcess
from rmab.simulation.workers import usable_cores

WORKING_BYTES = 2**30  # for all the jobs that are under way
MAX_WORKERS = 16  # the server could not draw the results of more
# These are in processor time.
GLIMPSE_SECONDS = 0.06
_TURN_SECONDS = 2.5  # enough to finish a usual scenario
_SHORTEST_SLICE, _LONGEST_SLICE = 0.01, 0.15
_BYTES_A_SECOND = 50e6  # a slice ends with a copy of the value, which must stay a small part of it
# A click ends a script's thread and starts another, which may want the same half-done jobs.
_GRACE_SECONDS = 5.0
_POLL_SECONDS = 0.25
_LOG = logging.getLogger(__name__)


@dataclass(eq=False)
class Request:
    """What a visitor waits for. It lapses with their script's thread, as when a tab closes."""

    thread: threading.Thread = field(default_factory=threading.current_thread)
    groups: list[list[Job]] = field(default_factory=list)  # in order; a group advances together
    served: float = 0.0
    queued_at: float = field(default_factory=time.monotonic)
    seen_at: float = field(default_factory=time.monotonic)

    @property
    def glimpsed(self) -> bool:
        return self.served >= GLIMPSE_SECONDS

    def charge(self, seconds: float) -> None:
        if (self.served + seconds) // _TURN_SECONDS > self.served // _TURN_SECONDS:
            self.queued_at = time.monotonic()
        self.served += seconds


@dataclass(eq=False)
class _Lane:
    worker: Worker | WorkerProcess
    started: dict[Job, Task] = field(default_factory=dict)
    running: Job | None = None
    given_up: list[str] = field(default_factory=list)  # keys that the worker has yet to drop
    thread: threading.Thread | None = None  # only while there is work about


class Scheduler:
    """Gives jobs to lanes. The server's own does what is not portable, or all if it is alone."""

    def __init__(self, workers: int, working_bytes: float = WORKING_BYTES) -> None:
        self._unhired, self._working_bytes, self._closed = workers, working_bytes, False
        self._own = _Lane(Worker())
        self._lanes = [self._own]
        self._requests: list[Request] = []
        self._changed = threading.Condition()

    @property
    def visitors(self) -> int:
        return sum(request.thread.is_alive() for request in self._requests)

    @property
    def workers(self) -> int:
        """How many worker processes are ready."""
        return len(self._lanes) - 1

    def start_workers(self) -> None:
        """Start the workers in the background. Only the first call does anything."""
        with self._changed:
            count, self._unhired = self._unhired, 0
        for _ in range(count):
            threading.Thread(target=self._hire, daemon=True).start()

    def ask(self, request: Request, groups: list[list[Job]]) -> None:
        """Replace the jobs that a request waits for. A job that no request has is dropped."""
        with self._changed:
            request.groups = groups
            others = [each for each in self._requests if each is not request]
            self._requests = [*others, request] if groups else others
            self._wake()

    def wait(self, until: Callable[[], bool], seconds: float) -> bool:
        with self._changed:
            return self._changed.wait_for(until, seconds)

    def close(self) -> None:
        with self._changed:
            self._requests, self._closed, lanes = [], True, self._lanes
            threads = [lane.thread for lane in lanes if lane.thread]
            self._changed.notify_all()
        for thread in threads:
            thread.join()
        for lane in lanes:
            if isinstance(lane.worker, WorkerProcess):
                lane.worker.close()

    def _hire(self) -> None:
        try:
            worker = WorkerProcess()
        except WorkerLost as error:
            _LOG.warning("A worker process did not start, so pages may be slower: %s", error)
            return
        with self._changed:
            if self._closed:
                worker.close()
            else:
                self._lanes = [*self._lanes, _Lane(worker)]
                self._wake()

    def _wake(self) -> None:
        for lane in self._lanes:
            if self._requests and lane.thread is None:
                lane.thread = threading.Thread(target=self._serve, args=[lane], daemon=True)
                lane.thread.start()
        self._changed.notify_all()

    def _serve(self, lane: _Lane) -> None:
        try:
            while self._step(lane):
                pass
        except WorkerLost as error:
            _LOG.warning("A worker process was lost, and its runs start again: %s", error)
            with self._changed:
                self._lanes = [each for each in self._lanes if each is not lane]
                self._wake()
            self._hire()

    def _step(self, lane: _Lane) -> bool:
        """Advance one job by a slice. Return False when the lane's thread is no longer needed."""
        with self._changed:
            dropped, lane.given_up = self._unwanted(lane) + lane.given_up, []
            turn = None if dropped else self._next(lane) or self._take_over(lane)
            if not (dropped or turn):
                if not self._requests:
                    lane.thread = None
                    return False
                self._changed.wait(_POLL_SECONDS)
                return True
            if turn:
                request, job, task = turn
                work = None if job in lane.started else task.work
                lane.started[job], lane.running = task, job
        if dropped:
            lane.worker.drop(dropped)
            return True
        status = Status(error=WorkerLost())
        try:
            status = lane.worker.advance(job.key, work, self._slice_seconds(request, job))
        finally:
            self._record(lane, request, job, status)
        return True

    def _slice_seconds(self, request: Request, job: Job) -> float:
        """A slice's length: short at first, so that curves grow smoothly, but long in a crowd."""
        crowded = request.glimpsed and self.visitors > len(self._lanes)
        seconds = _LONGEST_SLICE if crowded else request.served / 4
        seconds = min(max(seconds, _SHORTEST_SLICE), _LONGEST_SLICE)
        return max(seconds, min(job.status.nbytes / _BYTES_A_SECOND, _TURN_SECONDS))

    def _record(self, lane: _Lane, request: Request, job: Job, status: Status) -> None:
        with self._changed:
            had_nothing = not request.glimpsed
            request.charge(status.seconds)
            lane.running = None
            if status.error and lane is not self._own:
                # The server does it again. That finishes it, or raises the error with its cause.
                job.task = replace(lane.started[job], portable=False)
            else:
                job.update(status)
            if status.settled:
                del lane.started[job]
            # Mere progress wakes nobody: those who wait look again several times a second.
            if status.settled or (had_nothing and request.glimpsed):
                self._changed.notify_all()

    def _unwanted(self, lane: _Lane) -> list[str]:
        """Takes the jobs that no request has out of the lane, and gives their keys."""
        now = time.monotonic()
        for request in self._requests:
            if request.thread.is_alive():
                request.seen_at = now
        self._requests = [
            request for request in self._requests if now - request.seen_at <= _GRACE_SECONDS
        ]
        wanted = {job for request in self._requests for group in request.groups for job in group}
        unwanted = [job for job in lane.started if job not in wanted]
        for job in unwanted:
            del lane.started[job]
            job.update(Status())
        return [job.key for job in unwanted]

    def _next(self, lane: _Lane) -> tuple[Request, Job, Task] | None:
        started = {job: task for each in self._lanes for job, task in each.started.items()}
        room = self._working_bytes - sum(task.working_bytes for task in started.values())
        for request, job in self._queue():
            if job in lane.started:
                return request, job, lane.started[job]
            if job.task is None or job in started or not self._suits(lane, job.task):
                continue
            if job.task.working_bytes <= room or not started:
                return request, job, job.task
            # Memory is short, so there is no grace.
            self._requests = [each for each in self._requests if each.thread.is_alive()]
        return None

    def _take_over(self, idle: _Lane) -> tuple[Request, Job, Task] | None:
        """A job that has had no more than a glimpse in a busy lane, to start again in this one."""
        waiting = {
            job: lane
            for lane in self._lanes
            for job, task in lane.started.items()
            if lane.running not in (job, None) and self._suits(idle, task)
        }
        for request, job in self._queue():
            if job in waiting and job.seconds < GLIMPSE_SECONDS:
                waiting[job].given_up.append(job.key)
                return request, job, waiting[job].started.pop(job)
        return None

    def _queue(self) -> Iterator[tuple[Request, Job]]:
        """Every job that someone is waiting for, the most urgent first."""
        waiting = [request for request in self._requests if request.thread.is_alive()]
        for request in sorted(waiting, key=lambda request: (request.glimpsed, request.queued_at)):
            for group in request.groups:
                for job in sorted(group, key=lambda job: job.status.progress):
                    yield request, job

    def _suits(self, lane: _Lane, task: Task) -> bool:
        return (lane is not self._own) == (task.portable and self.workers > 0)


SCHEDULER = Scheduler(min(usable_cores(), MAX_WORKERS) if usable_cores() > 1 else 0)
