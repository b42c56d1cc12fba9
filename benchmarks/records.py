"""From a CSV file to a visit list."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.closed_loop import listed_ids
from benchmarks.measuring import best_seconds, in_fresh_process, row
from benchmarks.simulated_records import randomly_visited

PEOPLE, WEEKS = 100_000, 40


def _times(path: Path, people: int) -> dict[str, float]:
    def plan() -> None:
        assert len(listed_ids(path.read_bytes(), people // 5)) == people // 5

    return best_seconds({"read": partial(pd.read_csv, path), "plan": plan}, rounds=5)


def _measured(people: int) -> tuple[dict[str, float], float]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "records.csv").write_bytes(randomly_visited(people, WEEKS))
        return in_fresh_process(partial(_times, path, people))


def rows() -> Iterator[str]:
    (quarter, _), (whole, peak) = _measured(PEOPLE // 4), _measured(PEOPLE)
    ratio, remark = whole["plan"] / whole["read"], f" ({whole['plan']:.1f} s)"
    yield row("4,000,000 rows to a list", ratio, "{:.1f} × read_csv", most=10, remark=remark)
    yield row("its peak memory", peak, "{:,.0f} MB", most=2000)
    growth = whole["plan"] / quarter["plan"] / 4
    yield row("its time per row", growth, "{:.2f} × that at 1,000,000", most=1.3)
