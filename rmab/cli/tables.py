"""Tables for a terminal or a pipe."""

import sys

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from rmab.common.numbers import number
from rmab.common.spreadsheet import csv_text

_MAX_RULED_ROWS = 500


def print_table(table: pd.DataFrame) -> None:
    if not sys.stdout.isatty():
        sys.stdout.write(csv_text(table))
        return
    shown = table.map(lambda cell: number(cell, 3) if isinstance(cell, float) else str(cell))
    if len(table) > _MAX_RULED_ROWS:
        print(shown.to_string(index=False))
        return
    ruled = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for name, column in table.items():
        ruled.add_column(str(name), justify="right" if column.dtype.kind in "if" else "left")
    for row in shown.itertuples(index=False):
        ruled.add_row(*map(Text, row))
    Console(width=400).print(ruled)  # never narrower than the table: a cut number would mislead
