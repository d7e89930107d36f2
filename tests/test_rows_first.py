"""The path that arrays in memory take agrees with the definition."""

import tracemalloc
from itertools import product

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import saddlepoint_lit as sp
from saddlepoint_lit import families
from saddlepoint_lit.engine.rows_first import rows_first_all, rows_first_strict
from saddlepoint_lit.find import trace
from saddlepoint_lit.matrix.reader import Reader

NUMERIC = [name for name, scale in oracle.SCALES.items() if scale.dtype.kind in "biuf"]
PLAYERS = ["min", "max"]


def check(A, transposed=False, **watching):
    rows = [list(row) for row in (A.T if transposed else A)]
    point = rows_first_strict(Reader(A, transposed=transposed, **watching), 0)
    assert (point and point[:2]) == oracle.strict_saddlepoint(rows)
    points = rows_first_all(Reader(A, transposed=transposed, **watching), 0)
    assert [p[:2] for p in points] == oracle.saddlepoints(rows)
    assert all(p.value == rows[p.row][p.col] for p in points)


@pytest.mark.parametrize("shape", list(product([1, 2, 3], repeat=2)), ids=str)
def test_every_small_matrix(shape):
    for k, A in enumerate(np.array([-np.inf, 0, np.inf])[oracle.every_matrix(shape)]):
        check(A, transposed=k % 2 == 1)


@pytest.mark.parametrize("scale", NUMERIC)
@settings(max_examples=100)
@given(data=st.data(), transposed=st.booleans(), order=st.sampled_from("CF"))
def test_any_shape_ties_type_and_order(scale, data, transposed, order):
    ranks = data.draw(oracle.rank_matrices(len(oracle.SCALES[scale])))
    A = np.asarray(oracle.SCALES[scale][ranks.T if transposed else ranks], order=order)
    check(A, transposed)
    check(A, transposed, observer=lambda step: None)


@pytest.mark.parametrize("name", families.NAMES)
@pytest.mark.parametrize("shape", [(900, 800), (20_000, 40), (40, 20_000)], ids=str)
def test_large_arrays_in_every_layout(name, shape):
    A = families.stored(name, shape)
    layouts = A, np.asfortranarray(A), A[::-1, ::-1], A.astype(">f4")
    for B, player in product(layouts, PLAYERS):
        B, sign = (B, 1) if player == "min" else (B.T, -1)
        is_saddle = (sign * B).max(axis=1, keepdims=True) == (sign * B).min(axis=0)
        points = sp.find_saddlepoints(B, row_player=player)
        assert len(points) == is_saddle.sum()
        assert is_saddle[np.ix_(points.rows, points.cols)].all()
        scanned = sp.find_strict_saddlepoint(B, row_player=player, method="scan")
        assert sp.find_strict_saddlepoint(B, row_player=player) == scanned


def test_the_default_takes_this_path_and_races_on_when_it_stalls():
    assert trace(families.stored("planted", 900))[1][0].name == "rows first"
    # Each row puts out one more column, and each column one more row.
    i, j = np.indices((900, 900))
    trap = np.where(i < j, 3.0 + j / -900, -3.0 + i / 900)
    trap[37::75] = 9  # the rows that are read first
    for value in 5, 0:
        trap[-1, -1] = value
        for A, player in (trap, "min"), (-trap, "max"):
            names = {step.name for step in trace(A, row_player=player, seed=0)[1]}
            assert {"rows first", "pair"} <= names
            found = sp.find_strict_saddlepoint(A, row_player=player)
            scanned = sp.find_strict_saddlepoint(A, row_player=player, method="scan")
            assert found == scanned
            (only,) = sp.find_saddlepoints(A, row_player=player)
            assert only[:2] == (899 if value == 0 else 898, 899)
    assert found == (899, 899, 0)


@pytest.mark.parametrize("name", ["planted", "planted_low", "sum"])
@pytest.mark.parametrize("order", "CF")
def test_no_spoiler_or_nan_on_the_answers_lines_is_missed(name, order):
    A = np.asarray(families.stored(name, 450), order=order)
    row, col, value = sp.find_strict_saddlepoint(A)
    cells = [(row, k) for k in range(450) if k != col]
    for cell in cells + [(k, col) for k in range(450) if k != row]:
        before, A[cell] = A[cell], value
        assert sp.find_strict_saddlepoint(A) is None
        A[cell] = np.nan
        with pytest.raises(ValueError, match=rf"\({cell[0]}, {cell[1]}\)"):
            sp.find_strict_saddlepoint(A)
        A[cell] = before


@pytest.mark.parametrize("name", ["random", "noisy_sum", "few_values", "planted"])
def test_a_nan_raises_just_when_it_is_read(name):
    A = families.stored(name, 450).astype(float)
    answer, steps = trace(A, seed=0)
    is_read = np.zeros(A.shape, bool)
    is_read[tuple(np.concatenate([step.read for step in steps], axis=1))] = True
    assert sp.find_strict_saddlepoint(np.where(is_read, A, np.nan), seed=0) == answer
    for i, j in np.random.default_rng(0).permutation(np.argwhere(is_read))[:300]:
        before, A[i, j] = A[i, j], np.nan
        with pytest.raises(ValueError, match=rf"\({i}, {j}\)"):
            sp.find_strict_saddlepoint(A, seed=0)
        A[i, j] = before


@pytest.mark.parametrize("name", ["planted", "few_values", "needles"])
def test_the_array_is_neither_copied_nor_changed(name):
    A = families.stored(name, 2000).astype(float)
    A.flags.writeable = False
    for B in A, A.T, A[::2, ::2], A[::-1], A.astype(">f8"):
        tracemalloc.start()
        sp.find_strict_saddlepoint(B), sp.find_saddlepoints(B), sp.find_safest_row(B)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < B.nbytes / 2


@pytest.mark.parametrize("method", ["auto", "compiled"])
@pytest.mark.parametrize("n", [30, 1500])
def test_a_big_endian_file(tmp_path, method, n):
    A = families.stored("planted", n)
    np.save(path := tmp_path / "big.npy", A.astype(">f8"))
    for B in sp.read_matrix(path), sp.CountingMatrix(sp.read_matrix(path)):
        found = sp.find_strict_saddlepoint(B, method=method)
        assert found == sp.find_strict_saddlepoint(A)
