"""Running one policy over all of a scenario's trials."""

from collections.abc import Generator, Iterator
from contextlib import closing

from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import REVISIONS, resolve
from rmab.simulation import sizing
from rmab.simulation.index_trace import ClockTrace, IndexTrace
from rmab.simulation.loop import play
from rmab.simulation.outcome import Outcome, Tally
from rmab.simulation.truth import RefitTruth, Truth
from rmab.simulation.warm_starts import warmed_policy
from rmab.simulation.workers import Workers, usable_cores
from rmab.simulation.world import World


class Run:
    """One policy's trials, with one outcome for any `workers`. None is all that memory allows."""

    def __init__(self, scenario: Scenario, choice: PolicyChoice, workers: int | None = 1) -> None:
        self._choice = choice
        blocks = sizing.blocks(scenario, scenario.trials)
        refit_blocks = sizing.blocks(scenario, scenario.refits)
        affordable = sizing.affordable_workers(scenario, choice)
        wanted = workers or usable_cores()
        self._workers = Workers(max(1, min(wanted, len(blocks + refit_blocks), affordable)))
        self.outcome = Outcome(truth := Truth(scenario), self._workers)
        self._blocks = [(truth, self.outcome, trials) for trials in blocks]
        if refit_blocks:
            self.outcome.refits = refits = Outcome(doubt := RefitTruth(scenario), self._workers)
            self._blocks += [(doubt, refits, trials) for trials in refit_blocks]

    def progress(self) -> Generator[float]:
        """Fill in `outcome`, yielding the share done. Closing the generator cancels the run."""
        parts = [each for each in (self.outcome, self.outcome.refits) if each]
        steps = sum(each.rewards.size for each in parts)
        with closing(self._workers.run(self._share)) as ticks:
            for _ in ticks:
                yield sum(int(each.steps_done.sum()) for each in parts) / steps
        self.outcome.finish()

    def _share(self, worker: int) -> Iterator[None]:
        self.outcome.restart(worker)
        for number in range(worker, len(self._blocks), self._workers.count):
            yield from self._block(number, worker)

    def _block(self, number: int, worker: int) -> Iterator[None]:
        truth, outcome, trials = self._blocks[number]
        world = World(truth, number, trials.stop - trials.start, trials.start)
        tally = Tally(outcome, world, trials, worker)
        policy = yield from warmed_policy(self._choice, world)
        is_traced, trace, clock_trace = policy.learns and number == 0, None, None
        if is_traced and world.scenario.has_clock:
            clock_trace = self.outcome.clock_trace = ClockTrace(world)
        elif is_traced:
            trace = self.outcome.trace = IndexTrace(world)
        for step in play(world, policy):
            tally.add(step)
            if trace:
                trace.record(world, policy, step.categories)
            if clock_trace:
                clock_trace.record(world, policy)
            yield
        tally.finish()


def run_policy(scenario: Scenario, choice: PolicyChoice, workers: int | None = 1) -> Outcome:
    run = Run(scenario, choice, workers)
    for _ in run.progress():
        pass
    return run.outcome


def run_key(scenario: Scenario, choice: PolicyChoice) -> str:
    """A key that is equal for runs with equal outcomes, whatever their labels."""
    _, options = resolve(choice)
    return (
        f"{scenario.world_key} {choice.name} {options.model_dump_json()} {REVISIONS[choice.name]}"
    )
