"""The visit list as a table with reasons, and as sheets for the workers."""

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.common.numbers import percent
from rmab.common.phrases import counted, joined
from rmab.effects.text.effect import moving
from rmab.planning.old_states import state_ages
from rmab.planning.printed_sheets import PrintedSheet
from rmab.planning.replay import is_ahead
from rmab.planning.visit_list import VisitList, track_records
from rmab.records.text.states import being, titles

NO_WORKER = "No worker"
_TICK = "Done"
_RULES = {
    "slipped": "Those who just got worse come first, and then the worst off.",
    "rota": "Those who have waited longest come first.",
}
_REACH = ("id", "times_listed", "times_missed")


def list_table(found: VisitList) -> pd.DataFrame:
    history, chosen = found.history, found.chosen
    columns = {
        "rank": np.arange(1, len(chosen) + 1),
        "id": history.people.ids[chosen],
        "state": np.array([*history.states, ""])[history.people.state[chosen]],
        "index": found.scores[chosen].astype(float).round(4) + 0.0,
        "reason": _reasons(found),
        "by_lot": np.where(found.picks.by_lot[chosen], "yes", "no"),
    }
    if history.payoff.several:
        columns["intervention"] = np.array(history.payoff.actions)[found.picks.actions[chosen]]
    return pd.DataFrame(columns | _carried(found, chosen))


def rarely_reached_table(found: VisitList) -> pd.DataFrame:
    """Name those whose phone or address needs checking, with the columns that the list carries."""
    people, reach = found.rarely_reached, found.valuation.reach
    counts = (reach.tries[people], reach.missed[people]) if reach else ([], [])
    own = dict(zip(_REACH, (found.history.people.ids[people], *counts), strict=True))
    return pd.DataFrame(own | _carried(found, people, _REACH))


def shown_rarely_reached(found: VisitList) -> pd.DataFrame:
    return rarely_reached_table(found).rename(columns={name: own_title(name) for name in _REACH})


def _carried(found: VisitList, people: Array, also_taken: tuple[str, ...] = ()) -> dict[str, Array]:
    divisions = (found.roster.workers, found.roster.groups)
    named = {each.column: each.names[each.part] for each in divisions if each}
    return {
        heading: named.get(name, found.history.details[name].latest)[people]
        for name, heading in _headings(found, also_taken).items()
    }


def shown_list(found: VisitList, table: pd.DataFrame) -> pd.DataFrame:
    """The list's own table for people to read: with titles, states in words, and no index."""
    states = table["state"].map(titles(found.history.states) | {"": ""})
    headings = {name: own_title(name) for name in own_columns(found)}
    return table.assign(state=states).drop(columns="index").rename(columns=headings)


def own_columns(found: VisitList) -> list[str]:
    kind = ["intervention"] if found.history.payoff.several else []
    return ["rank", "id", "state", "index", "reason", "by_lot", *kind]


def own_title(column: str) -> str:
    return column.replace("_", " ").capitalize()


def _headings(found: VisitList, also_taken: tuple[str, ...] = ()) -> dict[str, str]:
    """Title each carried column with its own name, unless the list has one like it."""
    taken, headings = {own_title(name) for name in (*own_columns(found), *also_taken, _TICK)}, {}
    for name in found.roster.carried:
        heading = name
        while own_title(heading) in taken or (heading != name and heading in found.roster.carried):
            heading += " (records)"
        headings[name] = heading
    return headings


def list_sheets(found: VisitList, table: pd.DataFrame) -> list[PrintedSheet]:
    sheets, title = _workers_sheets(found, table), "Rarely reached: check the phone or address"
    if len(found.rarely_reached):
        sheets.append(PrintedSheet("Rarely reached", title, shown_rarely_reached(found)))
    return sheets


def _workers_sheets(found: VisitList, table: pd.DataFrame) -> list[PrintedSheet]:
    """Split the list's table into a sheet for each worker, even one with nobody to see."""
    workers, period = found.roster.workers, _period(found)
    carried = [h for name, h in _headings(found).items() if not workers or name != workers.column]
    kind = ["Intervention"] if found.history.payoff.several else []
    shown = shown_list(found, table)[["Rank", "Id", *carried, *kind, "State", "Reason"]]
    shown.insert(0, _TICK, "")
    if not workers:
        return [PrintedSheet("List", f"The list for {period}", shown)]
    theirs, sheets = workers.part[found.chosen], []
    for at in np.flatnonzero(workers.staffed(found.present) | (workers.sums(found.costs) > 0)):
        name, rows = workers.names[at] or NO_WORKER, shown[theirs == at]
        ranked = rows.assign(Rank=np.arange(1, len(rows) + 1))
        sheets.append(PrintedSheet(name, f"The list for {period}: {name}", ranked))
    return sheets


def list_finding(found: VisitList) -> str:
    payoff = found.history.payoff
    listed = f"{counted(len(found.chosen), 'person', 'people')} in {_period(found)}"
    heads = np.bincount(found.picks.actions, minlength=len(payoff.actions))
    mix = [f"{name} for {n:,}" for name, n in zip(payoff.actions, heads, strict=True)][1:]
    opening = f"Reach {listed}: {joined(mix)}" if payoff.several else f"Visit {listed}"
    if found.valuation.blind:
        return f"{opening}. This list is a lottery, as there are no visits to learn from yet."
    if found.valuation.is_rule:
        return f"{opening}. {_RULES[found.valuation.learner]}"
    finding = f"{opening}. The list aims at {moving(found.history, 1)}."
    if count := int(found.useless[found.chosen].sum()):
        finding += f" Little or no gain is expected for {count:,} of these people."
    return finding


def _period(found: VisitList) -> str:
    history = found.history
    return history.following if is_ahead(history) or history.visit_first else history.latest


def _reasons(found: VisitList) -> list[str]:
    history, valuation, picks = found.history, found.valuation, found.picks
    people, payoff, ages = history.people, history.payoff, state_ages(history)
    known, visits, rises = track_records(history, picks.actions)
    useless, for_floor = found.useless, found.for_floor
    places = [being(history.states, [state]) for state in history.states]

    def reason(at: int) -> str:
        kind, state = picks.actions[at] - 1, people.state[at]
        # A kind's name is the user's, and may have no plural.
        name = f'"{payoff.actions[kind + 1]}"' if payoff.several else None
        helps = f"{name} helps" if name else "visits help"
        if people.priority[at]:
            return "Priority group"
        if picks.control[at]:
            return "Lot group, to test the list"
        if valuation.blind:
            return "Drawn by lot, with no visits to learn from yet"
        if picks.by_lot[at]:
            return "Random pick, to keep learning"
        if for_floor[at]:
            return "So that their group gets its fair share"
        if valuation.is_rule:
            return by_rule(at)
        if picks.retried[at]:
            return "Rarely reached; try again, and check the phone or address"
        if state < 0:
            return f"No state on record; scored like {alike(at) or 'the average person'}"
        if ages[at] and not useless[at]:
            likeliest = (valuation.worths[kind, at] * valuation.chances[at]).argmax()
            if likeliest != state:
                chance = percent(round(valuation.chances[at, likeliest], 2))
                return f"May be {places[likeliest]} by now ({chance}), where {helps}"
        if not valuation.compared[kind, state]:
            return f"No data on {name or 'visits'} in this state; fills the budget"
        if useless[at]:
            return "Little or no gain expected; fills the budget"
        if not known[at]:
            return f"New; {helps} {alike(at) or 'others'} in this state"
        if rises[at]:
            tries = (
                f"{counted(visits[at], 'time')} with {name}"
                if name
                else counted(visits[at], "visit")
            )
            rose = "Improved" if history.better == "lower" else "Moved up"
            return f"{rose} after {rises[at]} of {tries} in this state"
        return f"{helps[0].upper()}{helps[1:]} people with a similar history"

    def by_rule(at: int) -> str:
        if valuation.learner == "rota":
            return "Among those who have waited longest"
        return "Just got worse" if found.scores[at] > 0 else "Among the worst off"

    def alike(at: int) -> str:
        answered = [name for name, given in valuation.traits.used.items() if given[at] >= 0]
        return f"people like them (by {joined(answered)})" if answered else ""

    def staleness(at: int) -> str:
        age = counted(int(ages[at]), history.words.step)
        return f" (state from {age} before)" if ages[at] and not valuation.blind else ""

    return [reason(at) + staleness(at) for at in found.chosen]
