"""A model fitted to a programme's records: its table, its warnings and its scenario."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.common.phrases import counted
from rmab.fitting import estimation, sighted
from rmab.fitting.estimation import Counts, filled_in
from rmab.fitting.rates import rates_table, type_names
from rmab.model.domain import Model, Payoff
from rmab.model.fitted import Evidence, Fitted, packed
from rmab.model.limits import MAX_ARMS
from rmab.model.rounding import largest_remainder
from rmab.model.scenario import USUAL_STEPS, Scenario, parse_scenario
from rmab.model.validation import checked
from rmab.policies import USUAL_POLICIES
from rmab.records.events import Moves
from rmab.records.history import History
from rmab.simulation.loading import checked_scenario, with_able_policies
from rmab.solvers.mixture import Types
from rmab.solvers.whittle import whittle_indices
from rmab.solvers.worths import intervention_worths

MAX_TYPES = 20
KEPT_REFITS = 24  # each costs one more trial in every run, and room in a link
_MANY_MOVES = 500_000  # from here on, a refit differs from the fit in the third decimal
_RESOLUTION = 100_000


@dataclass(frozen=True)
class Fit:
    history: History
    model: Model
    table: pd.DataFrame  # for the cohort and then each type: one row for each possible move
    converged: bool

    def scenario(
        self, budget: int | None = None, rest: int = 0, priority: bool = False
    ) -> Scenario:
        """Make a scenario of those still in the programme, in their latest states."""
        people, states = self.history.people, self.model.states
        budget = self.history.usual_budget if budget is None else budget
        present = people.present
        known = people.state[present & (people.state >= 0)]
        shares = (np.bincount(known, minlength=len(states)) / max(1, len(known))).round(6).tolist()
        arms, urgent = max(1, int(present.sum())), int((present & people.priority).sum())
        exits = self.history.exits
        leaving = (exits[:, 1] / np.maximum(exits.sum(axis=1), 1)).round(6)
        document = {
            "domain": self.model.document(),
            "arms": arms,
            "budget": min(arms * max(self.model.payoff.costs), budget),
            "rest_steps": rest,
            "observed": "on_contact" if self.history.on_contact else None,
            "priority_share": round(urgent / arms, 7) if priority else 0.0,
            "start": dict(zip(states, shares, strict=True)) if len(known) else None,
            "arrivals": min(self._arrivals, (MAX_ARMS - arms) // USUAL_STEPS),
            "dropout": dict(zip(states, leaving.tolist(), strict=True)) if leaving.any() else {},
        }
        usual = parse_scenario(document | {"policies": [*USUAL_POLICIES, "none"]})
        return checked_scenario(with_able_policies(usual))

    @property
    def _arrivals(self) -> int:
        """The newcomers in a period of the later half. Earlier, a first row may just end a gap."""
        if self.history.on_contact:  # there it is only a first contact
            return 0
        events = self.history.events
        since = max(1, events.span // 2)
        return round(int((events.first_period >= since).sum()) / max(1, events.span - since))


def fit_model(
    history: History,
    types: int | None = None,
    seed: int = 0,
    *,
    evidence: Evidence = "looks random",
    moves: Moves | None = None,
) -> Fit:
    """Fit a mixture of types to the given `moves`, or else to all."""
    used = history if moves is None else replace(history, moves=moves)
    if not len(used.moves.person):
        raise InputError(
            f"Nobody has a state in two {history.words.steps} in a row, so there is no move to "
            "learn from. Check the id and time columns, or group dates by a longer period.",
            "period",
        )
    counts, rng = Counts.of(used), np.random.default_rng(seed)
    _check_types(types, counts.people)
    cohort = estimation.fit_types(counts, 1, rng).stats
    fitted = estimation.fit_types(counts, types or estimation.choose_types(counts, rng), rng)
    stats = fitted.stats[_most_responsive_first(counts.types(fitted.stats), history.payoff)]
    refits = counts.types(estimation.refit_types(counts, cohort, rng))
    tables = [rates_table(history, counts.types(cohort), refits)]
    if len(stats) > 1:
        refits = counts.types(estimation.refit_types(counts, stats, rng))
        tables.append(rates_table(history, counts.types(stats), refits))
    source = _source(evidence, counts.people, len(used.moves.person), (used.moves.action > 0).sum())
    model = _model(history, counts.types(stats), refits, source)
    return Fit(history, model, pd.concat(tables, ignore_index=True), fitted.converged)


def fit_on_contact(history: History, types: int | None = None, seed: int = 0) -> Fit:
    """Fit a mixture of types to records that show a state only at a contact."""
    if (pairs := sighted.count_pairs(history)) < sighted.FEWEST_PAIRS:
        raise InputError(
            f"Someone's state was seen again only {counted(pairs, 'time')}, which is too little to "
            "learn from. Contact some people again, and add those records."
        )
    rng = np.random.default_rng(seed)
    sightings = sighted.SightingCounts.of(history, rng)
    _check_types(types, sightings.people)
    fit = (
        sighted.fit_sighted(sightings, types, rng)
        if types
        else sighted.choose_sighted(sightings, rng)
    )
    fit = replace(fit, logits=fit.logits[_most_responsive_first(fit.types, history.payoff)])
    found, refits = fit.types, sighted.refit_sighted(fit, estimation.RESAMPLES, rng)
    tables = [rates_table(history, found.together(), refits.together())]
    if len(found.members) > 1:
        tables.append(rates_table(history, found, refits))
    people = len(history.people.ids)
    source = _source("incomplete", people, people * history.span, len(history.events.visits.keys))
    model = _model(history, found, refits, source | {"on_contact": True})
    return Fit(history, model, pd.concat(tables, ignore_index=True), fit.converged)


def _check_types(types: int | None, people: int) -> None:
    if types is not None and not 1 <= types <= min(MAX_TYPES, people):
        raise InputError(f"must be from 1 to {min(MAX_TYPES, people)}.", "types")


def _most_responsive_first(types: Types, payoff: Payoff) -> Array:
    indices = _indices(filled_in(types, payoff).swapaxes(1, 2), payoff)
    return np.argsort(-indices.max(axis=1), kind="stable")


def _indices(rates: Array, payoff: Payoff) -> Array:
    rewards = payoff.expected(rates)
    if payoff.several:
        return payoff.best_prices(intervention_worths(rates, rewards, payoff.costs).worths)
    return whittle_indices(rates, rewards).crossings


def _source(evidence: Evidence, people: int, moves: int, visits: int) -> dict[str, Any]:
    """The keys of `Fitted` that describe the records."""
    return {
        "evidence": evidence,
        "people": people,
        "periods": round(moves / people),
        "visited_share": round(float(visits / moves), 4),
    }


def _model(history: History, types: Types, refits: Types, source: dict[str, Any]) -> Model:
    payoff = history.payoff
    each = [
        replace(refits, members=refits.members[at], moves=refits.moves[at])
        for at in range(KEPT_REFITS)
    ]
    shares = np.array([refit.weights for refit in each])
    rates = np.array([filled_in(refit, payoff).swapaxes(1, 2) for refit in each])
    is_sharp = round(types.moves.sum()) >= _MANY_MOVES or payoff.ordered
    fitted = checked(
        Fitted, source | {"refits": packed(shares, rates, 10_000 if is_sharp else 1_000)}
    )
    return Model(
        "Your programme",
        history.states,
        payoff,
        tuple(type_names(types)),
        types.weights.round(5),
        _rounded(filled_in(types, payoff).swapaxes(1, 2)),
        history.words,
        fitted,
    )


def _rounded(rates: Array) -> Array:
    """Round to five decimals that still sum to 1, which keeps the file and the link short."""
    rows = [largest_remainder(row, _RESOLUTION) for row in rates.reshape(-1, rates.shape[-1])]
    return np.asarray(np.reshape(rows, rates.shape) / _RESOLUTION)
