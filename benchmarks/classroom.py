"""A class of 20 on one local server, all changing settings at once.

python -m benchmarks.classroom [--rounds N] [--without-browsers]
"""

import argparse
import os
import re
import statistics
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass

import psutil

from benchmarks.browser import FROM_CHECKOUT, Server, chromium, serving
from benchmarks.measuring import row
from benchmarks.students import STUDENTS, Browsers, Connections

ROUNDS = 10  # enough scenarios to overflow the cache
_LAST = "until the last has its answer"
_MEMORY = "memory of the server and its workers"


@dataclass(frozen=True)
class _Class:
    server: Server
    students: Browsers | Connections

    def round(self, mothers: Sequence[int]) -> dict[str, float]:
        server, everything = psutil.Process(self.server.pid), psutil.Process()
        served, spent, began = _cpu_seconds(server), _cpu_seconds(everything), time.time()
        times = self.students.set(mothers)
        served, spent = _cpu_seconds(server) - served, _cpu_seconds(everything) - spent
        curves = [each.curve - each.asked for each in times]
        return {
            _LAST: max(each.answer for each in times) - began,
            "own answer, median": statistics.median(each.answer - each.asked for each in times),
            "first curve, median": statistics.median(curves),
            "first curve, worst": max(curves),
            "processor time of the server and its workers": served,
            "processor time of the students' side": spent - served,
            _MEMORY: sum(each.memory_info().rss for each in _tree(server)) / 1e6,
        }


def _tree(root: psutil.Process) -> list[psutil.Process]:
    return [root, *root.children(recursive=True)]


def _cpu_seconds(root: psutil.Process) -> float:
    total = 0.0
    for process in _tree(root):
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])  # with its children that have ended
    return total


def _give_way_to_the_server() -> None:
    """A real class's browsers would not compete for its cores."""
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error, OSError):  # threads come and go
            for thread in child.threads() if "chrom" in child.name() else ():
                os.setpriority(os.PRIO_PROCESS, thread.id, 10)


def rows(rounds: int = ROUNDS, browsers: bool = True) -> Iterator[str]:
    with ExitStack() as stack:
        browser = stack.enter_context(chromium()) if browsers else None
        server = stack.enter_context(serving([*FROM_CHECKOUT, "--logger.level", "debug"]))
        students = Browsers(browser, server.url) if browser else Connections(stack, server.url)
        _give_way_to_the_server()
        room = _Class(server, students)
        yield row(f"all set the same N: {_LAST}", room.round([499] * STUDENTS)[_LAST], "{:.1f} s")
        results = [
            room.round(range(first, first + STUDENTS))
            for first in range(501, 501 + rounds * STUDENTS, STUDENTS)
        ]
        for measure in (name for name in results[0] if name != _MEMORY):
            mean = statistics.mean(each[measure] for each in results)
            yield row(f"each sets its own N: {measure}", mean, "{:.1f} s")
        for done in sorted({1, max(1, rounds - 2), rounds}):
            memory = results[done - 1][_MEMORY]
            yield row(f"{_MEMORY}, {done * STUDENTS} scenarios", memory, "{:,.0f} MB")
        yield from _checks(room)


def _checks(room: _Class) -> Iterator[str]:
    errors = 0
    if isinstance(students := room.students, Browsers):
        students.upload()
        errors, views = len(students.errors), f" of {len(students.strays)}"
        yield row(
            "views of another's scenario or upload", sum(students.strays), "{}", None, 0, views
        )
    log = room.server.log.read_text()
    yield row(
        "errors in the browsers and the server", errors + log.count("Traceback"), "{}", most=0
    )
    runs = Counter(re.findall(r"Computed (.*)", log))
    among = f", of {len(runs):,} runs and ceilings"
    yield row("most times that one was computed", max(runs.values()), "{}", most=1, remark=among)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    parser.add_argument("--without-browsers", action="store_true")
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    for line in rows(options.rounds, not options.without_browsers):
        print(line, flush=True)
