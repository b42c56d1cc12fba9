"""How often chosen visits are detected, an effect is claimed, and its interval covers the truth."""

import warnings
from collections.abc import Iterator
from itertools import product

import numpy as np

from benchmarks import known_programmes as known
from benchmarks.measuring import row
from benchmarks.simulated_records import STATES
from rmab.effects.effect import Effect, measure_effect
from rmab.effects.evidence import assess
from rmab.effects.options import Design
from rmab.records.options import RecordOptions
from rmab.records.read import read

PROGRAMMES = 200
FOLLOWING_LISTS = 50  # each of these learns afresh every week
_SHARE = "{:.1%}"


def _measured(
    rule: known.Rule, works: bool, told: str = "", people: int = 400, count: int = PROGRAMMES
) -> list[tuple[known.Programme, Effect]]:
    found, design = [], Design(randomised=told == "randomised")
    for seed in range(count):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that the first list is a lottery
            programme = known.run(rule, works, seed, people)
        history = programme.history("by_lot" if told == "lottery" else None)
        found.append((programme, measure_effect(assess(history, design))))
    return found


def _claims(name: str, found: list[tuple[known.Programme, Effect]]) -> str:
    share = np.mean(["helps" in (effect.result, *effect.results) for _, effect in found])
    return row(f"no effect, {name}: says that visits help", float(share), _SHARE, most=0.08)


def _coverage(name: str, found: list[tuple[known.Programme, Effect]]) -> Iterator[str]:
    for title, state in (("all", None), ("P", 1)):
        covered, margins, helps = [], [], []
        for programme, effect in found:
            reward = (effect.overall if state is None else effect.by_state[state]).reward
            helps.append((effect.result if state is None else effect.results[state]) == "helps")
            if not np.isnan(reward.margin):
                truth = programme.true_effect(effect.assessment, state)
                covered.append(reward.low <= truth <= reward.high)
                margins.append(reward.margin)
        remark = f" of {len(covered)}; ± {np.median(margins):.2f}; helps in {np.mean(helps):.0%}"
        share = float(np.mean(covered))
        yield row(f"{name}: covers the effect in {title}", share, _SHARE, 0.9, remark=remark)


def rows() -> Iterator[str]:
    for name, rule, least, most in (
        ("workers favour the keen", known.favour_the_keen, 0.95, None),
        ("workers visit those who slipped", known.just_slipped, 0.95, None),
        ("a true lottery", known.lottery, None, 0.08),
    ):
        found = _measured(rule, works=False)
        share = np.mean([effect.assessment.verdict == "chosen" for _, effect in found])
        yield row(f"no effect, {name}: called chosen", float(share), _SHARE, least, most)
        yield _claims(name, found)
    yield _claims("the keen and some lots", _measured(known.keen_and_lots, False, "lottery"))
    for people in (400, 20):
        for name, rule in (("a lottery", known.lottery), ("a trial", known.whole_people)):
            yield _claims(f"{name} of {people}", _measured(rule, False, "randomised", people))
    for people in (400, 50, 20):
        found = _measured(known.lottery, True, "randomised", people)
        yield from _coverage(f"a lottery of {people}", found)
    yield from _coverage("the keen and some lots", _measured(known.keen_and_lots, True, "lottery"))
    yield from _our_list()
    yield from _priority_group()
    yield from _trials()


def _priority_group() -> Iterator[str]:
    for name, rule, least, most in (
        ("a true lottery", known.lottery, None, 0.08),
        ("workers favour the keen", known.favour_the_keen, 0.95, None),
        ("workers visit those who slipped", known.just_slipped, 0.95, None),
    ):
        tables = (known.with_priority(known.run(rule, False, seed)) for seed in range(PROGRAMMES))
        histories = (read(table, RecordOptions(order=STATES)).history for table in tables)
        share = float(np.mean([assess(each).verdict == "chosen" for each in histories]))
        yield row(f"a priority group, and {name}: called chosen", share, _SHARE, least, most)


def _trials() -> Iterator[str]:
    for effect, baseline, visit_first in product((0.3, 0.0), (False, True), (True, False)):
        tables = (known.trial(seed, effect, baseline) for seed in range(PROGRAMMES))
        histories = (read(each, RecordOptions(visit_first=visit_first)).history for each in tables)
        effects = (measure_effect(assess(each, Design(randomised=True))) for each in histories)
        found = [each.overall.reward for each in effects]
        share = float(np.mean([each.low <= effect <= each.high for each in found]))
        name = (
            f"a trial with {'a' if baseline else 'no'} baseline, read "
            f"{'visit' if visit_first else 'state'} first: covers an effect of {effect}"
        )
        mean = np.mean([each.mean for each in found])
        yield row(name, share, _SHARE, 0.9, remark=f"; mean {mean:.3f}")


def _our_list() -> Iterator[str]:
    listed = known.our_list(random_share=0.25, rest=1)
    yield from _coverage("our list", _measured(listed, True, "lottery", count=FOLLOWING_LISTS))
    yield _claims("our list", _measured(listed, False, "lottery", count=FOLLOWING_LISTS))
