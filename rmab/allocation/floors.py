"""Floors for groups that cut across workers.

`allocate` fills floors best first, so one group may take the places of the only worker who can
reach another. A maximum flow then moves places between workers, or shows that no move would do.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from rmab.common.arrays import Array


def rerouted(
    cells: Array, spare: Array, movable: Array, wanted: Array, idle: Array, budget: int
) -> Array:
    """The places to add to each cell, or to take from it, so that most of those wanted are found.

    cells: [2, cell], its group and its worker. spare, movable: by cell, the most that it can take
    and give up. wanted: by group. idle: by worker. budget: the places that are not yet given out.
    """
    groups, workers = np.arange(len(wanted)), len(wanted) + np.arange(len(idle))
    start, source, sink = (len(wanted) + len(idle) + at for at in range(3))
    group, worker = groups[cells[0]], workers[cells[1]]
    edges: list[tuple[Array | int, ...]] = [
        (start, source, budget),
        (source, groups, wanted),
        (group, worker, spare),
        (worker, group, movable),
        (workers, sink, idle),
    ]
    tails, heads, sizes = np.hstack(
        [np.vstack(np.broadcast_arrays(*edge)) for edge in edges]
    ).astype(np.int32)
    graph = csr_array((sizes.clip(0), (tails, heads)), (sink + 1, sink + 1))
    return np.asarray(maximum_flow(graph, start, sink).flow[group, worker]).ravel()
