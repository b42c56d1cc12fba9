"""A simulated clinic that exports its records each week, and makes the visits on its list."""

import io
import warnings

import numpy as np
import openpyxl
import pandas as pd

import rmab
from benchmarks.worlds import after_lots

RULES = {"budget": 40, "rest": 1, "per_worker": 11, "policy": "pooled"}
MONDAY = pd.Timestamp("2026-01-05")


def quietly(function, *arguments, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return function(*arguments, **keywords)


def said(table):
    return " ".join(table.attrs["notes"])


def number(ids):
    return np.array([int(name[1:]) for name in ids], dtype=int)


class Clinic:
    def __init__(self, folder, world="plain", seed=0, people=200, weeks=6, placebo=False):
        self.world = after_lots(world, seed, people, weeks, placebo)
        self.folder, self.file = folder, folder / "clinic.rmab"

    @property
    def week(self):
        return len(self.world.weeks) + 1

    def export(self, weeks=99):
        """The latest weeks, with no mark of who was listed or drawn."""
        table = self.world.records()
        table = table[table["week"] > self.week - weeks]
        person, days = table["id"], pd.to_timedelta(7 * (table["week"] - 1), "D")
        columns = {
            "id": person.map("M{:04}".format),
            "date": (MONDAY + days).dt.strftime("%Y-%m-%d"),
            "state": table["state"].map({0: "0", 1: "1", 2: "2"}),
            "visited": table["visited"].map({0: "no", 1: "yes"}),
            "name": person.map("Simulated {}".format),
            "phone": person.map("555-{:04}".format),
            "village": (person % 7).map("Village {}".format),
            "worker": (person % 4).map("Worker {}".format),
        }
        return pd.DataFrame(columns).reset_index(drop=True)

    def plan(self, export=None, **keywords):
        export = self.export(4 if self.file.exists() else 99) if export is None else export
        return quietly(rmab.plan, export, programme=self.file, **keywords)

    def effect(self, **keywords):
        return quietly(rmab.effect, self.export(4), programme=self.file, **keywords)

    def visit(self, listed):
        """Try the listed visits, and return the ids of those that took place."""
        everyone, people = np.arange(self.world.size), number(listed["id"])
        drawn = people[(listed["by_lot"] == "yes").to_numpy()]
        self.world.advance(np.isin(everyone, people), np.isin(everyone, drawn))
        return {f"M{at:04}" for at in np.flatnonzero(self.world.weeks[-1].visited)}

    def run(self, weeks, **rules):
        for week in range(weeks):
            self.visit(self.plan(**({} if week else rules)))
        return self


def ticked(workbook, made, tick="x", only=None):
    """Tick the sheets as a worker would."""
    book = openpyxl.load_workbook(io.BytesIO(workbook.read_bytes()))
    for sheet in book:
        for row in sheet.iter_rows(min_row=2):
            if (
                sheet["A1"].value == "Done"
                and row[2].value in made
                and sheet.title in (only or book)
            ):
                row[0].value = tick
    book.save(workbook)
    return workbook
