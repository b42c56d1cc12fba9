"""python -m benchmarks [SECTION ...]"""

import logging
import os
import platform
import sys

import numpy as np

from benchmarks import (
    broken_models,
    budget,
    classroom,
    control,
    doubt,
    effect,
    pages,
    programme,
    quality,
    records,
    rules_of_thumb,
    speed,
    traits,
    wider_records,
)

SECTIONS = {
    "quality": quality.rows,
    "lists": quality.list_rows,
    "wider": quality.wider_rows,
    "contacts": wider_records.contact_rows,
    "leaving": wider_records.time_and_level_rows,
    "doubt": doubt.rows,
    "effect": effect.rows,
    "rules": rules_of_thumb.rows,
    "lasting": broken_models.effect_rows,
    "forecast": broken_models.forecast_rows,
    "control": control.rows,
    "traits": traits.rows,
    "budget": budget.rows,
    "speed": speed.rows,
    "records": records.rows,
    "programme": programme.speed_rows,
    "wait": programme.wait_rows,
    "proposal": programme.forecast_rows,
    "pages": pages.rows,
    "class": classroom.rows,
}


def main(wanted: list[str]) -> None:
    if set(wanted) - set(SECTIONS):
        sys.exit(f"The sections are {', '.join(SECTIONS)}.")
    logging.getLogger("rmab").setLevel(logging.ERROR)  # or each reading would list its assumptions
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, NumPy {np.__version__}")
    for name in wanted or SECTIONS:
        print(f"\n{name}\n\n| measure | measured | target |\n|---|---|---|")
        for row in SECTIONS[name]():
            print(row, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
