"""A programme as the rows of its file's tables, and back. docs/programme.md gives the format."""

import json
from dataclasses import asdict
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa

from rmab.common.arrays import Array
from rmab.effects.options import Design
from rmab.model.fields import checked_name
from rmab.model.validation import checked
from rmab.planning.options import StandingRules
from rmab.programme.programme import Accounting, IssuedList, Programme
from rmab.records.answers import Answers
from rmab.records.derive import payoff_of
from rmab.records.ledger import Coding, Ledger
from rmab.records.options import RecordOptions
from rmab.records.panel.entries import Slots
from rmab.records.panel.membership import Mark
from rmab.records.panel.visits import Visits
from rmab.records.time.periods import NO_TIME, NamedPeriods

SCHEMA = {
    "programme": "settings TEXT",
    "periods": "name TEXT",
    "people": "id TEXT",
    "records": "name TEXT, arrow BLOB",
    "lists": "details TEXT, picks BLOB, draw BLOB",
}
Rows = dict[str, list[tuple[Any, ...]]]  # by table, in order
_MARKS = ("priority", "gone")
_BY_PERSON = ("now", "since", "stated")
_EVENTS = ("visits", "lots", "listings")


def to_rows(programme: Programme) -> Rows:
    ledger = programme.ledger
    marks = {name: getattr(ledger, name) for name in _MARKS}
    history = {"person": ledger.slots.person, "period": ledger.slots.period}
    history |= {"state": ledger.state, "visit": ledger.action, "eligible": ledger.eligible}
    history |= {name: mark.then for name, mark in marks.items()}
    standing = {f"{n}_{part}": getattr(m, part) for n, m in marks.items() for part in _BY_PERSON}
    records = {
        "history": history | ({} if ledger.day is None else {"day": ledger.day}),
        "standing": standing | {"due": ledger.due, "booked": ledger.booked},
    }
    if (ledger.ends != NO_TIME).any():
        records["standing"]["ends"] = ledger.ends
    for name in _EVENTS:
        if events := getattr(ledger, name):
            records[name] = {"person": events.person, "period": events.period, "kind": events.kinds}
    return {
        "programme": [(settings_json(programme),)],
        "periods": [(name,) for name in programme.periods.names],
        "people": [(name,) for name in ledger.ids],
        "records": [(name, _packed(columns)) for name, columns in records.items()],
        "lists": [_list_row(issued) for issued in programme.lists],
    }


def settings_json(programme: Programme) -> str:
    periods = programme.periods
    settings = {
        "name": programme.name,
        "answers": programme.answers.document(),
        "inferred": programme.inferred.given(),
        "rules": programme.rules.given(),
        "past": programme.past.given(),
        "accounting": programme.accounting.model_dump(),
        "workers": programme.workers,
        "coding": asdict(programme.ledger.coding),
        "time": {
            "unit": periods.unit,
            "following": periods.following,
            "calendar": periods.calendar,
        },
    }
    return json.dumps(settings, ensure_ascii=False)


def _list_row(issued: IssuedList) -> tuple[str, bytes, bytes]:
    details = {
        name: getattr(issued, name) for name in ("period", "title", "ahead", "rules", "standing")
    }
    return (
        json.dumps(details | {"made_on": issued.made_on.isoformat()}, ensure_ascii=False),
        _packed(issued.picks),
        _packed({"chance": issued.chance, "ticks": issued.ticks}),
    )


def from_rows(rows: Rows) -> Programme:
    """Rebuild a programme. Rows that make no sense raise ValueError, LookupError or TypeError."""
    [(text,)] = rows["programme"]
    settings, ids = json.loads(text), np.array([name for (name,) in rows["people"]], dtype=object)
    periods = NamedPeriods(names=tuple(name for (name,) in rows["periods"]), **settings["time"])
    records = {name: _arrays(data) for name, data in rows["records"]}
    history, standing = records["history"], records["standing"]
    coding = Coding(**settings["coding"] | {"states": tuple(settings["coding"]["states"])})

    def mark(name: str) -> Mark:
        by_person = {part: standing[f"{name}_{part}"] for part in _BY_PERSON}
        return Mark(then=history[name], notes=[], **by_person)

    def events(name: str) -> Visits:
        return Visits.of(*(records[name][column] for column in ("person", "period", "kind")))

    ledger = Ledger(
        coding=coding,
        ids=ids,
        slots=Slots(history["person"], history["period"], len(periods.names)),
        state=history["state"],
        action=history["visit"],
        eligible=history["eligible"],
        day=history.get("day"),
        priority=mark("priority"),
        gone=mark("gone"),
        due=standing["due"],
        ends=standing.get("ends", np.full(len(ids), NO_TIME)),
        booked=standing["booked"],
        visits=events("visits"),
        lots=events("lots") if "lots" in records else None,
        listings=events("listings"),
    )
    programme = Programme(
        name=checked_name(settings["name"]),
        answers=Answers.parsed(settings["answers"]),
        inferred=RecordOptions.of(settings["inferred"]),
        ledger=ledger,
        periods=periods,
        rules=StandingRules.of(settings["rules"]),
        past=Design.of(settings["past"]),
        accounting=checked(Accounting, settings["accounting"]),
        workers=int(settings["workers"]),
        lists=tuple(_issued(*row) for row in rows["lists"]),
    )
    if not _is_consistent(programme):
        raise ValueError("The tables do not agree.")
    return programme


def _issued(text: str, picks: bytes, draw: bytes) -> IssuedList:
    details = json.loads(text)
    details["made_on"] = date.fromisoformat(details["made_on"])
    return IssuedList(picks=_unpacked(picks), **details | _arrays(draw))


def _is_consistent(programme: Programme) -> bool:
    ledger, people = programme.ledger, len(programme.ledger.ids)
    actions = len(payoff_of(programme.answers.reading, ledger.coding.states).actions)
    ranges: list[tuple[Any, int, int]] = [
        (ledger.slots.period, 0, ledger.slots.span),
        (ledger.state, -1, len(ledger.coding.states)),
        (ledger.action, -1, actions),
        (ledger.visits.kinds, 1, actions),
        *((each.person, 0, people) for each in (ledger.visits, ledger.listings)),
        *((issued.people, 0, people) for issued in programme.lists),
        *((issued.actions, 1, actions) for issued in programme.lists),
    ]
    by_person = [
        ledger.slots.firsts,
        ledger.due,
        ledger.ends,
        *(issued.chance for issued in programme.lists),
    ]
    in_range = all(((low <= each) & (each < end)).all() for each, low, end in ranges)
    return in_range and all(len(each) == people for each in by_person)


def _packed(columns: dict[str, Array] | pa.Table) -> bytes:
    """Write columns as an Arrow file. Millions of SQL rows would take longer than the list."""
    table, data = pa.table(columns), pa.BufferOutputStream()
    options = pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
    with pa.ipc.new_file(data, table.schema, options=options) as file:
        file.write_table(table)
    return bytes(data.getvalue())


def _unpacked(data: bytes) -> pa.Table:
    table = pa.ipc.open_file(data).read_all()
    table.validate(full=True)
    return table


def _arrays(data: bytes) -> dict[str, Array]:
    table = _unpacked(data)
    return {name: table[name].to_numpy() for name in table.column_names}
