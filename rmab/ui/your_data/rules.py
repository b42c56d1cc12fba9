"""The programme's rules. Several steps use them, so they live in the answers, not in one page."""

from dataclasses import replace
from typing import Any

import streamlit as st

from rmab.common.numbers import percent
from rmab.effects.lags import USUAL_HORIZON
from rmab.effects.options import MOST_PERIODS_FOLLOWED, Design
from rmab.model.limits import MAX_ARMS, MAX_COST, MAX_SEED, MAX_STEPS
from rmab.planning.options import ListOptions, StandingRules
from rmab.programme.programme import USUAL_LOT_SHARE
from rmab.programme.text.updates import why_lots
from rmab.records.history import History
from rmab.records.read import Reading
from rmab.ui import show
from rmab.ui.widgets import bound, inside, whole
from rmab.ui.your_data.questions import title_of
from rmab.ui.your_data.upload import Upload

_LEARNERS = {
    "auto": "Best for these records",
    "pooled": "Learn from people who are alike",
    "memory": "Learn from each person's past",
    "wiql": "Learn about each person alone",
    "slipped": "Those who just slipped",
    "rota": "Everyone in turn",
}
_WIDTH = 170
_UNKNOWN, _ALL = "None, or not known", "All of them"


def typed_rules(upload: Upload) -> StandingRules:
    given = {name: upload.answers.get(name) for name in StandingRules.declared()}
    return StandingRules.of(
        {"random_share": USUAL_LOT_SHARE} | {k: v for k, v in given.items() if v is not None}
    )


def standing_rules(upload: Upload, reading: Reading) -> StandingRules:
    """The rules in the boxes, without any that lack their column, and with a budget if needed."""
    rules, history, options = typed_rules(upload), reading.history, reading.options
    per_worker, budget = rules.per_worker if options.worker else None, rules.budget
    if budget is None and not per_worker:
        usual = history.usual_budget or history.payoff.cheapest * max(
            1, len(history.people.ids) // 5
        )
        budget = min(usual, _most(history))
    fair_share = rules.fair_share if options.group else 0.0
    return replace(rules, budget=budget, per_worker=per_worker, fair_share=fair_share)


def past(upload: Upload) -> Design:
    answer = upload.answers.get
    return Design(randomised=answer("randomised", False), rest=answer("past rest", 0))


def _most(history: History) -> int:
    return MAX_ARMS * (MAX_COST if history.payoff.priced else 1)


def ask_for_list(upload: Upload, reading: Reading, now: ListOptions) -> None:
    history = reading.history
    steps = history.words.steps.capitalize()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        title = "Budget, in units of cost" if history.payoff.priced else "People to visit"
        _number(upload, "budget", title, now.budget, max(now.budget, _most(history)))
        _number(upload, "rest", f"{steps} of rest", now.rest, MAX_STEPS, help="After each visit.")
        _percentage(upload, "random_share", now.random_share, 100)
        with inside(st.popover("Workers and groups")):
            _ask_about_people(upload, reading, now)
        with inside(st.popover("More")):
            _ask_for_columns(
                upload, reading, "trait", "Each is used only if the records show that it helps."
            )
            _ask_about_time_left(upload, reading)
            several = history.payoff.several
            why = "Untick to skip those who gain little or nothing. Several kinds always skip them."
            box = {"disabled": several, "help": why}
            spends, edit = now.spend_all and not several, upload.answer("spend_all")
            bound(st.checkbox, title_of("spend_all"), "plan spend_all", spends, edit, **box)
            options = {"options": list(_LEARNERS), "format_func": _LEARNERS.get}
            edit = upload.answer("policy")
            bound(st.selectbox, title_of("policy"), "plan learner", now.policy, edit, **options)
            why = (
                "A fair test of the list: this share of the people always get their share of the "
                "visits by lot. A new share or seed would change the group."
            )
            _percentage(upload, "control_share", now.control_share, 99, help=why)
            _number(upload, "seed", title_of("seed"), now.seed, MAX_SEED)
    lots = f"{percent(now.random_share)} of the list is" if now.random_share else "Nobody is"
    show.caption(f"{lots} picked by lot. {why_lots(history)}")


def _ask_about_time_left(upload: Upload, reading: Reading) -> None:
    with st.container(horizontal=True):
        why = "Such as a due date. A visit is worth less to someone who is about to go."
        _ask_for_column(upload, reading, "ends", why)
        box: dict[str, Any] = {"value": None, "min_value": 1, "max_value": MAX_STEPS}
        box |= {"placeholder": "No limit", "width": _WIDTH, "help": "From a person's first row."}
        title = f"Or {reading.history.words.steps} in the programme"
        bound(
            st.number_input, title, "plan stay", reading.options.stay, upload.answer("stay"), **box
        )


def _ask_about_people(upload: Upload, reading: Reading, now: ListOptions) -> None:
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
            "help": f"In {reading.history.words.units}. With no budget typed, theirs is the sum.",
        }
        bound(
            st.number_input,
            title_of("per_worker"),
            "plan limit",
            now.per_worker or None,
            upload.answer("per_worker"),
            **box,
        )
    with st.container(horizontal=True):
        _ask_for_column(upload, reading, "group", "The list says which groups get nobody.")
        why = "Each group gets at least this much of what its size would give it."
        _percentage(
            upload, "fair_share", now.fair_share, 100, help=why, disabled=not reading.options.group
        )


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


def ask_for_design(upload: Upload, history: History, lot_columns: list[str]) -> None:
    """Ask how past visits were decided. The column of lots is then read with the file."""
    marks, answers = {f"Marked in {n}": n for n in lot_columns}, upload.answers
    randomised = answers.get("randomised", False)
    marked = (title for title, name in marks.items() if name == answers.get("lottery"))
    chosen = next(marked, _ALL if randomised else _UNKNOWN)

    def choose(title: str) -> None:
        answers.update(randomised=title == _ALL, lottery=marks.get(title))

    why = (
        "Choose all for a trial of whole people too. If only some were, choose the yes/no column "
        "that marks them."
    )
    box = {"options": [_UNKNOWN, _ALL, *marks], "width": 240, "help": why}
    title = "Earlier visits drawn by lot" if history.events.chances else title_of("lottery")
    bound(st.selectbox, title, "records lottery", chosen, choose, **box)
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


def _percentage(upload: Upload, key: str, share: float, most: int, **more: object) -> None:
    keep, box = upload.answer(key), {"max_value": most, "width": _WIDTH} | more
    whole(
        title_of(key), f"plan {key}", min(most, round(100 * share)), lambda n: keep(n / 100), **box
    )


def _number(upload: Upload, key: str, title: str, value: int, most: int, **more: object) -> None:
    whole(title, f"plan {key}", value, upload.answer(key), max_value=most, width=_WIDTH, **more)
