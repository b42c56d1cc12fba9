"""python -m benchmarks.paper_table PAGE: rewrite the table of verdicts that ends that page."""

import sys
from functools import partial
from pathlib import Path

from rmab.simulation.runner import run_policy
from rmab.teaching.experiments import EXPERIMENTS, WINDOWS
from rmab.teaching.text.claims import verdict_table

HEADER = "| Experiment | The paper's claim | Whole run | Last tenth |\n|---|---|---|---|\n"


def table() -> str:
    lines = []
    for experiment in EXPERIMENTS:
        run = experiment.run(partial(run_policy, workers=None))
        for row in verdict_table(experiment, run).to_dict("records"):
            verdicts = (f"**{row[window]}**: {row[f'{window}_evidence']}" for window in WINDOWS)
            lines.append(f"| {row['experiment']} | {row['claim']} | {' | '.join(verdicts)} |\n")
    return HEADER + "".join(lines)


if __name__ == "__main__":
    page = Path(sys.argv[1])
    text = page.read_text(encoding="utf-8").partition(HEADER)[0]
    page.write_text(text + table(), encoding="utf-8")
