"""Every public function. Bad input to any of them raises `InputError`."""

import logging
from collections.abc import Iterable
from functools import partial
from typing import Any

import pandas as pd

from rmab.api.notes import GatheredNotes
from rmab.api.result import Result
from rmab.budgets.sweep import at_budgets, summaries
from rmab.budgets.text.notes import scenario_notes
from rmab.common.errors import InputError
from rmab.common.phrases import quoted
from rmab.comparison.by_clock import exact_by_clock
from rmab.comparison.comparison import Source, gather
from rmab.comparison.exact import exact_table
from rmab.comparison.text.by_clock import clock_table_notes
from rmab.comparison.text.doubt import contradiction
from rmab.comparison.text.findings import fallback_notes, index_unit_note
from rmab.effects.options import EffectRequest
from rmab.fitting.options import FitRequest
from rmab.model.options import takes
from rmab.model.scenario import Scenario
from rmab.planning.options import PlanRequest
from rmab.policies import register
from rmab.policies.base import Policy
from rmab.programme import task
from rmab.simulation.loading import ScenarioSource, load_scenario
from rmab.simulation.runner import run_policy


class FittedScenario(dict[str, Any]):
    """What `fit` returns: a scenario's keys, with notes in `attrs` as the tables have them."""

    attrs: dict[str, list[str]]


def simulate(scenario: ScenarioSource, *, workers: int | None = None) -> Result:
    """Run every policy of a scenario.

    Parameters
    ----------
    scenario : dict or path
        The keys of a scenario file, or the path of one.
    workers : int, optional
        How many cores to use; by default all. It never changes the result.

    Examples
    --------
    >>> import rmab
    >>> result = rmab.simulate({"domain": "maternal", "arms": 100, "budget": 20})
    >>> result.summary.nlargest(2, "mean_reward")["policy"].tolist()
    ['opt', 'pooled']
    """
    return Result(gather(_loaded(scenario), _source(workers)))


def compare_budgets(
    scenario: ScenarioSource, budgets: Iterable[int], *, workers: int | None = None
) -> pd.DataFrame:
    """The table of `rmab budget`: the summary at each of several budgets.

    Parameters
    ----------
    scenario : dict or path
        The keys of a scenario file, or the path of one.
    budgets : list of int
        Visits in each step. At 0, a priority group is not visited either.
    workers : int, optional
        How many cores to use; by default all. It never changes the result.

    Examples
    --------
    >>> import rmab
    >>> scenario = {"domain": "maternal", "arms": 100, "budget": 20, "policies": ["opt"]}
    >>> table = rmab.compare_budgets(scenario, [0, 10, 20])
    >>> table["mean_reward"].is_monotonic_increasing
    True
    """
    if isinstance(budgets, str) or not isinstance(budgets, Iterable):
        raise InputError("must be a list of whole numbers, such as [500, 1000].", "budgets")
    loaded = _loaded(scenario)
    table = summaries(at_budgets(loaded, budgets), _source(workers))
    table.attrs["notes"] = [note.text for note in scenario_notes(loaded)]
    return table


def exact_indices(scenario: ScenarioSource, *, discount: float = 1.0) -> pd.DataFrame:
    """The Whittle index and Q difference of each category and state; NaN if not indexable.

    With `on_contact` or a `stay`, there is a row for each number of steps since a contact, or left.

    Parameters
    ----------
    scenario : dict or path
        The keys of a scenario file, or the path of one.
    discount : float
        From 0 to 1, where 1 means the average reward.

    Examples
    --------
    >>> import rmab
    >>> table = rmab.exact_indices({"domain": "circulant", "arms": 5, "budget": 1})
    >>> table["whittle"].tolist()[:4]
    [-0.5, 0.5, 1.0, -1.0]
    """
    if not (isinstance(discount, int | float) and 0 <= discount <= 1):
        raise InputError(f"must be a number from 0 to 1, but is {quoted(discount)}.", "discount")
    loaded = load_scenario(scenario)
    if loaded.has_clock:
        table = exact_by_clock(loaded, discount)
        table.attrs["notes"] = clock_table_notes(loaded, table, discount)
        return table
    model = loaded.model
    table = exact_table(model, discount)
    flags = table.drop_duplicates("category")[["indexable", "multichain"]].to_numpy().T
    notes = (*fallback_notes(model, *flags), index_unit_note(model))
    table.attrs["notes"] = list(filter(None, notes))
    return table


@takes(FitRequest)
def fit(request: FitRequest) -> FittedScenario:
    """Fit a model to a programme's records, and return a scenario that uses it.

    What had to be assumed is logged to "rmab", and the command's warnings are raised as warnings.
    With `lottery` or `randomised`, only the people in the draws are fitted. The command's
    sentences are in the dictionary's `attrs["notes"]`.

    Examples
    --------
    >>> import rmab
    >>> scenario = rmab.fit("examples/simulated_call_log.csv", types=2, randomised=True)
    >>> scenario["arms"], scenario["domain"]["states"]
    (400, ['L', 'P', 'S'])
    """
    with GatheredNotes() as notes:
        _, scenario = task.fit(request, notes)
    document = FittedScenario(scenario.document())
    document.attrs = {"notes": notes.lines}
    return document


@takes(EffectRequest)
def effect(request: EffectRequest) -> pd.DataFrame:
    """The table of `rmab effect`: what a visit added to the reward, by state.

    `effect` is for the next period, and `lasting` for all the periods followed. Where `evidence` is
    "chosen" or "incomplete", the figures are differences and not effects, and a warning is raised.
    With `costs`, each kind has its own rows, and the column `intervention` names it. The command's
    sentences are in `table.attrs["notes"]`.

    Examples
    --------
    >>> import rmab
    >>> table = rmab.effect("examples/simulated_call_log.csv", randomised=True)
    >>> table.loc[table["ci_low"] > 0, ["state", "evidence"]].to_numpy().tolist()
    [['P', 'by lot'], ['all', 'by lot']]
    """
    with GatheredNotes() as notes:
        table = task.effect(request, notes)
    table.attrs["notes"] = notes.lines
    return table


@takes(PlanRequest)
def plan(request: PlanRequest) -> pd.DataFrame:
    """The table of `rmab plan`: whom to visit next, best first.

    The command's sentences are in `table.attrs["notes"]`, and the ids of those whose phone or
    address needs checking in `table.attrs["rarely_reached"]`. With `programme`, that file
    remembers the rules, the history and the list, and later calls need only the export.

    Examples
    --------
    >>> import rmab
    >>> table = rmab.plan("examples/simulated_call_log.csv", 80, rest=1, random_share=0.1)
    >>> len(table), table["reason"][0]
    (80, 'Priority group')
    """
    with GatheredNotes() as notes:
        table = task.plan(request, notes)
    table.attrs["notes"] = notes.lines
    return table


def register_policy(name: str, policy: type[Policy]) -> None:
    """Let scenarios list a policy of your own, until Python exits.

    Parameters
    ----------
    name : str
        Its name in a scenario's `policies`. Using it again replaces the earlier policy. The names
        of most built-in policies are refused.
    policy : type
        A subclass of `rmab.Policy`.

    Examples
    --------
    >>> import rmab
    >>> class MiddleFirst(rmab.Policy):
    ...     def score(self, states):
    ...         return states == 1
    >>> rmab.register_policy("middle_first", MiddleFirst)
    >>> scenario = {"domain": "maternal", "arms": 100, "budget": 20}
    >>> result = rmab.simulate(scenario | {"policies": ["random", "middle_first"]})
    >>> result.summary.nlargest(1, "mean_reward")["policy"].tolist()
    ['middle_first']
    """
    register(name, policy)


def _loaded(source: ScenarioSource) -> Scenario:
    """Load a scenario. If its forecast does not stand, say so even where notes are not read."""
    scenario = load_scenario(source)
    if scenario.fitted and scenario.contradicted:
        logging.getLogger("rmab").warning(
            "%s", contradiction(scenario.fitted, scenario.model.words)
        )
    return scenario


def _source(workers: int | None) -> Source:
    if workers is not None and not (isinstance(workers, int) and workers >= 1):
        raise InputError(
            f"must be a whole number, at least 1, but is {quoted(workers)}.", "workers"
        )
    return partial(run_policy, workers=workers)
