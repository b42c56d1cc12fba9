"""A comparison's tables, as a page or a report shows them."""

from dataclasses import dataclass

import pandas as pd

from rmab.analysis import coverage
from rmab.analysis.comparison import Comparison
from rmab.analysis.intervals import Estimate, estimate
from rmab.analysis.measures import final_reward
from rmab.text.numbers import number, percent, with_interval


@dataclass(frozen=True)
class Table:
    shown: pd.DataFrame  # rounded text
    data: pd.DataFrame  # the numbers behind it, for download

    @classmethod
    def of_text(cls, shown: pd.DataFrame) -> "Table":
        return cls(shown, shown)


def summary_table(comparison: Comparison) -> Table:
    words, rows = comparison.scenario.model.words, []
    for label, means in sorted(comparison.means.items(), key=lambda entry: -entry[1].mean()):
        gain, share = comparison.gain_over_random(label), comparison.gain_share(label)
        own = comparison.gain(label)
        margin = f" ± {share.margin:.2f}" if share and share.margin > 1e-12 else ""
        rows.append(
            {
                "Policy": label,
                f"Mean reward per {words.step}": with_interval(estimate(means)),
                "Final reward": with_interval(estimate(final_reward(comparison.outcomes[label]))),
                **(
                    {f"Gain over no {words.actions}": with_interval(own, signed=True)}
                    if own
                    else {}
                ),
                "Gain over Random": with_interval(gain, signed=True) if gain else "",
                "Gain share": number(share.mean, 2) + margin if share else "",
            }
        )
    return Table(pd.DataFrame(rows), comparison.summary())


SUMMARY_KEY = (
    "Final reward is the mean over the last tenth of the run. Gain share is 0 for Random and 1 for "
    "OPT; it needs both."
)


def left_out_table(comparison: Comparison, label: str) -> Table:
    words, data = comparison.scenario.model.words, coverage.left_out(comparison, label)
    spread = zip(data["p10_visits"], data["p90_visits"], strict=True)
    shown = {
        "Category": data["category"],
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
    return Table(pd.DataFrame(shown), data)
