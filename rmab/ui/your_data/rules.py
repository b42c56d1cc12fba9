"""The programme's rules. Several steps use them, so they live in the answers, not in one page."""

from typing import Any

import streamlit as st

from rmab.effects.lags import USUAL_HORIZON
from rmab.effects.options import MOST_PERIODS_FOLLOWED, Design
from rmab.model.limits import MAX_ARMS, MAX_COST, MAX_SEED, MAX_STEPS
from rmab.planning.options import ListOptions
from rmab.planning.roster import Roster
from rmab.records.history import History
from rmab.records.read import Reading
from rmab.ui.widgets import bound, whole
from rmab.ui.your_data.questions import DECLARED, flag_columns, title_of
from rmab.ui.your_data.upload import Upload

_LEARNERS = {
    "auto": "Best for these records",
    "pooled": "Pooled",
    "memory": "Memory",
    "wiql": "WIQL (the paper's)",
    "slipped": "Those who just slipped",
    "rota": "Everyone in turn",
}
_WIDTH = 170
_UNKNOWN, _ALL = "None, or not known", "All, or whole people"


def list_options(upload: Upload, history: History, roster: Roster | None = None) -> ListOptions:
    answer, roster = upload.answers.get, roster or Roster()
    per_worker = answer("per_worker") if roster.workers else None
    team = roster.team_budget(per_worker or 0, history.people)
    usual = history.usual_budget or history.payoff.cheapest * max(1, len(history.people.ids) // 5)
    asked = {
        "budget": answer("budget", min(team or usual, _most(history))),
        "policy": answer("learner", "auto"),
        "per_worker": per_worker,
        "fair_share": answer("fair_share", 0) / 100 if roster.groups else 0.0,
        "spend_all": answer("spend_all", True),
        "rest": answer("rest", 0),
        "random_share": answer("random", 0) / 100,
        "control_share": answer("control", 0) / 100,
        "seed": answer("seed", 0),
    }
    return ListOptions(**asked)


def _most(history: History) -> int:
    return MAX_ARMS * (MAX_COST if history.payoff.priced else 1)


def ask_for_list(upload: Upload, reading: Reading, roster: Roster) -> ListOptions:
    history = reading.history
    now, steps = list_options(upload, history, roster), history.words.steps.capitalize()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        title = "Budget, in units of cost" if history.payoff.priced else "People to visit"
        _number(upload, "budget", title, now.budget, _most(history))
        _number(upload, "rest", f"{steps} of rest", now.rest, MAX_STEPS, help="After each visit.")
        why = "A share picked by lot shows whether visits work, and keeps the programme learning."
        _number(
            upload, "random", title_of("random_share"), round(100 * now.random_share), 100, help=why
        )
        with st.popover("Workers and groups"):
            _ask_about_people(upload, reading, now)
        with st.popover("More"):
            _ask_for_columns(
                upload, reading, "trait", "Each is used only if the records show that it helps."
            )
            _ask_for_listings(upload, reading)
            several = history.payoff.several
            why = "Untick to skip those who gain little or nothing. Several kinds always skip them."
            box = {"disabled": several, "help": why}
            spends, edit = now.spend_all and not several, upload.answer("spend_all")
            bound(st.checkbox, title_of("spend_all"), "plan spend_all", spends, edit, **box)
            options = {"options": list(_LEARNERS), "format_func": _LEARNERS.get}
            edit = upload.answer("learner")
            bound(st.selectbox, title_of("policy"), "plan learner", now.policy, edit, **options)
            why = (
                "A fair test of the list: this share of the people always get their share of the "
                "visits by lot. Keep the same share and seed for every list."
            )
            share = round(100 * now.control_share)
            _number(upload, "control", title_of("control_share"), share, 99, help=why)
            _number(upload, "seed", title_of("seed"), now.seed, MAX_SEED)
    return now


def _ask_about_people(upload: Upload, reading: Reading, now: ListOptions) -> None:
    answers = upload.answers  # a callback outlives its box, so it must not hold the records

    def limit(most: int | None) -> None:
        answers["per_worker"] = most
        if most:
            answers.pop("budget", None)

    _ask_for_columns(upload, reading, "keep", "Such as a name, a phone and a village.")
    with st.container(horizontal=True):
        _ask_for_column(upload, reading, "worker", "Each worker gets a sheet to print.")
        box: dict[str, Any] = {
            "value": None,
            "min_value": 1,
            "max_value": _most(reading.history),
            "placeholder": "No limit",
            "disabled": not reading.options.worker,
            "width": _WIDTH,
            "help": f"In {reading.history.words.units}. It sets the budget to the workers' sum.",
        }
        bound(st.number_input, title_of("per_worker"), "plan limit", now.per_worker, limit, **box)
    with st.container(horizontal=True):
        _ask_for_column(upload, reading, "group", "The list says which groups get nobody.")
        why = "Each group gets at least this much of what its size would give it."
        share, unset = round(100 * now.fair_share), not reading.options.group
        _number(upload, "fair_share", title_of("fair_share"), share, 100, help=why, disabled=unset)


def _ask_for_listings(upload: Upload, reading: Reading) -> None:
    names, now = flag_columns(reading, "listed"), reading.options.listed or None
    why = f"{DECLARED['listed'].help} The list then learns who can be reached."
    box: dict[str, Any] = {"options": names, "index": None, "help": why, "placeholder": "None"}
    bound(st.selectbox, title_of("listed"), "plan listed", now, upload.answer("listed"), **box)


def _ask_for_column(upload: Upload, reading: Reading, field: str, why: str) -> None:
    now = getattr(reading.options, field) or None
    box = _column_box(reading, field, why) | {"index": None, "width": _WIDTH}
    bound(st.selectbox, title_of(field), f"plan {field}", now, upload.answer(field), **box)


def _ask_for_columns(upload: Upload, reading: Reading, field: str, why: str) -> None:
    now, box = list(reading.options.named(field)), _column_box(reading, field, why)
    bound(st.multiselect, title_of(field), f"plan {field}", now, upload.answer(field), **box)


def _column_box(reading: Reading, field: str, why: str) -> dict[str, Any]:
    names = list(dict.fromkeys([*reading.spare_columns, *reading.options.named(field)]))
    return {"options": names, "placeholder": "None" if names else "No spare column", "help": why}


def design(upload: Upload, history: History) -> Design:
    now, answer = list_options(upload, history), upload.answers.get
    return Design(
        randomised=answer("randomised", False),
        rest=answer("past rest", 0),
        control_share=now.control_share,
        seed=now.seed,
    )


def ask_for_design(upload: Upload, history: History, lot_columns: list[str]) -> None:
    """Ask how past visits were decided. The column of lots is then read with the file."""
    marks, answers = {f"Marked in {n}": n for n in lot_columns}, upload.answers
    randomised = answers.get("randomised", False)
    marked = (title for title, name in marks.items() if name == answers.get("lottery"))
    chosen = next(marked, _ALL if randomised else _UNKNOWN)

    def choose(title: str) -> None:
        answers.update(randomised=title == _ALL, lottery=marks.get(title))

    why = "If only some were, choose the yes/no column that marks them, such as the list's by_lot."
    box = {"options": [_UNKNOWN, _ALL, *marks], "width": 240, "help": why}
    bound(st.selectbox, title_of("lottery"), "records lottery", chosen, choose, **box)
    # Apart from the list's rest, as a new rule for the future says nothing of the past.
    title, rest = f"Past rest, in {history.words.steps}", upload.answers.get("past rest", 0)
    why = "If your programme left people alone for a time after each visit."
    _number(upload, "past rest", title, rest, MAX_STEPS, help=why)


def ask_for_horizon(upload: Upload, history: History) -> int | None:
    over: int | None = upload.answers.get("over")
    title = f"{history.words.steps.capitalize()} to follow a visit"
    box: dict[str, Any] = {"value": None, "min_value": 1, "max_value": MOST_PERIODS_FOLLOWED}
    box |= {"placeholder": f"Up to {USUAL_HORIZON}", "width": _WIDTH}
    bound(st.number_input, title, "records over", over, upload.answer("over"), **box)
    return over


def _number(upload: Upload, key: str, title: str, value: int, most: int, **more: object) -> None:
    whole(title, f"plan {key}", value, upload.answer(key), max_value=most, width=_WIDTH, **more)
