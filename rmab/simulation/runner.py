"""Running one policy over all of a scenario's trials."""

import os
from collections.abc import Generator, Iterator
from contextlib import closing

from rmab.model.scenario import PolicyChoice, Scenario
from rmab.policies import resolve
from rmab.simulation import sizing
from rmab.simulation.crew import Crew
from rmab.simulation.index_trace import IndexTrace
from rmab.simulation.loop import create_policy, play
from rmab.simulation.outcome import Outcome, Tally
from rmab.simulation.truth import Truth
from rmab.simulation.world import World


class Run:
    """`workers=None` uses every core that memory allows. The outcome is the same either way."""

    def __init__(self, scenario: Scenario, choice: PolicyChoice, workers: int | None = 1) -> None:
        self._choice = choice
        self._truth = Truth(scenario)
        self._blocks = sizing.blocks(scenario)
        affordable = sizing.affordable_workers(scenario, choice)
        wanted = workers or os.cpu_count() or 1
        self._crew = Crew(max(1, min(wanted, len(self._blocks), affordable)))
        self.outcome = Outcome(scenario, self._truth.groups.names, self._crew)

    def progress(self) -> Generator[float]:
        """Fill in `outcome`, yielding the share done. Closing the generator cancels the run."""
        blocks = [self._block(number, trials) for number, trials in enumerate(self._blocks)]
        with closing(self._crew.work(blocks)) as ticks:
            for _ in ticks:
                yield int(self.outcome.steps_done.sum()) / self.outcome.rewards.size
        self.outcome.complete = True

    def _block(self, number: int, trials: slice) -> Iterator[None]:
        world = World(self._truth, number, trials.stop - trials.start)
        policy = create_policy(*resolve(self._choice), world)
        tally = Tally(self.outcome, world, trials, self._crew)
        trace = None
        if policy.learns and number == 0:
            trace = self.outcome.trace = IndexTrace(world)
        for step in play(world, policy):
            tally.add(step)
            if trace:
                trace.record(world, policy, step.categories)
            yield
        tally.finish()


def run_policy(scenario: Scenario, choice: PolicyChoice, workers: int | None = 1) -> Outcome:
    run = Run(scenario, choice, workers)
    for _ in run.progress():
        pass
    return run.outcome


def run_key(scenario: Scenario, choice: PolicyChoice) -> str:
    """Equal for runs with equal outcomes, whatever their labels and the other policies."""
    _, options = resolve(choice)
    return f"{scenario.world_key} {choice.name} {options.model_dump_json()}"
