"""Today's budget and a proposed one, in sentences and a table."""

from collections.abc import Iterator

import pandas as pd

from rmab.budgets.text.advice import NEARLY_ALL, rounded_budget
from rmab.budgets.text.costs import priced
from rmab.budgets.text.measured import measured_finding
from rmab.common.errors import Message
from rmab.common.intervals import Estimate
from rmab.common.numbers import number, percent, rough, two_figures
from rmab.common.phrases import counted
from rmab.common.shown_table import ShownTable
from rmab.comparison.text.doubt import evidence_note
from rmab.comparison.text.measures import about, likely, span
from rmab.programme.progress import Observed
from rmab.programme.proposal import Forecast, Proposal
from rmab.programme.text.progress import counting, observed_finding

_NEARLY_EVERYONE = 0.99


def today_finding(observed: Observed) -> str:
    words, spending = observed.history.words, observed.spending
    made = f"Lately, about {words.budget(spending)} were {'spent' if words.priced else 'made'}."
    lately = made if spending else f"No {words.actions} are on record."
    return f"{observed_finding(observed)} {lately}"


def proposed_sentence(proposal: Proposal) -> str:
    budget, now = proposal.observed.history.words.budget(proposal.budget), proposal.rules.budget
    if proposal.budget == now:
        return f"The lists are set to {budget}."
    return f"The proposal is to go from {now:,} to {budget}."


def advice(proposal: Proposal) -> str:
    """Say how much is worth spending, or why the records cannot tell."""
    scenario, words = proposal.scenario, proposal.observed.history.words
    if proposal.forecast:
        return _how_much(proposal.forecast, proposal.observed)
    if scenario and scenario.contradicted:
        return measured_finding(scenario)
    opening = "These records cannot yet tell what another budget would give."
    if not (scenario and scenario.fitted):
        return f"{opening} {proposal.obstacle}"
    if scenario.fitted.evidence == "chosen":
        return f"{opening} The past {words.actions} were chosen, and not drawn by lot."
    if scenario.fitted.too_few:
        return f"{opening} Too few {words.actions} can be compared fairly so far."
    return f"{opening} They do not rule out that the {words.actions} add nothing."


def _how_much(forecast: Forecast, observed: Observed) -> str:
    words, enough = observed.history.words, forecast.enough.budget
    if enough > NEARLY_ALL * max(forecast.enough.sweep.points):
        return f"Each further {words.unit} adds to the gain, so spend what you can afford."
    budget = words.budget(rounded_budget(enough))
    text = f"About {budget} get most of the gain that the records can show."
    if (most := forecast.beyond.high) < 1:
        return f"{text} Going beyond that would add nothing."
    return f"{text} Going beyond that would add at most about {most:,.0f} {counting(observed)}."


def _change(gain: Estimate, observed: Observed) -> str:
    """Word a clear change, as in "about 12 more people engaged (likely 8 to 16)"."""
    size, measure = gain.absolute, observed.measure
    way = "more" if gain.mean > 0 else "fewer"
    return f"about {about(size, measure)} {way} {counting(observed)} (likely {span(size, measure)})"


def _lately(observed: Observed) -> str:
    count, step = len(observed.recent), observed.history.words.step
    return f"the last {count} {step}s" if count > 1 else f"the last {step}"


def _against_today(forecast: Forecast, observed: Observed, budget: int) -> Estimate:
    found, level = forecast.outcome(budget), observed.level
    return Estimate(
        found.mean - level, found.margin, (found.limits[0] - level, found.limits[1] - level)
    )


def forecast_sentences(proposal: Proposal) -> list[str]:
    """Say what to expect of the proposed budget, against today and against other budgets."""
    if not (forecast := proposal.forecast):
        return []
    observed, budget, today = proposal.observed, proposal.budget, forecast.scenario.budget
    words, measure, expected = observed.history.words, observed.measure, forecast.outcome(budget)
    said = [
        f"With a list of up to {words.budget(budget)}, expect about {about(expected, measure)} "
        f"{counting(observed)} (likely {span(expected, measure)}). That is an average over the "
        f"next {counted(forecast.scenario.steps, words.step)}."
    ]
    change = _against_today(forecast, observed, budget)
    verdict = f"Against that, expect {_change(change, observed)}."
    if not change.sign:
        verdict = "The forecast is not clearly different."
    elif change.sign > 0 and budget == today and not proposal.is_settled:
        verdict += " That gain would come from following the lists for that long."
    said.append(
        f"With the {words.actions} as they were really made, {_lately(observed)} averaged "
        f"{number(observed.level, 0)} {counting(observed)}. {verdict}"
    )
    others = {today: f"a list of {today:,}, your budget now", 0: f"no {words.actions}"}
    for other, name in others.items():
        if other != budget:
            gain = forecast.gain(budget, other)
            result = _change(gain, observed) if gain.sign else "no clear change"
            said.append(f"Against {name}, a list of {budget:,} gives {result}.")
    return said


def outlook(proposal: Proposal) -> list[str]:
    """Say what the proposed budget would give, and at what cost."""
    return list(filter(None, (*forecast_sentences(proposal), cost_sentence(proposal))))


def cautions(proposal: Proposal) -> Iterator[str]:
    """Say what would keep the proposed budget from giving what is forecast."""
    rules, words, budget = proposal.rules, proposal.observed.history.words, proposal.budget
    workers, needed = proposal.programme.workers, proposal.workers_for(budget)
    if workers and rules.per_worker and needed > workers:
        yield (
            f"At {rules.per_worker:,} each, your {counted(workers, 'worker')} can manage "
            f"{words.budget(workers * rules.per_worker)}. A budget of {budget:,} needs "
            f"{counted(needed - workers, 'more worker')}, or a higher limit. Until then, the lists "
            f"stop at {workers * rules.per_worker:,}."
        )
    if proposal.must_skip:
        yield (
            f"Only about {budget - proposal.unused:,} of the {budget:,} {words.units} are expected "
            f"to be of use, and the forecast leaves out the others. Your lists now fill every "
            f"place. That can do worse, as the rest after a needless {words.action} can block a "
            "useful one."
        )


def basis(proposal: Proposal) -> Iterator[Message]:
    """Say what a forecast rests on, and what it leaves out."""
    forecast, observed, rules = proposal.forecast, proposal.observed, proposal.rules
    if not (forecast and (fitted := forecast.scenario.fitted)):
        return
    words = observed.history.words
    yield Message(
        f"The forecast comes from the records of {counted(fitted.people, 'person', 'people')}. Its "
        "range allows for luck and for the size of the records, but not for people changing."
    )
    yield evidence_note(fitted.evidence)
    if fitted.evidence != "by lot" and observed.history.circumstances.by_lot is not None:
        yield Message(
            f"The forecast uses the {words.actions} before the first list, as lots are still few."
        )
    gap = _against_today(forecast, observed, forecast.scenario.budget)
    if gap.sign and proposal.is_settled:
        yield Message(
            f"Your lists have long had a budget of {rules.budget:,}. They give about "
            f"{rough(abs(gap.mean))} {'fewer' if gap.sign > 0 else 'more'} {counting(observed)} "
            "than is forecast for it, so the forecast is probably too "
            f"{'high' if gap.sign > 0 else 'low'}.",
            warning=True,
        )
    if forecast.share_read < _NEARLY_EVERYONE:
        yield Message(
            f"About {percent(forecast.share_read)} of the people have a reading in a {words.step}. "
            "The forecast counts only those, as the records do."
        )
    if rules.per_worker or rules.fair_share:
        yield Message(
            "The forecast leaves out workers' limits and fair shares, which may lower it."
        )
    scenario = forecast.scenario
    if scenario.arrivals * scenario.steps > scenario.arms / 2:
        yield Message("Many people join and leave, and the forecast then tends to be too high.")
    if rules.policy not in ("auto", "pooled", "memory"):
        text = "The forecast is for the usual list, and not for the way of choosing that you set."
        yield Message(text, warning=True)


def side_by_side(proposal: Proposal) -> ShownTable:
    """Tabulate what is observed today beside what is proposed."""
    observed, forecast, programme = proposal.observed, proposal.forecast, proposal.programme
    words, budgets = observed.history.words, (observed.budget, proposal.budget)
    staff = programme.workers, proposal.workers_for(proposal.budget)
    expected = forecast.outcome(proposal.budget) if forecast else None
    listed = f" made, of {observed.budget:,} listed" if observed.budget > observed.spending else ""
    rows = {
        words.budget_title: [f"{observed.spending:,}{listed}", f"{proposal.budget:,}"],
        counting(observed).capitalize(): [
            number(observed.level, 0),
            likely(expected, observed.measure) if expected else "No forecast",
        ],
    }
    data: dict[str, object] = {
        "budget": budgets,
        "outcome": [observed.level, expected and expected.mean],
        "ci_low": [None, expected and expected.low],
        "ci_high": [None, expected and expected.high],
    }
    pairs = list(zip(budgets, staff, strict=True))
    if programme.workers:
        rows["Workers"] = [
            f"{count:,}, with about {size / count:,.0f} each" for size, count in pairs
        ]
        data["workers"] = staff
    if None not in (costs := [proposal.cost(*pair) for pair in pairs]):
        currency = programme.accounting.currency
        rows[f"Cost a {words.step}"] = [priced(cost or 0, currency) for cost in costs]
        data["cost"] = costs
    shown = pd.DataFrame(rows, [f"Today ({_lately(observed)})", "Proposed"]).T
    return ShownTable(
        shown.reset_index(names=" "), pd.DataFrame({"plan": ["today", "proposed"]} | data)
    )


def cost_sentence(proposal: Proposal) -> str:
    """Weigh the extra money of a larger budget against its gain."""
    forecast, observed = proposal.forecast, proposal.observed
    budgets = proposal.rules.budget, proposal.budget
    now, then = (proposal.cost(budget, proposal.workers_for(budget)) for budget in budgets)
    if not forecast or now is None or then is None or then <= now:
        return ""
    gain, step = forecast.gain(*budgets[::-1]), observed.history.words.step
    currency = proposal.programme.accounting.currency
    text = f"The larger budget costs {priced(then - now, currency)} more a {step}"
    if gain.sign <= 0:
        return f"{text}, for no clear gain."
    each, least, most = (
        two_figures((then - now) / size) for size in (gain.mean, gain.high, gain.low)
    )
    one = "point" if observed.measure == "reward" else "person"
    unit = f" {currency}" if currency else ""
    return (
        f"{text}. Each further {one} costs about {each}{unit} a {step} (likely {least} to {most})."
    )
