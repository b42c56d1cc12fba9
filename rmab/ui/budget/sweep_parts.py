"""The parts of the Budget page that follow from the sweep."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from rmab.budgets.charts import (
    marginal_chart,
    sensitivity_chart,
    shares_chart,
    split_chart,
    sweep_data,
)
from rmab.budgets.scaling import scaled, simulated
from rmab.budgets.sensitivity import USUAL_RANGE, Sensitivity, variants
from rmab.budgets.split import Split, runs_alone
from rmab.budgets.sufficient import MOST, SufficientBudget
from rmab.budgets.sweep import Sweep, at_budget, split_points
from rmab.budgets.text.advice import (
    budget_question,
    reach_table,
    rounded_budget,
    spend_less_offer,
    spending_note,
)
from rmab.budgets.text.sensitivity import sensitivity_finding, sensitivity_table
from rmab.budgets.text.split import split_finding, split_note, split_table
from rmab.common.numbers import percent
from rmab.comparison.text import description, findings
from rmab.comparison.text.doubt import rests_on
from rmab.comparison.text.measures import amount, figure, measure_title
from rmab.model.parts import Measure, PolicyChoice
from rmab.model.scenario import Scenario
from rmab.ui import show, state
from rmab.ui.budget import named_budgets
from rmab.ui.live import Live, fits_a_page


def command(budgets: list[int]) -> str:
    return f"rmab budget scenario.json --budgets {','.join(map(str, budgets))}"


def largest_budget(scenario: Scenario) -> int:
    most = scenario.most_budget
    largest = st.number_input(
        "Largest budget to try",
        min_value=1,
        value=None,
        placeholder=f"All {most:,}",
        key="largest budget",
        width=200,
        persist_state="session",
    )
    return min(most, max(largest or most, scenario.budget))


def curves(sweep: Sweep, measure: Measure, live: Live) -> None:
    bounds = {}
    if measure == "reward":
        bounds = {m: live.ceiling(at_budget(sweep.scenario, m)) for m in sweep.points}
    known = {budget: b.mean for budget, b in bounds.items() if b and b.mean is not None}
    show.live_chart(sweep_data(sweep, measure, known))
    omitted = [findings.ceiling_note(b) for b in bounds.values() if b and b.mean is None]
    show.caption(description.policy_key(sweep.scenario), next(iter(omitted), None))


def details(
    sweep: Sweep, choice: PolicyChoice | None, enough: SufficientBudget | None, live: Live
) -> None:
    """Draw the tabs, even during runs, so that a box keeps its place as it is edited."""
    scenario, words = sweep.scenario, sweep.scenario.model.words
    measure = scenario.measure

    def advice(part: Callable[[PolicyChoice, SufficientBudget], None]) -> Callable[[], None]:
        def draw() -> None:
            if not (choice and enough):
                show.caption("This follows once the budgets have been tried.")
            elif budget_question(enough, choice.shown_as, measure):
                show.text(f"This needs records that show whether {words.actions} help.")
            else:
                part(choice, enough)

        return draw

    parts = {
        "Budgets side by side": lambda: named_budgets.draw(scenario, choice, live),
        "Split the money": advice(lambda c, _: _split(scenario, list(sweep.points), c, live)),
        f"One more {words.unit}": advice(lambda c, found: _marginal(found, c.shown_as, measure)),
        "Reach a target": advice(lambda c, _: _targets(sweep, c.shown_as, measure, live)),
        "If we assumed wrong": advice(lambda c, _: _assumed(scenario, c.shown_as, measure, live)),
    }
    if not scenario.model.payoff.several:
        del parts["Split the money"]
    show.tabs(parts, "budget detail")


def spend_less(scenario: Scenario, enough: SufficientBudget) -> None:
    if offer := spend_less_offer(scenario, enough):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(show.escaped(offer))
            st.button(
                "Allow spending less", on_click=partial(state.current().edit, spend_all=False)
            )


def _split(scenario: Scenario, grid: list[int], choice: PolicyChoice, live: Live) -> None:
    points, label = split_points(scenario, grid, choice), choice.shown_as
    if not fits_a_page(simulated(runs_alone(points)), command(grid)):
        return
    if not (found := Split.of(points, choice, scenario.measure, scaled(live.outcome))):
        live.progress_bar("Trying each intervention alone")
        return
    show.text(split_finding(scenario, label, found))
    left, right = st.columns(2, gap="medium")
    with left:
        show.chart(split_chart(scenario, label, found), "split", "The mix, and each alone")
    with right:
        show.chart(shares_chart(scenario, found), "shares", "Each one's share of the budget")
    notes = (split_note(scenario, label, found), rests_on(scenario))
    show.table(split_table(scenario, found), "split", *notes)


def _marginal(enough: SufficientBudget, label: str, measure: Measure) -> None:
    sweep, words = enough.sweep, enough.sweep.scenario.model.words
    what = measure_title(measure, words)
    show.text(f"What each further {words.unit} adds to the {what}, under {label}.")
    chart = marginal_chart(sweep, label, measure, rounded_budget(enough.budget))
    show.chart(chart, "marginal", f"The gain from one more {words.unit}")
    show.footer(
        sweep.marginal_gains(label, measure),
        "marginal_gain",
        f"Most of what is possible is {percent(MOST)} of the largest gain.",
        spending_note(sweep.scenario),
        rests_on(sweep.scenario),
    )


def _targets(sweep: Sweep, label: str, measure: Measure, live: Live) -> None:
    scenario, words = sweep.scenario, sweep.scenario.model.words
    present = float(sweep.samples(label, measure)[scenario.budget].mean())
    target = st.number_input(
        f"Target: {measure_title(measure, words)}",
        value=None,
        step=1.0,
        format="%g",
        placeholder="Match the chosen policy",
        key=f"target {measure}",
        width=300,
        persist_state="session",
    )
    if target is None:
        show.text(
            f"To match {label} with {words.budget(scenario.budget)} "
            f"({amount(measure, figure(measure, present), words)}), each policy needs:"
        )
    else:
        show.text(f"To reach {amount(measure, f'{target:,.10g}', words)}, each policy needs:")
    if table := reach_table(
        sweep, measure, present if target is None else target, scaled(live.outcome)
    ):
        show.table(table, "budget_needed", rests_on(scenario))
    else:
        live.progress_bar("Searching")


def _assumed(scenario: Scenario, label: str, measure: Measure, live: Live) -> None:
    varied_by = st.select_slider(
        "Vary each assumed probability by",
        [10, 25, 50, 75],
        round(100 * USUAL_RANGE),
        format_func="±{}%".format,
        key="assumption range",
        width=300,
        persist_state="session",
    )
    spread = varied_by / 100
    runs = simulated(list(variants(scenario, spread).values()))
    if not fits_a_page(runs, "rmab report scenario.json --out report.html"):
        return
    sensitivity = Sensitivity.of(scenario, spread, scaled(live.outcome))
    if not sensitivity.complete:
        live.progress_bar("Varying the assumptions")
        return
    show.text(sensitivity_finding(sensitivity, label, measure))
    chart = sensitivity_chart(sensitivity, measure)
    show.chart(chart, "sensitivity", "Each policy's outcome under each assumption")
    show.table(
        sensitivity_table(sensitivity, label, measure),
        "assumptions",
        f"Outcomes are for {label}. In the ranking, ≈ means too close to call.",
        rests_on(scenario),
    )
