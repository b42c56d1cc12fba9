import logging
import threading
from types import SimpleNamespace

from streamlit.logger import set_log_level

from rmab.common.errors import InputError
from rmab.jobs import cache, worker
from rmab.solvers.ceiling import Ceiling
from rmab.ui import live


def test_only_what_is_new_is_computed(visit, computed):
    tab = visit(policies=["opt", "wiql"])
    assert sorted(computed) == ["opt", "wiql"]
    tab.set("multiselect", "policies", ["OPT", "WIQL", "Greedy"])
    tab.set("segmented_control", "view", "cumulative").go("Indices").go("Share").go("Compare")
    visit(policies=[{"name": "wiql", "label": "Mine"}])
    assert computed[2:] == ["greedy"]


def test_a_run_too_long_for_a_page_shows_the_command(visit, computed):
    tab = visit(arms=2_300_000, steps=80, trials=30)
    assert "This would take about" in tab.text("info")
    assert tab.text("code") == "rmab run scenario.json"
    assert computed == []


def test_a_ceiling_that_ran_out_of_time_is_tried_once_for_each_visit(visit, monkeypatch):
    tries = []

    def late(scenario):
        tries.append(scenario)
        return Ceiling(None, "the solver ran out of time", timed_out=True)

    monkeypatch.setattr(live, "shown_ceiling", late)
    tab = visit(policies=["random"], outcome="reward")
    assert len(tries) == 1
    assert cache.CACHE.find(f"{tab.scenario.world_key} ceiling") is None
    tab.run()
    assert len(tries) == 2


def test_bad_input_found_in_a_run_is_a_message_and_is_not_kept(visit, monkeypatch):
    def refusing(scenario, choice):
        raise InputError("This model has no index.")

    with monkeypatch.context() as patch:
        patch.setattr(worker, "Run", refusing)
        tab = visit(policies=["random"])
        assert tab.text("error") == "This model has no index."
    assert not tab.run().text("error")


def test_a_slow_run_is_drawn_as_it_grows_and_computed_once(visit, computed, monkeypatch):
    drawn, seen_twice = [], threading.Event()
    real_run, real_comparison = worker.Run, live.Live.comparison

    def stalling(chosen, choice):
        run = real_run(chosen, choice)

        def progress():
            for step, share in enumerate(run.progress(), 1):
                yield share
                while step > len(drawn) and not seen_twice.is_set():
                    yield share

        return SimpleNamespace(progress=progress, outcome=run.outcome)

    def watching(self, chosen):
        comparison = real_comparison(self, chosen)
        drawn.extend(each.curves().shape[1] for each in comparison.outcomes.values())
        if len(set(drawn)) > 1:
            seen_twice.set()
        return comparison

    monkeypatch.setattr(worker, "Run", stalling)
    monkeypatch.setattr(live.Live, "comparison", watching)
    visit(policies=["wiql"])
    assert drawn == sorted(drawn) and len(set(drawn)) > 2 and drawn[-1] == 20
    assert computed == ["wiql"]


def test_the_servers_log_level_reaches_the_cache():
    cache_log = logging.getLogger(cache.__name__)
    before = cache_log.getEffectiveLevel()
    set_log_level("debug")
    during = cache_log.getEffectiveLevel()
    set_log_level(before)
    assert before > during == logging.DEBUG
