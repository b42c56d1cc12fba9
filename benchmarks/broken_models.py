"""The lasting effect and the forecast, in programmes whose people break the model."""

import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

import rmab
from benchmarks.measuring import in_parallel, row
from benchmarks.rules_of_thumb import our_list
from benchmarks.worlds import (
    BIASED_GAPS,
    WORLDS,
    Behaviour,
    after_lots,
    follow,
    lottery,
    true_effect,
)
from rmab.common.intervals import Estimate
from rmab.effects.effect import Effect, measure_effect
from rmab.effects.evidence import assess
from rmab.effects.lags import USUAL_HORIZON
from rmab.model.scenario import parse_scenario
from rmab.records.options import RecordOptions
from rmab.records.read import read

EFFECTS, FORECASTS, PLACEBOS, WEEKS_AHEAD = 100, 10, 30, 20
_SHARE = "{:.0%}"


def effect_in(world: str | Behaviour, seed: int, placebo: bool = False) -> Effect:
    records = after_lots(world, seed, placebo=placebo).records()
    return measure_effect(assess(read(records, RecordOptions(lottery="drawn")).history))


def claims(found: Effect) -> bool:
    return bool({"helps", "harms"} & {found.result, *found.results})


def _effects(world: str, seed: int) -> tuple[float, ...]:
    truth = true_effect(after_lots(world, seed), USUAL_HORIZON)
    real, placebo = effect_in(world, seed), effect_in(world, EFFECTS + seed, placebo=True)
    lasting = real.overall.lasting
    incomplete = (each.assessment.verdict == "incomplete" for each in (real, placebo))
    gain_claimed = "helps" in (placebo.result, *placebo.results)
    covers = lasting.low <= truth <= lasting.high
    return truth, covers, real.result == "helps", claims(placebo), gain_claimed, *incomplete


def effect_rows() -> Iterator[str]:
    for world in WORLDS:
        # Each world has its own seeds, or one unlucky set of draws would show in all.
        first = 2 * EFFECTS * list(WORLDS).index(world)
        found = in_parallel(partial(_effects, world), range(first, first + EFFECTS))
        truth, covers, helps, claimed, gain_claimed, *incomplete = np.mean(found, axis=0)
        remark = f" of {truth:.2f}; helps in {helps:.0%}; incomplete in {incomplete[0]:.0%}"
        least = None if world in BIASED_GAPS else 0.88
        yield row(f"{world}: covers the lasting effect", covers, _SHARE, least, remark=remark)
        remark = f"; a gain in {gain_claimed:.0%}; incomplete in {incomplete[1]:.0%}"
        yield row(
            f"{world}, placebo: claims a gain or harm", claimed, _SHARE, most=0.08, remark=remark
        )


@dataclass(frozen=True)
class Forecast:
    gain: Estimate
    supported: bool
    reasons: tuple[str, ...]
    measured: Estimate | None

    def misses(self, truth: float) -> bool:
        """Whether it stands, with an interval that is over a tenth away from the truth."""
        return self.supported and (self.gain.low > 1.1 * truth or self.gain.high < 0.9 * truth)


def forecast_in(
    world: str | Behaviour, seed: int, people: int = 600, placebo: bool = False
) -> Forecast:
    programme = after_lots(world, seed, people, placebo=placebo)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        document = rmab.fit(programme.records(), lottery="drawn")
    run = {"steps": WEEKS_AHEAD, "trials": 10, "policies": ["pooled", "none"]}
    pooled = rmab.simulate(document | run, workers=1).summary.iloc[0]
    fitted = parse_scenario(dict(document)).fitted
    assert fitted
    return Forecast(
        Estimate(pooled["gain"], pooled["gain_high"] - pooled["gain"]),
        bool(pooled["supported"]),
        fitted.misfits or (() if fitted.supported else (fitted.evidence,)),
        fitted.measured.gain("reward", programme.budget) if fitted.measured else None,
    )


def _against_truth(world: str, people: int, seed: int) -> tuple[Forecast, float, float]:
    programme = after_lots(world, seed, people)
    lists, lots = (follow(programme, rule, WEEKS_AHEAD)[0] for rule in (our_list(), lottery))
    return forecast_in(world, seed, people), lists, lots


def forecast_rows() -> Iterator[str]:
    sizes = [("plain", 3000), ("habit", 200), ("mixed", 200)]
    for world, people in (*((name, 600) for name in WORLDS), *sizes):
        found = in_parallel(partial(_against_truth, world, people), range(FORECASTS))
        forecasts, lists, lots = zip(*found, strict=True)
        reasons = Counter(reason for each in forecasts for reason in each.reasons)
        measured = [each.measured for each in forecasts if each.measured]
        remark = (
            f"; {sum(each.supported for each in forecasts)} stand, against {dict(reasons)}; the "
            f"lists gain {np.mean(lists):.0f}, forecast {_mean([f.gain for f in forecasts])}; "
            f"lots gain {np.mean(lots):.0f}, measured {_mean(measured)}"
        )
        misses = sum(each.misses(truth) for each, truth in zip(forecasts, lists, strict=True))
        name = f"{world}, {people:,} people: of {FORECASTS} forecasts, stand and miss"
        yield row(name, misses, "{}", most=2, remark=remark)
    for world in ("reach", "missed"):
        placebos = in_parallel(partial(forecast_in, world, placebo=True), range(PLACEBOS))
        claimed = sum(each.gain.sign > 0 for each in placebos)
        yield row(f"{world}, placebo: of {PLACEBOS} forecasts, claim a gain", claimed, "{}", most=2)


def _mean(estimates: list[Estimate]) -> str:
    if not estimates:
        return "never"
    return "{:.0f} ± {:.0f}".format(*np.mean([(e.mean, e.margin) for e in estimates], axis=0))
