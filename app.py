"""Compare: which policy does best in this scenario?"""

from rmab.ui import compare
from rmab.ui.frame import page
from rmab.ui.live import fits_a_page

with page("Compare") as (scenario, live):
    if fits_a_page([scenario], "rmab run scenario.json"):
        comparison = live.comparison(scenario).by(scenario.measure)
        finished = comparison.complete
        compare.headline(comparison, live)
        bound = live.ceiling(scenario) if scenario.measure == "reward" else None
        compare.pictures(comparison, bound, live.opening and not finished)
        compare.exploration_fix(scenario)
        if finished:
            compare.what_more_could_give(comparison, live)
            compare.details(comparison, bound, live)
    else:
        compare.exploration_fix(scenario)
