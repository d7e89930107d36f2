"""Every method agrees with the definition."""

from itertools import product
from unittest.mock import patch

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import SCALES, every_matrix, rank_matrices

import saddlepoint_lit as sp
from saddlepoint_lit import families
from saddlepoint_lit.engine import opening
from saddlepoint_lit.engine.race import race_all
from saddlepoint_lit.find import trace
from saddlepoint_lit.matrix.reader import Reader

SMALL_SHAPES = list(product([1, 2, 3], repeat=2))


@pytest.mark.parametrize("method", oracle.METHODS)
@pytest.mark.parametrize("shape", SMALL_SHAPES, ids=str)
def test_strict_on_every_small_matrix(shape, method):
    rng = np.random.default_rng(0)
    for A in every_matrix(shape):
        oracle.check_strict(A, method, seed=rng)


@pytest.mark.parametrize("shape", SMALL_SHAPES, ids=str)
def test_all_on_every_small_matrix(shape):
    rng = np.random.default_rng(0)
    for A in every_matrix(shape):
        oracle.check_all(A)
        assert [point[:2] for point in race_all(Reader(A), rng)] == oracle.saddlepoints(
            A.tolist()
        )


@pytest.mark.parametrize("scale", SCALES)
@settings(max_examples=40)
@given(
    data=st.data(),
    row_player=st.sampled_from(["min", "max"]),
    seed=st.integers(0, 2**32),
)
def test_any_shape_ties_and_type(scale, data, row_player, seed):
    ranks = data.draw(rank_matrices(len(SCALES[scale])))
    A = SCALES[scale][ranks if row_player == "min" else ranks.T]
    for method in oracle.METHODS:
        oracle.check_strict(A, method, row_player, seed)
    oracle.check_all(A, row_player, seed)


@pytest.mark.parametrize("scale", SCALES)
@settings(max_examples=30)
@given(
    data=st.data(),
    row_player=st.sampled_from(["min", "max"]),
    seed=st.integers(0, 2**32),
)
def test_the_cross_on_any_shape_ties_and_type(scale, data, row_player, seed):
    """Matrices this small are not scouted, so here a 2 x 2 sample decides, and it is
    nearly always settled."""
    ranks = data.draw(rank_matrices(len(SCALES[scale])))
    A = SCALES[scale][ranks if row_player == "min" else ranks.T]
    with patch.object(opening, "_sample_sizes", two_by_two):
        oracle.check_strict(A, "race", row_player, seed)
        oracle.check_all(A, row_player, seed)


def two_by_two(m, n):
    return 2, 2


@pytest.mark.parametrize("name", families.NAMES)
@pytest.mark.parametrize("shape", [(700, 700), (2500, 30), (30, 2500)], ids=str)
def test_families_at_sizes_that_use_every_step(name, shape):
    for seed, row_player in enumerate(["min", "max"]):
        A = families.stored(name, shape, seed)
        B = A if row_player == "min" else -A
        is_saddle = (B.max(axis=1, keepdims=True) == B) & (B.min(axis=0) == B)
        i, j = np.unravel_index(is_saddle.argmax(), shape)
        is_strict = (
            is_saddle[i, j]
            and (B[i] == B[i, j]).sum() == (B[:, j] == B[i, j]).sum() == 1
        )
        for method in oracle.METHODS:
            found = sp.find_strict_saddlepoint(
                A, row_player=row_player, method=method, seed=seed
            )
            assert found == ((i, j, A[i, j]) if is_strict else None)
        points = sp.find_saddlepoints(
            families.function(name, shape, seed), row_player=row_player, seed=seed
        )
        assert len(points) == is_saddle.sum()
        assert is_saddle[np.ix_(points.rows, points.cols)].all()


def test_small_matrices_reach_every_step_of_the_race():
    def steps():
        runs = [
            trace(families.stored(name, 40), method="race", seed=0)[1]
            for name in families.NAMES
        ]
        return {step.name for run in runs for step in run}

    assert steps() >= {
        "diagonal",
        "pair",
        "knock-out",
        "sweep",
        "last cells",
        "break ties",
        "confirm",
    }
    with patch.object(opening, "_sample_sizes", two_by_two):
        assert steps() >= {"scout", "cross", "reply", "pair"}


@pytest.mark.parametrize("method", ["race", "climb"])
@pytest.mark.parametrize(("name", "n"), [("planted", 60), ("sum", 270)])
@pytest.mark.parametrize("change", [0, 0.25])
def test_one_spoiling_entry_is_never_missed(change, name, n, method):
    A = families.stored(name, n)
    row, col, value = sp.find_strict_saddlepoint(A)
    for k in range(n):
        for cell, spoiler in ((row, k), value + change), ((k, col), value - change):
            before, A[cell] = A[cell], spoiler
            assert sp.find_strict_saddlepoint(
                A, method=method, seed=k
            ) == sp.find_strict_saddlepoint(A, method="scan")
            A[cell] = before
