"""The heap method compiled with Numba: a peer for the benchmark, and no part of the
package."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats, Ints = NDArray[np.float64], NDArray[np.int64]


@njit
def sink(keys: Floats, ids: Ints, size: int, k: int, key: float, id_: int) -> None:
    while 2 * k + 1 < size:
        child = 2 * k + 1
        if child + 1 < size:
            child += int(keys[child + 1] < keys[child])
        if not keys[child] < key:
            break
        keys[k], ids[k], k = keys[child], ids[child], child
    keys[k], ids[k] = key, id_


@njit
def pseudo_saddle_value(A: Floats) -> float:
    """Two binary heaps, of the values and of their negatives. A new entry replaces both
    tops in place."""
    n = len(A)
    low = np.diag(A).copy()
    high, low_ids, high_ids = -low, np.arange(n), np.arange(n)
    for k in range(n // 2, -1, -1):
        sink(low, low_ids, n, k, low[k], low_ids[k])
        sink(high, high_ids, n, k, high[k], high_ids[k])
    # `low` names an entry by its row and `high` by its column. A dropped entry stays in
    # the other heap,
    # where it lies beyond every live one and so never surfaces before the end.
    lows = highs = n
    while low[0] < -high[0]:
        x = A[low_ids[0], high_ids[0]]
        if x <= low[0]:
            highs -= 1
            sink(high, high_ids, highs, 0, high[highs], high_ids[highs])
        elif x >= -high[0]:
            lows -= 1
            sink(low, low_ids, lows, 0, low[lows], low_ids[lows])
        else:
            sink(low, low_ids, lows, 0, x, low_ids[0])
            sink(high, high_ids, highs, 0, -x, high_ids[0])
    return low[0]


@njit
def strict_value(A: Floats) -> float | None:
    "The value of the strict saddlepoint of a square matrix, or None."
    n, v = len(A), pseudo_saddle_value(A)
    i = j = 0
    row = col = -1
    while i < n and j < n:
        x = A[i, j]
        if x == v:
            if row < 0 or not A[row, j] < v:
                row, col = i, j
            i, j = i + 1, j + 1
        elif x > v:
            i += 1
        else:
            j += 1
    if row < 0:
        return None
    ties = 0
    for k in range(n):
        ties += (A[row, k] >= v) + (A[k, col] <= v)
    return v if ties == 2 else None
