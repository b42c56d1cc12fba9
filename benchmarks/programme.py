"""A programme file: how long a week's list takes, and whether its advice comes true."""

import io
import shutil
import tempfile
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

import rmab
from benchmarks import worlds
from benchmarks.measuring import best_seconds, in_parallel, row
from benchmarks.simulated_records import STATES, randomly_visited
from rmab.budgets.scaling import scaled
from rmab.effects.effect import Effect, measure_effect
from rmab.effects.evidence import assess
from rmab.fitting.task import fit_assessed
from rmab.programme import storage
from rmab.programme.programme import Programme
from rmab.programme.progress import Observed, wait_for_lots
from rmab.programme.proposal import Forecast, can_forecast, forecast_scenario
from rmab.programme.recall import design_of, recall, share_made
from rmab.simulation.runner import run_policy

T = TypeVar("T")

_PEOPLE, _WEEKS, _ROUNDS = 50_000, 80, 7
_PROGRAMMES, _AHEAD = 12, 26


def _plan(records: Any, **keywords: Any) -> pd.DataFrame:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return rmab.plan(records, **keywords)


def _with_a_list_every_week(programme: Programme) -> Programme:
    """Stand in for earlier lists by the visits that were made, as real ones would take minutes."""
    [last], visits, lists = programme.lists, programme.ledger.visits, []
    for period in range(last.period):
        person = visits.person[visits.period == period][: len(last.picks)]
        picks = last.picks_with("person", person)
        lists.append(replace(last, period=period, picks=picks))
    return replace(programme, lists=tuple(lists))


def speed_rows() -> Iterator[str]:
    table = pd.read_csv(io.BytesIO(randomly_visited(_PEOPLE, _WEEKS)))
    week, rules = table["week"] - table["week"].min(), {"budget": _PEOPLE // 5, "order": STATES}
    table.loc[week == _WEEKS - 1, "visited"] = 0
    table.loc[(week == _WEEKS - 1) & (table["id"] % 500 == 0), "id"] += _PEOPLE  # newcomers
    with tempfile.TemporaryDirectory() as name:
        whole, short, kept, copy = (Path(name) / each for each in ("a.csv", "b.csv", "c", "d"))
        table.to_csv(whole, index=False)
        table[week >= _WEEKS - 4].to_csv(short, index=False)
        _plan(table[week < _WEEKS - 1], programme=kept, **rules)
        stored = storage.load(kept)
        assert stored
        storage.save(kept, _with_a_list_every_week(stored.programme), stored.revision)

        def from_programme(export: Path) -> None:
            assert len(_plan(export, programme=shutil.copy(kept, copy))) == _PEOPLE // 5

        works: dict[str, Callable[[], object]] = {
            "csv": partial(_plan, whole, random_share=0.1, **rules),
            "the last four weeks": partial(from_programme, short),
            "the whole history": partial(from_programme, whole),
        }
        times, size = best_seconds(works, _ROUNDS), kept.stat().st_size / 1e6
    for export in list(works)[1:]:
        title, remark = f"50,000 × 80, with an export of {export}", f" ({times[export]:.1f} s)"
        yield row(title, times[export] / times["csv"], "{:.2f} × the CSV alone", None, 1.5, remark)
    yield row("the programme file", size, "{:.0f} MB")


@dataclass
class _Clinic:
    """A simulated programme that follows its lists, on exports of four weeks."""

    world: worlds.Programme
    file: Path

    def follow(self, weeks: int, **rules: Any) -> list[int]:
        """Return how many were engaged after each week."""
        engaged, everyone = [], np.arange(self.world.size)
        for _ in range(weeks):
            listed = self.listed(**rules)
            people = listed["id"].to_numpy(int)
            drawn = people[listed["by_lot"] == "yes"]
            self.world.advance(np.isin(everyone, people), np.isin(everyone, drawn))
            engaged.append(int((self.world.reading > 0).sum()))
        return engaged

    def listed(self, **rules: Any) -> pd.DataFrame:
        records = self.world.records().drop(columns=["listed", "drawn"])
        recent = records["week"] > len(self.world.weeks) - 3 if self.file.exists() else slice(None)
        return _plan(records[recent], programme=self.file, policy="pooled", **rules)

    def programme(self) -> Programme:
        self.listed()
        stored = storage.load(self.file)
        assert stored
        return stored.programme


def _forecast_and_truth(clinic: _Clinic) -> tuple[float, float, float, float] | None:
    clinic.follow(4, budget=120, rest=1, spend_all=False)
    programme = clinic.programme()
    programme = replace(programme, past=replace(programme.past, randomised=True))
    history = recall(programme).history
    fit, observed = (
        fit_assessed(
            assess(history, design_of(programme, history)), None, reach=share_made(programme)
        ),
        Observed.of(history),
    )
    scenario = forecast_scenario(fit, programme, observed, _AHEAD)
    found = can_forecast(scenario) and Forecast.of(
        scenario, 120, observed.share_read, scaled(run_policy)
    )
    if not (found and found.is_clear):
        return None
    expected = found.outcome(120)
    return expected.mean, expected.margin, observed.level, float(np.mean(clinic.follow(_AHEAD)))


def _effect_so_far(clinic: _Clinic) -> tuple[Effect, Programme]:
    programme = clinic.programme()
    history = recall(programme).history
    return measure_effect(assess(history, design_of(programme, history))), programme


def _wait_and_result(clinic: _Clinic) -> tuple[int, bool, float]:
    clinic.follow(1, budget=120, rest=1)
    wait = wait_for_lots(*_effect_so_far(clinic))
    assert wait
    clinic.follow(wait.periods)
    found = _effect_so_far(clinic)[0]
    return wait.periods, "helps" in (found.result, *found.results), found.overall.reward.mean


def _in_a_clinic(
    work: Callable[[_Clinic], T], behaviour: worlds.Behaviour, weeks: int, seed: int
) -> T:
    with tempfile.TemporaryDirectory() as folder:
        return work(_Clinic(worlds.after_lots(behaviour, seed, 600, weeks), Path(folder) / "file"))


def wait_rows() -> Iterator[str]:
    weak = worlds.Behaviour(strength=0.55)
    behaviours = {
        "a gain of about the size named": weak,
        "the same, with 30% of visits missed": replace(weak, failures=0.3),
        "visits work late": worlds.WORLDS["late"],
        "placebo": worlds.Behaviour(strength=0),
    }
    for name, behaviour in behaviours.items():
        found = in_parallel(partial(_in_a_clinic, _wait_and_result, behaviour, 6), range(40))
        waits, shown, gains = np.transpose(found)
        remark = f" ({waits.min():.0f} to {waits.max():.0f} weeks; gain {gains.mean():.2f})"
        yield row(f"{name}: shown after the wait", shown.mean(), "{:.0%} of 40", remark=remark)


def forecast_rows() -> Iterator[str]:
    for world in ("plain", "gaps", "missed", "rolling", "habit"):
        work = partial(_in_a_clinic, _forecast_and_truth, worlds.WORLDS[world], 20)
        given = [each for each in in_parallel(work, range(_PROGRAMMES)) if each]
        forecast, margin, today, truth = np.reshape(given, (-1, 4)).T
        held = f"{(abs(forecast - truth) <= margin).sum()} of the {len(given)} given held the truth"
        if given:
            held += f" ({forecast.mean():.0f} ± {margin.mean():.0f} against {truth.mean():.0f})"
            errors = (np.abs(each - truth).mean() for each in (forecast, today))
            held += "; off by {:.0f}, and today's count by {:.0f}".format(*errors)
        yield f"| {world}: the forecast, in {_PROGRAMMES} programmes | {held} | |"
