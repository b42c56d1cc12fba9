"""One list for each period: the one that was made stands, until a rule changes."""

import json
import zlib
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa

from rmab.planning.handout import Handout
from rmab.planning.reach import learn_reach
from rmab.planning.replay import list_period
from rmab.planning.roster import Roster
from rmab.planning.visit_list import VisitList
from rmab.programme.programme import IssuedList, Programme
from rmab.programme.recall import followed_lists
from rmab.records.history import History
from rmab.records.read import Reading


@dataclass(frozen=True)
class Earlier:
    """The list that was already made for the period at hand."""

    issued: IssuedList
    under_way: bool  # some of its visits are on record, so it cannot be replaced
    new_rules: bool
    new_records: bool

    def stands(self, remake: bool = False) -> bool:
        return self.under_way or not (self.new_rules or remake)


def earlier_list(programme: Programme, history: History) -> Earlier | None:
    if not programme.lists:
        return None
    issued = programme.lists[-1]
    under_way = any(each.under_way for each in followed_lists(replace(programme, lists=(issued,))))
    if issued.period < list_period(history) and not under_way:
        return None
    changed = issued.rules != shaping_rules(programme), issued.standing != _standing(history)
    return Earlier(issued, under_way, *changed)


def shaping_rules(programme: Programme) -> dict[str, Any]:
    """Gather the options that decide who is listed, with one spelling for each meaning."""
    rules, reading = programme.rules, programme.answers.reading
    idle = ["keep", "encoding", "sheet"]
    idle += [] if rules.per_worker else ["worker"]
    idle += [] if rules.fair_share else ["group"]
    idle += ["better"] if reading.better == "higher" else []
    given = reading.without(idle).given() | rules.given()
    meant = {name: got for name, got in given.items() if got or name == "budget"}
    return dict(json.loads(json.dumps(meant)))


def _standing(history: History) -> int:
    people = history.people
    parts = (
        people.state,
        people.since_visit.clip(max=history.span),
        people.priority,
        people.listable,
    )
    return zlib.crc32(np.array(parts, dtype="<i4").tobytes())


def issue(programme: Programme, found: VisitList, handout: Handout, today: date) -> Programme:
    """Remember a list, in place of any for the same period."""
    history, period = found.history, list_period(found.history)
    issued = IssuedList(
        period=period,
        title=handout.period,
        made_on=today,
        ahead=period >= history.span,
        rules=shaping_rules(programme),
        standing=_standing(history),
        picks=pa.table(dict(handout.picks.items())),
        chance=found.picks.chance,
        ticks=np.full(len(history.people.ids), -1, np.int8),
    )
    return programme.with_list(issued)


def reissued(issued: IssuedList, reading: Reading) -> Handout:
    """Hand out a remembered list again, without those who have since been marked as gone."""
    history = reading.history
    picks = issued.picks.to_pandas()[~history.people.left[issued.people]]
    roster = Roster.of(history, reading.options)
    return Handout(history, roster, issued.title, picks, learn_reach(history))
