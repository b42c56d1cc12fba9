"""Simulated records in which it is plain who gains."""

import numpy as np
import pandas as pd

ORDER = {"order": ["low", "high"]}
COSTS = {"costs": {"call": 1, "visit": 4}}


def cohort(kinds=("yes",), people=400, weeks=12):
    """Any contact lifts those from Hill. From Plain, only the second kind lifts anyone much.

    The first half live in Hill. Workers w0 and w1 cover Hill, and w2 and w3 cover Plain.
    """
    rng, person, tables = np.random.default_rng(0), np.arange(people), []
    hill, high = person < people // 2, rng.random(people) < 0.3
    for week in range(1, weeks + 1):
        action = rng.integers(len(kinds) + 1, size=people) * (week < weeks)
        columns = {
            "id": person.astype(str),
            "week": week,
            "state": np.where(high, "high", "low"),
            "visited": np.array(["no", *kinds])[action],
            "village": np.where(hill, "Hill", "Plain"),
            "worker": np.char.add("w", (4 * person // people).astype(str)),
        }
        tables.append(pd.DataFrame(columns))
        lift = np.select([action == 0, hill | (action == 2)], [0.05, 0.9], 0.15)
        high = rng.random(people) < np.where(high, 0.6, lift)
    return pd.concat(tables, ignore_index=True)
