from rmab.jobs.cache import JobCache, Task
from rmab.jobs.worker import Status


def test_the_cache_is_bounded_and_drops_the_least_recently_used():
    cache = JobCache(capacity=3_500_000)
    for key in "abcad":
        if not (job := cache.job(key, lambda: Task(list))).status.done:
            job.update(Status(nbytes=1_000_000, done=True))
    assert [key for key in "abcd" if cache.find(key)] == ["a", "c", "d"]
    assert cache.nbytes <= 3_500_000
