"""Models that are not built in, for the benchmarks and the tests."""

from typing import Any

import numpy as np

from rmab.model.builtin.entry import shifted, two_state_rows


def random_two_state_arms() -> dict[str, Any]:
    up = np.random.default_rng(0).random((1000, 2, 2))
    matrices = np.stack([1 - up, up], axis=-1).tolist()
    return {
        "states": ["0", "1"],
        "rewards": {"passive": [0, 1], "active": [0, 1]},
        "categories": [
            {"name": str(at), "passive": passive, "active": active}
            for at, (passive, active) in enumerate(matrices)
        ],
    }


def ladder(levels: int, ups: tuple[float, ...], passive: float, down: float) -> dict[str, Any]:
    """A ladder of another length, with other chances of a step up and, failing that, down."""

    def rows(up: float) -> list[list[float]]:
        steps = {1: up, -1: down * (1 - up), 0: (1 - down) * (1 - up)}
        return list(np.sum([p * shifted(levels, by) for by, p in steps.items()], axis=0).tolist())

    pay = np.linspace(0, 1, levels).tolist()
    return {
        "states": [str(level) for level in range(levels)],
        "ordered": True,
        "rewards": {"passive": pay, "active": pay},
        "categories": [
            {"name": str(up), "share": share, "passive": rows(passive), "active": rows(up)}
            for up, share in zip(ups, (1, 1, 3), strict=True)
        ],
    }


def two_states(*categories: tuple[list[float], list[float]]) -> dict[str, Any]:
    """Equal categories, by their passive and active chances of the good state, from each state."""
    return {
        "states": ["bad", "good"],
        "rewards": {"passive": [0, 1], "active": [0, 1]},
        "categories": [
            {"name": str(at), "passive": passive, "active": active}
            for at, (passive, active) in enumerate(
                two_state_rows([*map(list, categories)]).tolist()
            )
        ],
    }


TWO_STATE_MODELS = {
    "weak effect": two_states(
        ([0.269, 0.828], [0.2959, 0.9108]), ([0.234, 0.666], [0.2574, 0.7326])
    ),
    "only the good state gains": two_states(([0.1, 0.6], [0.1, 0.95]), ([0.2, 0.7], [0.2, 0.72])),
    "half are harmed": two_states(([0.2, 0.8], [0.6, 0.9]), ([0.3, 0.9], [0.1, 0.6])),
    "states alternate": two_states(([0.8, 0.2], [0.95, 0.5]), ([0.7, 0.3], [0.7, 0.3])),
    "states last long": two_states(([0.01, 0.98], [0.3, 0.99]), ([0.02, 0.95], [0.05, 0.96])),
}
