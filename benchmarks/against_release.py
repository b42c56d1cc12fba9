"""A run's time against that of an earlier commit, side by side. It needs the git history."""

import io
import json
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.browser import ROOT
from benchmarks.measuring import row

RELEASE = "9c5d06d"
_ROUNDS = 15
_POLICIES = {
    "wiql": "wiql",
    "wiql with k = 50": {"name": "wiql", "exploration_scale": 50},
    "pooled": "pooled",
}
_TIMED = """
import json, sys, time, rmab
for line in sys.stdin:
    started = time.process_time()
    rmab.simulate(json.loads(line), workers=1)
    print(time.process_time() - started, flush=True)
"""


@contextmanager
def checkout(commit: str) -> Iterator[Path]:
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with (
        tempfile.TemporaryDirectory() as folder,
        tarfile.open(fileobj=io.BytesIO(archive)) as files,
    ):
        files.extractall(folder, filter="data")
        yield Path(folder)


@contextmanager
def _timer(folder: Path) -> Iterator[Callable[..., float]]:
    """A process that stays up, so that the two sides can take turns quickly."""
    pipes: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", _TIMED], cwd=folder, **pipes) as process:

        def seconds(policy: object, domain: str = "maternal") -> float:
            assert process.stdin and process.stdout
            scenario = {"domain": domain, "arms": 5000, "budget": 1000, "policies": [policy]}
            print(json.dumps(scenario), file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield seconds


def rows() -> Iterator[str]:
    with checkout(RELEASE) as old, _timer(old) as before, _timer(ROOT) as now:
        for name, policy in _POLICIES.items():
            ratio = float(np.median([now(policy) / before(policy) for _ in range(_ROUNDS)]))
            yield row(name, ratio, f"{{:.2f}} × {RELEASE}", most=1.1 if name == "pooled" else 1.25)
        ratios = [now("pooled", "maternal_calls") / now("pooled") for _ in range(_ROUNDS // 3)]
        yield row("pooled with two interventions", float(np.median(ratios)), "{:.2f} × one", most=3)
