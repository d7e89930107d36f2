"""The definition, written out with no help from the package."""

import numpy as np

import saddlepoint_lit as sp

METHODS = ["auto", "race", "scan", "heap", "paper", "quadrants", "logstar", "compiled"]


def saddlepoints(rows, row_player="min"):
    "Every (i, j) that no entry of its row or column beats."
    beats = (lambda a, b: b < a) if row_player == "min" else (lambda a, b: a < b)
    return [
        (i, j)
        for i, row in enumerate(rows)
        for j, entry in enumerate(row)
        if not any(beats(other, entry) for other in row)
        and not any(beats(entry, other[j]) for other in rows)
    ]


def strict_saddlepoint(rows, row_player="min"):
    for i, j in saddlepoints(rows, row_player):
        others = [
            *rows[i][:j],
            *rows[i][j + 1 :],
            *(row[j] for k, row in enumerate(rows) if k != i),
        ]
        if all(other < rows[i][j] or rows[i][j] < other for other in others):
            return i, j
    return None


def as_function(A):
    "A function is never small enough for `auto` to scan it in place of racing."
    return sp.FunctionMatrix(lambda i, j: A[i, j], A.shape)


def check_strict(A, method, row_player="min", seed=0):
    rows = [list(row) for row in A]
    found = sp.find_strict_saddlepoint(
        A, row_player=row_player, method=method, seed=seed
    )
    assert (found and found[:2]) == strict_saddlepoint(rows, row_player)
    if found:
        assert found.value == rows[found.row][found.col]


def check_all(A, row_player="min", seed=0):
    rows = [list(row) for row in A]
    expected = saddlepoints(rows, row_player)
    for form in [A, as_function(A)] if isinstance(A, np.ndarray) else [A]:
        found = sp.find_saddlepoints(form, row_player=row_player, seed=seed)
        assert [point[:2] for point in found] == expected
        assert found.value == (
            rows[expected[0][0]][expected[0][1]] if expected else None
        )
