import numpy as np
import pytest

from rmab.policies.arm_table import ArmTable
from rmab.policies.base import Setting
from tests.helpers import scenario


@pytest.mark.parametrize("entry", [(), (4,)])
def test_it_reads_and_writes_as_numpy_does(entry):
    rng = np.random.default_rng(0)
    table = ArmTable(Setting(2, 10, 10, 1, scenario().model.payoff, rng), *entry)
    table.array[:] = plain = rng.random(table.array.shape)
    arm = np.flatnonzero(rng.random(20) < 0.7)
    state, action = rng.integers([[3], [2]], size=(2, len(arm)), dtype=np.int8)
    at = arm, state, action
    np.testing.assert_array_equal(table.by_action(arm, state), plain[arm, state].swapaxes(0, 1))
    table[at], plain[at] = 2 * table[at], 2 * plain[at] + 1
    np.testing.assert_array_equal(table.add(*at, 1), plain[at])
    np.testing.assert_array_equal(table.array, plain)
