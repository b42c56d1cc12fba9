import sys
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, settings

from rmab.cli import main
from rmab.policies import POLICIES

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs `rmab ...`, and returns its exit code, output and messages."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["rmab", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def own_policies():
    """Forgets the policies that a test registers."""
    with patch.dict(POLICIES):
        yield
