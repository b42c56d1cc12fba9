"""From a CSV file to a visit list."""

import csv
import io
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.closed_loop import listed_ids
from benchmarks.measuring import best_seconds, in_fresh_process, row
from benchmarks.simulated_records import as_csv, randomly_visited
from benchmarks.worlds import after_lots
from rmab.planning.options import Learner

PEOPLE, WEEKS = 100_000, 40
_ROUNDS = 3
_COLUMNS = ("state", "visited")
_LEARNERS: tuple[Learner, ...] = ("auto", "pooled")


def _cpu_seconds(work: Callable[[], object]) -> float:
    """Of all threads, so that the ratio does not depend on free cores."""
    started = time.process_time()
    work()
    return time.process_time() - started


def _times(path: Path, people: int, learner: Learner) -> dict[str, float]:
    def plan() -> None:
        assert len(listed_ids(path.read_bytes(), people // 5, 0, learner)) == people // 5

    works: dict[str, Callable[[], object]] = {"read": partial(pd.read_csv, path), "plan": plan}
    times = [{name: _cpu_seconds(work) for name, work in works.items()} for _ in range(_ROUNDS)]
    return {name: min(each[name] for each in times) for name in works}


def _quoted(records: bytes) -> bytes:
    return pd.read_csv(io.BytesIO(records)).to_csv(index=False, quoting=csv.QUOTE_ALL).encode()


def _measured(
    records: bytes, people: int, learner: Learner = "pooled"
) -> tuple[dict[str, float], float]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "records.csv").write_bytes(records)
        return in_fresh_process(partial(_times, path, people, learner))


def rows() -> Iterator[str]:
    records, few = randomly_visited(PEOPLE, WEEKS), PEOPLE // 4
    plain, quoted = _measured(records, PEOPLE), _measured(_quoted(records), PEOPLE)
    for title, (times, peak), most in (
        ("4,000,000 rows to Pooled's list", plain, 10),
        ("the same, with every field quoted", quoted, 10),
        ("4,000,000 rows to the default list", _measured(records, PEOPLE, "auto"), 30),
    ):
        ratio, remark = times["plan"] / times["read"], f" ({times['plan']:.1f} s of CPU)"
        yield row(title, ratio, "{:.1f} × read_csv", most=most, remark=remark)
        yield row("its peak memory", peak, "{:,.0f} MB", most=2000)
    growth = plain[0]["plan"] / _measured(randomly_visited(few, WEEKS), few)[0]["plan"] / 4
    yield row("time per row, unquoted", growth, "{:.2f} × that at 1,000,000", most=1.3)
    yield from _default_against_pooled()


def _default_against_pooled() -> Iterator[str]:
    """Visits work late here, so the default must run both learners to the end."""
    peaks = []
    for people in (50_000, 100_000, 200_000):
        records = after_lots("late", 0, people, weeks=20).records()
        data = as_csv(*(records[name].to_numpy(int).reshape(20, -1) for name in _COLUMNS))
        peaks.append(in_fresh_process(partial(listed_ids, data, people // 5))[1])
        if people == 50_000:
            lists = {name: partial(listed_ids, data, 10_000, 0, name) for name in _LEARNERS}
            times = best_seconds({str(name): work for name, work in lists.items()}, _ROUNDS)
            ratio, remark = times["auto"] / times["pooled"], f" ({times['auto']:.1f} s)"
            yield row("50,000 × 20, the default list", ratio, "{:.1f} × Pooled's", None, 3, remark)
    remark = " ({:,.0f}, {:,.0f} and {:,.0f} MB)".format(*peaks)
    growth = (peaks[2] - peaks[0]) / 150_000 * 1000
    yield row("its peak memory, for 50,000 to 200,000", growth, "{:.1f} kB a person", remark=remark)
