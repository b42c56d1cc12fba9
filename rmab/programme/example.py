"""A simulated programme with several weeks of lists behind it, and this week's export."""

from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.effects.options import Design
from rmab.model.scenario import parse_scenario
from rmab.planning.options import StandingRules
from rmab.planning.task import make_list
from rmab.planning.text.visit_list import handout_of
from rmab.programme.exports import read_export, start, take_in
from rmab.programme.issuing import issue
from rmab.programme.programme import USUAL_LOT_SHARE, Programme
from rmab.programme.recall import recall
from rmab.records.example import FIRST_MONDAY, PERCENTAGES, WORKERS
from rmab.records.options import RecordOptions
from rmab.records.read import read
from rmab.simulation.truth import Truth
from rmab.simulation.world import World

NAME = "The example (simulated data)"
_PEOPLE, _VILLAGES = 400, 24
_WEEKS_BY_LOT, _WEEKS_OF_LISTS, _WEEKS_EXPORTED = 24, 6, 4
_UNREACHABLE, _AWAY = 0.04, 0.04  # shares: of the people, and of the others' visits
_RULES = StandingRules(budget=60, rest=1, per_worker=9, random_share=USUAL_LOT_SHARE)
_READING = RecordOptions(keep=("phone", "village"), worker="worker", visit_first=False)


class _Mothers:
    """Simulated mothers, with a log of their listening and visits."""

    def __init__(self, seed: int) -> None:
        scenario = parse_scenario(
            {"domain": "maternal", "arms": _PEOPLE, "budget": 0, "seed": seed}
        )
        self._world = World(Truth(scenario), block=0, trials=1)
        self.rng = np.random.default_rng(seed)
        self._reachable, self._weeks = self.rng.random(_PEOPLE) > _UNREACHABLE, list[pd.DataFrame]()
        self._call()

    @property
    def today(self) -> date:
        return date.fromisoformat(str(FIRST_MONDAY)) + timedelta(weeks=self._world.steps_done)

    def _call(self) -> None:
        everyone = np.arange(_PEOPLE)
        columns = {
            "simulated_id": [f"S{at + 1:03}" for at in everyone],
            "date": str(self.today),
            "listened_percent": self.rng.integers(*PERCENTAGES[self._world.states[0]].T),
            "visited": "no",
            "phone": [f"000 {at + 1:04}" for at in everyone],
            "village": [f"Village {1 + at % _VILLAGES:02}" for at in everyone],
            "worker": [f"Worker {1 + at % WORKERS}" for at in everyone],
        }
        self._weeks.append(pd.DataFrame(columns))

    def visit(self, people: Array) -> None:
        made = np.isin(np.arange(_PEOPLE), people) & self._reachable
        made &= self.rng.random(_PEOPLE) > _AWAY
        self._weeks[-1]["visited"] = np.where(made, "yes", "no")
        self._world.advance(made[None].astype(np.int8))
        self._call()

    def export(self, weeks: int) -> bytes:
        return pd.concat(self._weeks[-weeks:]).to_csv(index=False).encode()


@cache
def example_programme(seed: int = 0) -> tuple[Programme, bytes]:
    mothers = _Mothers(seed)
    for _ in range(_WEEKS_BY_LOT):
        mothers.visit(mothers.rng.permutation(_PEOPLE)[: _RULES.budget])
    export = read(mothers.export(_WEEKS_BY_LOT + 1), _READING)
    programme = replace(start(NAME, export), rules=_RULES, past=Design(randomised=True))
    for week in range(_WEEKS_OF_LISTS):
        if week:
            latest = mothers.export(_WEEKS_EXPORTED)
            export = read_export(programme, latest, programme.answers.reading)
            programme = take_in(programme, export)[0]
        # One learner, as the blend of two would keep a newcomer waiting.
        found = make_list(recall(programme, export), replace(_RULES, policy="pooled"))
        programme = issue(programme, found, handout_of(found), mothers.today)
        mothers.visit(found.chosen)
    return replace(programme, workers=WORKERS), mothers.export(_WEEKS_EXPORTED)
