"""Lists from states that are a period old, judged by the states that came true."""

import numpy as np
import pytest

import rmab
from benchmarks.simulated_records import STATES, as_csv
from rmab.planning.options import ListOptions
from rmab.planning.scores import learned_indices
from rmab.planning.text.list_notes import list_notes
from rmab.planning.text.visit_list import handout_of
from rmab.planning.visit_list import visit_list
from rmab.records.example import random_visits
from rmab.simulation.truth import Truth
from tests.helpers import scenario
from tests.records.samples import history, log

PEOPLE, BUDGET = 3000, 300


def planned(found, learner="pooled", budget=BUDGET):
    return visit_list(found, learned_indices(found, learner, 0), ListOptions(budget=budget))


def test_an_old_state_is_carried_forward_and_the_loss_is_foretold():
    world = scenario(arms=PEOPLE, budget=PEOPLE // 5, steps=40)
    states, visits = random_visits(world)
    visits[-1] = 0
    worth = Truth(world).opt_scores[np.repeat(range(3), world.sizes), states[-1]]
    fresh, old = (
        planned(history(as_csv(states[:end], visits[:end]), order=STATES)) for end in (40, 39)
    )
    visits[38] = 0
    as_if_fresh = planned(history(as_csv(states[:39], visits[:39]), order=STATES))
    ids = old.history.people.ids.astype(int)
    best, carried, naive = (
        worth[ids[chosen]] for chosen in (fresh.chosen, old.chosen, as_if_fresh.chosen)
    )
    assert carried.mean() > naive.mean()
    error = carried.std() / carried.mean() / np.sqrt(BUDGET)
    assert 1 + old.gain_if_fresh == pytest.approx(best.mean() / carried.mean(), rel=4 * error)
    assert any(note.warning and "% more good" in note.text for note in list_notes(old))
    assert not any("old" in note.text for note in list_notes(fresh))


@pytest.mark.parametrize("learner", ["pooled", "wiql"])
def test_what_was_done_since_decides_where_someone_is(learner):
    """A visit lifts for one week. So of two who were low, the one just visited is high by now."""
    rng, rows = np.random.default_rng(0), []
    for person in range(60):
        visits = [*rng.integers(2, size=11), person % 2]
        rows += [
            f"{person},{w},{'high' if w and visits[w - 1] else 'low'},{v}"
            for w, v in enumerate(visits)
        ]
    found = planned(history(log(*rows), order=("low", "high")), learner, budget=10)
    visited = found.history.people.ids.astype(int) % 2
    np.testing.assert_allclose(found.valuation.chances[:, 1], visited, atol=0.02)
    assert handout_of(found).table["reason"].str.endswith("(state from 1 week before)").all()
    if learner == "pooled":  # a visit is worth the same in either state
        assert "little more good" in list_notes(found)[-1].text


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_exit_state_sets_the_drop_out(tmp_path):
    rows = [f"{p},1,low,no\n{p},2,{'dead' if p < 10 else 'low'},no" for p in range(40)]
    rows += [f"{p},1,high,yes\n{p},2,high,no" for p in range(40, 60)]
    (file := tmp_path / "log.csv").write_text(log(*rows))
    fitted = rmab.fit(file, order=["low", "high"], exit=["dead"], types=1)
    assert (fitted["dropout"], fitted["arms"]) == ({"low": 0.25, "high": 0}, 50)
