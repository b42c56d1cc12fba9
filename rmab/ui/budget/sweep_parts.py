"""The parts of the Budget page that follow from the sweep."""

import streamlit as st

from rmab.analysis.budget.sensitivity import USUAL_RANGE, Sensitivity, variants
from rmab.analysis.budget.sweep import Sweep, at_budget
from rmab.analysis.measures import MEASURES, Measure
from rmab.charts.budget import marginal_chart, sensitivity_chart, sweep_chart
from rmab.model.scenario import Scenario
from rmab.phrases import counted
from rmab.text import findings
from rmab.text.budget import reach_table
from rmab.text.numbers import amount, measure_title, number
from rmab.text.sensitivity import sensitivity_finding, sensitivity_table
from rmab.ui import show
from rmab.ui.live import Live, fits_a_page


def command(budgets: list[int]) -> str:
    return f"rmab budget scenario.json --budgets {','.join(map(str, budgets))}"


def controls(scenario: Scenario) -> tuple[str, Measure, int]:
    """The policy, the outcome, and the largest budget to try."""
    words = scenario.model.words
    with st.container(horizontal=True):
        label = show.policy_picker(scenario, "chosen policy")
        outcome = st.selectbox(
            "Outcome",
            MEASURES,
            format_func=lambda key: measure_title(key, words).capitalize(),
            key="outcome",
            width=240,
            persist_state="session",
            help=f"In an average {words.step}. Engaged means out of the state that pays least.",
        )
        largest = st.number_input(
            "Largest budget to try",
            min_value=1,
            value=None,
            placeholder=f"All {scenario.arms:,}",
            key="largest budget",
            width=200,
            persist_state="session",
        )
    return (
        label,
        outcome,
        min(scenario.arms, max(largest or scenario.arms, scenario.budget)),
    )


def curves(sweep: Sweep, measure: Measure, live: Live) -> None:
    bounds = {}
    if measure == "reward":
        bounds = {
            budget: live.ceiling(at_budget(sweep.scenario, budget)) for budget in sweep.points
        }
    known = {budget: b.mean for budget, b in bounds.items() if b and b.mean is not None}
    show.chart(sweep_chart(sweep, measure, known), "sweep", "Each policy's outcome against budget")
    omitted = [findings.ceiling_note(b) for b in bounds.values() if b and b.mean is None]
    show.footer(
        sweep.curves(measure),
        "budget_sweep",
        "Bands are 95% intervals. A policy uses all of the budget that the rules allow, even "
        "where that does harm.",
        "The ceiling bounds the reward only." if measure != "reward" else next(iter(omitted), None),
        "With rest, a needless visit can block a useful one later."
        * bool(sweep.scenario.rest_steps),
    )


def marginal(sweep: Sweep, label: str, measure: Measure) -> None:
    words = sweep.scenario.model.words
    show.section(f"What does each further {words.action} add?")
    show.chart(marginal_chart(sweep, label, measure), "marginal", "The gain from one more visit")
    show.footer(
        sweep.marginal_gains(label, measure),
        "marginal_gain",
        f"In {measure_title(measure, words)}. The curve counts as flat once no further "
        f"{words.action} adds a tenth of what the best ones did.",
    )


def targets(sweep: Sweep, label: str, measure: Measure, live: Live) -> None:
    scenario, words = sweep.scenario, sweep.scenario.model.words
    show.section("What budget reaches a target?")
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
            f"To match {label} with {counted(scenario.budget, words.action)} a {words.step} "
            f"({amount(measure, number(present), words)}), each policy needs:"
        )
    else:
        show.text(f"To reach {amount(measure, number(target), words)}, each policy needs:")
    if table := reach_table(sweep, measure, present if target is None else target, live.outcome):
        show.table(table, "budget_needed")
    else:
        live.progress_bar("Searching")


def assumptions(scenario: Scenario, label: str, measure: Measure, live: Live) -> None:
    show.section("Does the advice survive our assumptions?")
    percent = st.select_slider(
        "Vary each assumed probability by",
        [10, 25, 50, 75],
        round(100 * USUAL_RANGE),
        format_func="±{}%".format,
        key="assumption range",
        width=300,
        persist_state="session",
    )
    spread = percent / 100
    runs = list(variants(scenario, spread).values())
    if not fits_a_page(runs, "rmab report scenario.json --out report.html"):
        return
    sensitivity = Sensitivity.of(scenario, spread, live.outcome)
    if not sensitivity.complete:
        live.progress_bar("Varying the assumptions")
        return
    show.text(sensitivity_finding(sensitivity, label, measure))
    figure = sensitivity_chart(sensitivity, measure)
    show.chart(figure, "sensitivity", "Each policy's outcome under each assumption")
    show.table(
        sensitivity_table(sensitivity, label, measure),
        "assumptions",
        f"Outcomes are for {label}. In the ranking, ≈ means within noise.",
    )
