from rmab.common.errors import InputError
from rmab.jobs.cache import JobCache, Task
from rmab.jobs.search import Search
from rmab.jobs.worker import Status


def searching():
    """A search for three runs, of which each is named by the one before."""
    cache = JobCache()

    def compute(source):
        name = "first"
        for _ in range(3):
            if (name := source(name, None)) is None:
                return
            if name == "bad":
                raise InputError("No.")

    return Search(compute, lambda name, _: cache.job(name, lambda: Task(iter)))


def test_each_run_is_asked_for_once_the_last_has_finished():
    search, asked = searching(), []
    for result in ("second", "third", "end"):
        [job] = search.needs
        assert not search.can_advance
        job.update(Status(1, result, done=True))
        assert search.can_advance
        search.advance()
        asked.append(job.key)
    assert (asked, search.needs, search.can_advance) == (["first", "second", "third"], [], False)


def test_bad_input_ends_it_quietly():
    search = searching()
    search.needs[0].update(Status(1, "bad", done=True))
    search.advance()
    assert search.needs == []
