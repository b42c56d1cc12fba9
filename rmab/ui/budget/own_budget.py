"""Budget for a programme's own records: what is observed, what is proposed, and adopting it."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from rmab.budgets.scaling import scaled
from rmab.common.errors import InputError
from rmab.model.fields import checked_name
from rmab.model.limits import MAX_MAGNITUDE
from rmab.policies import USUAL_POLICIES
from rmab.programme.charts import budgets_chart, course_chart
from rmab.programme.proposal import (
    Forecast,
    Proposal,
    can_forecast,
    forecast_scenario,
    usual_horizon,
)
from rmab.programme.text import progress
from rmab.programme.text import proposal as sentences
from rmab.simulation.loading import with_able_policies
from rmab.ui import focus, menu, show, state
from rmab.ui.budget import measured
from rmab.ui.live import Live
from rmab.ui.programme.opening import refusals
from rmab.ui.programme.session import Loaded
from rmab.ui.widgets import bound, decimal, inside, whole
from rmab.ui.your_data import path

_WIDTH = 190
_LONGEST = 260  # periods


def proposal_of(loaded: Loaded, live: Live) -> tuple[Proposal, bool]:
    """Gather what is known of the proposed budget, and say whether its runs have finished."""
    programme, observed, answers = loaded.programme, loaded.observed, loaded.upload.answers
    budget = answers.get("proposed", programme.list_options.budget)
    proposal, steps = Proposal(programme, observed, budget), _horizon(loaded)
    try:
        scenario = forecast_scenario(path.fitted_for_budget(loaded), programme, observed, steps)
        proposal = replace(proposal, scenario=scenario)
        if not can_forecast(scenario):
            return proposal, True
        find = partial(Forecast.of, scenario, budget, observed.share_read)
        live.search(lambda source: find(scaled(source)))
        forecast = find(scaled(live.outcome))
    except InputError as error:
        return replace(proposal, scenario=None, obstacle=error.messages[0].labelled(None)), True
    clear = forecast if forecast and forecast.is_clear else None
    return replace(proposal, forecast=clear), forecast is not None


def _horizon(loaded: Loaded) -> int:
    return int(loaded.upload.answers.get("horizon") or usual_horizon(loaded.programme))


def draw(loaded: Loaded, live: Live) -> None:
    observed = loaded.observed
    show.finding(sentences.today_finding(observed))
    proposal, finished = proposal_of(loaded, live)
    show.chart(course_chart(proposal), "course", "The past, and the forecast going on from it")
    shading = "Shading shows the likely range." if proposal.forecast else None
    show.caption(progress.definition(observed), shading)
    _controls(loaded, proposal, finished)
    if not finished:
        live.progress_bar("Trying budgets")
        return
    show.text(f"{sentences.proposed_sentence(proposal)} {sentences.advice(proposal)}")
    plans, said = st.columns(2, gap="large")
    with plans:
        show.table(sentences.side_by_side(proposal), "today_and_proposed")
    with said:
        show.bullets(sentences.outlook(proposal))
    cautions = list(sentences.cautions(proposal))
    if proposal.must_skip:
        cautions[-1] += " Adopting this budget makes the lists skip them."
    show.warnings(cautions)
    if proposal.forecast:
        show.section("What other budgets would give")
    _advice(loaded, proposal)


def _advice(loaded: Loaded, proposal: Proposal) -> None:
    scenario = proposal.scenario
    if proposal.forecast:
        show.chart(
            budgets_chart(proposal, proposal.forecast), "budgets", "The outcome against the budget"
        )
        notes = list(sentences.basis(proposal))
        show.warnings(note.text for note in notes if note.warning)
        calm = (note.text for note in notes if not note.warning)
        show.footer(proposal.forecast.by_budget().reset_index(), "budget_sweep", *calm)
    elif scenario and scenario.contradicted:
        measured.draw(scenario, with_picker=False)
    else:
        show.text(" ".join(progress.next_for_lots(path.effects(loaded), loaded.programme)))
    if scenario and st.button(
        "Explore this model in the simulator", type="tertiary", icon=":material/science:"
    ):
        state.current().adopt(
            with_able_policies(scenario.with_changes(policies=[*USUAL_POLICIES, "none"]))
        )
        menu.go_to("Sweep")


def _controls(loaded: Loaded, proposal: Proposal, finished: bool) -> None:
    answers, history = loaded.upload.answers, loaded.reading.history
    words, answer, budget = history.words, loaded.upload.answer, proposal.budget
    adopted = {"budget": budget} | ({"spend_all": False} if proposal.must_skip else {})
    urgent = int((history.people.present & history.people.priority).sum())
    least = min(budget, urgent * history.payoff.cheapest)
    most = max(budget, int(history.people.present.sum()) * max(history.payoff.costs))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        title = f"Proposed {words.budget_title.lower()}"
        whole(
            title,
            "proposed budget",
            budget,
            answer("proposed"),
            min_value=least,
            max_value=most,
            width=_WIDTH,
        )
        st.button(
            "Adopt this budget",
            on_click=answers.update,
            args=[adopted],
            disabled=not finished or (budget == proposal.rules.budget and not proposal.must_skip),
            help="It becomes the budget of your lists. A list that you have already downloaded is "
            "replaced only if you download it again.",
        )
        with inside(st.popover("Costs and outcome")):
            title = f"{words.steps.capitalize()} to forecast"
            limits = {"min_value": 1, "max_value": _LONGEST}
            whole(title, "horizon", _horizon(loaded), answer("horizon"), width=_WIDTH, **limits)
            focus.measure_picker(
                words, history.payoff, proposal.observed.measure, answer("outcome")
            )
            _costs(loaded)


def _costs(loaded: Loaded) -> None:
    words, prices = loaded.reading.history.words, loaded.programme.accounting
    answers = loaded.upload.answers
    box: dict[str, Any] = {"placeholder": "Optional", "width": _WIDTH}
    titles = {"cost_per_visit": f"{'Money' if words.priced else 'Cost'} per {words.unit}"}
    if loaded.programme.workers:
        titles["cost_per_worker"] = f"Cost per worker a {words.step}"
    for key, title in titles.items():
        limits = {"value": None, "step": 1.0, "max_value": float(MAX_MAGNITUDE)}
        decimal(
            title, f"own {key}", getattr(prices, key), loaded.upload.answer(key), **limits, **box
        )

    def keep_currency(text: str) -> None:
        with refusals():
            answers["currency"] = checked_name(text.strip()) if text.strip() else None

    bound(
        st.text_input,
        "Currency",
        "own currency",
        prices.currency or "",
        keep_currency,
        max_chars=12,
        **box,
    )
