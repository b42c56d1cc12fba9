import pytest

from rmab.jobs import cache, scheduler, worker


@pytest.fixture(autouse=True)
def computed(monkeypatch):
    """Starts each test with its own cache and scheduler, and lists the policies that are run."""
    names, real = [], worker.Run

    def counting(chosen, choice):
        names.append(choice.name)
        return real(chosen, choice)

    monkeypatch.setattr(cache, "CACHE", cache.JobCache())
    monkeypatch.setattr(worker, "Run", counting)
    monkeypatch.setattr(scheduler, "SCHEDULER", own := scheduler.Scheduler(workers=0))
    yield names
    own.close()
