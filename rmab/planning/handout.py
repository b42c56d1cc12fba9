"""A list as it is handed out: one table, and a sheet for each worker."""

import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.common.phrases import file_stem
from rmab.model.domain import state_titles
from rmab.planning.printed_sheets import MAX_SHEETS, PrintedSheet, printed_workbook
from rmab.planning.reach import Reach
from rmab.planning.roster import Roster
from rmab.records import vocabulary
from rmab.records.history import History
from rmab.records.tables.table import fold
from rmab.records.vocabulary import SHEET_PERIOD, SHEET_TICK

NO_WORKER = "No worker"
_REACH = ("id", "times_listed", "times_missed")


@dataclass(frozen=True, eq=False)
class Handout:
    """The picks, fresh or remembered, joined with the kept columns of today's records."""

    history: History
    roster: Roster
    period: str
    picks: pd.DataFrame  # person, action, by_lot, state, index and reason, best first
    reach: Reach | None

    @cached_property
    def table(self) -> pd.DataFrame:
        picks, people, payoff = self.picks, self.picks["person"].to_numpy(), self.history.payoff
        columns = {
            "rank": np.arange(1, len(picks) + 1),
            "id": self.history.people.ids[people],
            **{name: picks[name].to_numpy() for name in ("state", "index", "reason")},
            "by_lot": np.where(picks["by_lot"], "yes", "no"),
        }
        if payoff.several:
            columns["intervention"] = np.array(payoff.actions)[picks["action"]]
        return pd.DataFrame(columns | self._carried(people))

    @property
    def shown(self) -> pd.DataFrame:
        """The table for people to read: with titles, states in words, and no index."""
        names = self.history.states
        table = self.table.drop(columns="index")
        if (titles := state_titles(names)) != names:
            table["state"] = table["state"].replace(dict(zip(names, titles, strict=True)))
            table["reason"] = table["reason"].replace(rf" \([{''.join(names)}]\)", "", regex=True)
        headings = {name: _title(name) for name in self._own_columns}
        return table.rename(columns=headings)

    @cached_property
    def rarely_reached(self) -> pd.DataFrame:
        """Name those whose phone or address needs checking."""
        reach, everyone = self.reach, self.history.people
        people = reach.rarely_among(everyone.present) if reach else np.arange(0)
        return self.with_tries(people)

    def with_tries(self, people: Array) -> pd.DataFrame:
        """Tabulate how often these people were listed and missed, with the kept columns."""
        reach = self.reach
        counts = (
            (reach.tries[people], reach.missed[people]) if reach else np.ones((2, len(people)), int)
        )
        own = dict(zip(_REACH, (self.history.people.ids[people], *counts), strict=True))
        return pd.DataFrame(own | self._carried(people, _REACH))

    @property
    def fits_workbook(self) -> bool:
        return self.roster.staff(self.history.people) <= MAX_SHEETS

    def workbook(self) -> bytes:
        if not self.fits_workbook:
            raise InputError(
                f"A workbook holds at most {MAX_SHEETS:,} workers' sheets. Check the column of "
                "workers, or save the list as CSV.",
                "out",
            )
        sheets, title = self._workers_sheets(), "Rarely reached: check the phone or address"
        if len(self.rarely_reached):
            sheets.append(PrintedSheet("Rarely reached", title, shown_tries(self.rarely_reached)))
        return printed_workbook(sheets)

    def file_stem(self, programme: str | None, today: date) -> str:
        """Name a file by the list's own date, or else by its period and today's date."""
        dated = re.search(r"\d{4}-(\d\d(-\d\d)?|Q\d)", self.period)
        when = dated[0] if dated else f"{self.period.removeprefix('the ')} {today}"
        return file_stem(f"{programme or 'visit'} list {when}")

    def _workers_sheets(self) -> list[PrintedSheet]:
        """Split the table into a sheet for each worker, even one with nobody to see."""
        workers, period, headings = self.roster.workers, self.period, self._headings()
        carried = [h for name, h in headings.items() if not workers or name != workers.column]
        kind = ["Intervention"] if self.history.payoff.several else []
        shown = self.shown[["Rank", "Id", *carried, *kind, "State", "Reason"]]
        shown.insert(0, SHEET_TICK, "")
        shown[SHEET_PERIOD] = period
        if not workers:
            return [PrintedSheet("List", f"The list for {period}", _by_village(shown, carried))]
        theirs, sheets = workers.part[self.picks["person"]], []
        for at in np.union1d(np.flatnonzero(workers.staffed(self.history.people.listable)), theirs):
            name, rows = workers.names[at] or NO_WORKER, shown[theirs == at]
            ranked = _by_village(rows.assign(Rank=np.arange(1, len(rows) + 1)), carried)
            sheets.append(PrintedSheet(name, f"The list for {period}: {name}", ranked))
        return sheets

    @property
    def _own_columns(self) -> list[str]:
        kind = ["intervention"] if self.history.payoff.several else []
        return ["rank", "id", "state", "index", "reason", "by_lot", *kind]

    def _carried(self, people: Array, also_taken: tuple[str, ...] = ()) -> dict[str, Array]:
        divisions = (self.roster.workers, self.roster.groups)
        named = {each.column: each.names[each.part] for each in divisions if each}
        return {
            heading: named.get(name, self.history.details[name].latest)[people]
            for name, heading in self._headings(also_taken).items()
        }

    def _headings(self, also_taken: tuple[str, ...] = ()) -> dict[str, str]:
        """Title each carried column with its own name, unless the list has one like it."""
        carried, headings = self.roster.carried, {}
        taken = set(map(_title, (*self._own_columns, *also_taken, SHEET_TICK, SHEET_PERIOD)))
        for name in carried:
            heading = name
            while _title(heading) in taken or (heading != name and heading in carried):
                heading += " (records)"
            headings[name] = heading
        return headings


def shown_tries(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(columns={name: _title(name) for name in _REACH})


def _title(column: str) -> str:
    return column.replace("_", " ").capitalize()


def _by_village(rows: pd.DataFrame, carried: list[str]) -> pd.DataFrame:
    """Sort a sheet so that a worker goes to each village once. Those with none come last."""
    villages = [name for name in carried if vocabulary.suggests(name, vocabulary.VILLAGE)]
    if not villages:
        return rows
    names = [fold(name) for name in rows[villages[0]]]
    return rows.iloc[sorted(range(len(rows)), key=lambda at: (not names[at], names[at]))]
