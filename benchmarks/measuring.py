"""Timing, peak memory, and the rows that report them."""

import multiprocessing
import re
import resource
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


def row(
    measure: str,
    value: float,
    unit: str,
    least: float | None = None,
    most: float | None = None,
    remark: str = "",
) -> str:
    """`unit` is a template, such as "{:.1f} s"."""
    bounds = (("at least", least), ("at most", most))
    target = "".join(f"{side} {unit.format(bound)}" for side, bound in bounds if bound is not None)
    missed = (least is not None and value < least) or (most is not None and value > most)
    return f"| {measure} | {unit.format(value)}{remark} | {target}{', MISSED' if missed else ''} |"


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def best_seconds(works: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """The fastest time of each. They take turns, so that a busy spell falls on all alike."""
    times = [{name: seconds(work) for name, work in works.items()} for _ in range(rounds)]
    return {name: min(each[name] for each in times) for name in works}


def in_parallel(work: Callable[[int], T], seeds: Iterable[int]) -> list[T]:
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("fork")) as pool:
        return list(pool.map(work, seeds))


def in_fresh_process(work: Callable[[], T]) -> tuple[T, float]:
    """The result, and the process's peak resident memory in MB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(partial(_with_peak, work)).result()


def _with_peak(work: Callable[[], T]) -> tuple[T, float]:
    result, status = work(), Path("/proc/self/status")
    # On Linux, getrusage would include the parent's peak.
    if status.exists() and (peak := re.search(r"VmHWM:\s*(\d+)", status.read_text())):
        return result, int(peak[1]) * 1024 / 1e6
    return result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
