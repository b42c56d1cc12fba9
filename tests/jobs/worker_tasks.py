"""Work for worker processes, apart from the tests so that it is quick to import."""

import os

from rmab.common.errors import InputError


def process_ids(until):
    """Goes on until the file is there."""
    while not until.exists():
        yield 0.5, os.getpid(), 0
    yield 1.0, os.getpid(), 0


def refusing():
    raise InputError("must be lower.", "arms")
