"""A comparison's tables, as a page or a report shows them."""

import pandas as pd

from rmab.common.intervals import Estimate, estimate
from rmab.common.numbers import number, percent, with_interval
from rmab.common.shown_table import ShownTable
from rmab.comparison import aims, coverage
from rmab.comparison.comparison import Comparison, has_a_choice
from rmab.comparison.text.findings import under_none
from rmab.comparison.text.indices import aim_title
from rmab.comparison.text.measures import figure, measure_title

_TARGET = "WIQL's target"


def summary_table(comparison: Comparison) -> ShownTable:
    """One row for each policy, best first. A column that would be empty is left out."""
    words, measure, rows = comparison.scenario.model.words, comparison.measure, []
    lottery = has_a_choice(comparison.scenario)
    for label, means in sorted(comparison.means.items(), key=lambda entry: -entry[1].mean()):
        row = {
            "Policy": label,
            measure_title(measure, words).capitalize(): figure(measure, estimate(means)),
            "At the end": figure(measure, estimate(comparison.at_the_end(label))),
        }
        if gain := comparison.gain(label):
            row[f"Gain over {under_none(comparison.scenario)}"] = figure(measure, gain, signed=True)
        if lottery and (gain := comparison.gain_over_random(label)):
            row["Gain over Random"] = figure(measure, gain, signed=True)
        if share := comparison.gain_share(label):
            margin = f" ± {max(0.01, share.margin):.0%}" if share.margin > 1e-12 else ""
            row["Gain share"] = f"{number(100 * share.mean, 0)}%{margin}"
        rows.append(row)
    return ShownTable(pd.DataFrame(rows), comparison.summary())


def learned_table(comparison: Comparison) -> ShownTable:
    """One row for each category and state: the exact index, and each learner's at the end."""
    scenario, data = comparison.scenario, aims.at_the_end(comparison)
    model, index = scenario.model, aim_title(scenario.model, "whittle")
    titles = dict(zip(model.states, model.state_titles, strict=True))
    rows: dict[tuple[str, str], dict[str, str]] = {}
    for each in data.to_dict("records"):
        row = rows.setdefault((each["category"], each["state"]), {})
        row["Category"], row["State"] = (
            model.category_title(each["category"]),
            titles[each["state"]],
        )
        row[f"Exact {index}"] = number(each["whittle"])
        row[f"Learned by {each['policy']}"] = with_interval(
            Estimate(each["learned"], each["margin"])
        )
        if each["policy"] == comparison.label_of("wiql"):
            row[_TARGET] = number(each["target"])
    shown = pd.DataFrame(list(rows.values()))
    return ShownTable(shown[sorted(shown.columns, key=lambda name: name == _TARGET)], data)


END_KEY = "The end is the last tenth of the run."
SUMMARY_KEY = f"{END_KEY} Gain share is 0% for Random and 100% for OPT."


def left_out_table(comparison: Comparison, label: str) -> ShownTable:
    words, data = comparison.scenario.model.words, coverage.left_out(comparison, label)
    spread = zip(data["p10_visits"], data["p90_visits"], strict=True)
    shown = {
        "Category": data["category"].map(comparison.scenario.model.category_title),
        words.arms.capitalize(): [number(people, 0) for people in data["people"]],
        "Never picked": data["never_visited"].map(percent),
        f"Mean {words.actions}": [number(mean, 1) for mean in data["mean_visits"]],
        "Middle 80%": [f"{low:,} to {high:,}" for low, high in spread],
        "Most": data["most_visits"].map("{:,}".format),
    }
    if comparison.scenario.refits:
        never = zip(data["never_visited"], data["never_visited_margin"], strict=True)
        means = zip(data["mean_visits"], data["mean_visits_margin"], strict=True)
        shown["Never picked"] = [f"{percent(s)} ± {percent(min(1, m))}" for s, m in never]
        shown[f"Mean {words.actions}"] = [with_interval(Estimate(*each)) for each in means]
    return ShownTable(pd.DataFrame(shown), data)
