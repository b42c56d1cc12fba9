"""Compare: which policy does best in this scenario?"""

from rmab.text import description, findings
from rmab.ui import compare, show
from rmab.ui.frame import page
from rmab.ui.live import fits_a_page

with page("Compare") as (scenario, live):
    compare.exploration_fix(scenario)
    if fits_a_page([scenario], "rmab run scenario.json"):
        comparison = live.comparison(scenario)
        finished = comparison.complete
        if finished:
            show.finding(findings.finding(comparison))
        else:
            live.progress_bar()
        show.caption(description.headline(scenario))
        compare.reward_curves(comparison, live.ceiling(scenario), live.opening and not finished)
        if finished:
            compare.summary(comparison)
            compare.one_policy(comparison, live)
    compare.background(scenario)
