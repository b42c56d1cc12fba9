import itertools
import threading

import pytest

from rmab.ui.jobs import JobCache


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


def counting(ticks, size=0):
    return lambda: ((0.5, tick, size) for tick in itertools.islice(itertools.count(), ticks))


def test_a_job_that_nobody_wants_is_cancelled_and_not_cached():
    cache = JobCache()
    job = cache.job("endless", counting(None))
    job.advance(0)
    assert cache.find("endless") is job and not job.done
    del job
    assert cache.find("endless") is None


def test_a_job_that_fails_is_never_done():
    def failing():
        yield 0.5, None, 0
        raise MemoryError

    job = JobCache().job("failing", failing)
    for _ in range(2):
        with pytest.raises(MemoryError):
            job.advance(60)
    assert not job.done


def test_the_cache_is_bounded_and_drops_the_least_recently_used():
    cache = JobCache(capacity=3_500_000)
    for key in "abcad":
        cache.job(key, counting(1, size=1_000_000)).advance(60)
    assert [key for key in "abcd" if cache.find(key)] == ["a", "c", "d"]
    assert cache.nbytes <= 3_500_000


def test_visitors_share_one_computation():
    cache, starts, values = JobCache(), [], []

    def work():
        starts.append(1)
        yield from counting(5_000)()

    def visitor():
        job = cache.job("shared", work)
        while not job.done:
            job.advance(0)
        values.append(job.value)

    threads = [threading.Thread(target=visitor) for _ in range(8)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (starts, values) == ([1], [4_999] * 8)
