"""Compare: which policy does best in this scenario?"""

from rmab.comparison.text import description, findings
from rmab.comparison.text.doubt import intervals_note
from rmab.ui import compare, show
from rmab.ui.frame import page
from rmab.ui.live import fits_a_page

with page("Compare") as (scenario, live):
    if fits_a_page([scenario], "rmab run scenario.json"):
        comparison = live.comparison(scenario).by(scenario.measure)
        finished = comparison.complete
        if finished:
            show.finding(findings.finding(comparison))
        else:
            live.progress_bar()
        show.caption(
            description.setting(scenario),
            *description.clock_notes(scenario),
            intervals_note(scenario),
        )
        bound = live.ceiling(scenario) if scenario.measure == "reward" else None
        compare.curves(comparison, bound, live.opening and not finished)
        compare.exploration_fix(scenario)
        if finished:
            compare.what_more_could_give(comparison, live)
            compare.details(comparison, bound, live)
    else:
        compare.exploration_fix(scenario)
