"""The safest row and column agree with their definition, and keep to their budget."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import dask.array as da
import numpy as np
import oracle
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import directed_hausdorff

import saddlepoint_lit as sp
from saddlepoint_lit import families
from saddlepoint_lit.experiments.decisions import DECISIONS, decision

FINDERS = {"row": sp.find_safest_row, "column": sp.find_safest_column}
CASES = list(product(FINDERS, ["min", "max"]))


def expected(ranks, side, row_player):
    "The cell, from integers or floats. NumPy's argmin and argmax take the first."
    costs = ranks if side == "row" else ranks.T
    costs = costs if (side == "row") == (row_player == "min") else -costs
    line = costs.max(axis=1).argmin()
    return (line, costs[line].argmax())[:: 1 if side == "row" else -1]


def check(A, ranks, side, row_player, **options):
    line = FINDERS[side](A, row_player=row_player, **options)
    assert line[:2] == expected(ranks, side, row_player)
    assert line.exact
    assert line.bound is line.value or not line.bound < line.value
    return line


@pytest.mark.parametrize("shape", [(1, 1), (1, 3), (3, 1), (2, 3), (3, 2)], ids=str)
def test_every_small_matrix(shape):
    for seed, A in enumerate(oracle.every_matrix(shape)):
        side, row_player = CASES[seed % 4]
        check(A, A, side, row_player)
        check(counted := sp.CountingMatrix(A), A, side, row_player, seed=seed)
        assert counted.reads <= A.size


@pytest.mark.parametrize("scale", oracle.SCALES)
@settings(max_examples=15)
@given(data=st.data(), case=st.sampled_from(CASES), check_all=st.booleans())
def test_any_shape_ties_and_type(scale, data, case, check_all):
    ranks = data.draw(oracle.rank_matrices(len(oracle.SCALES[scale])))
    A = oracle.SCALES[scale][ranks]
    for form in A, np.asfortranarray(A), (counted := sp.CountingMatrix(A)):
        line = check(form, ranks, *case, seed=0, check_all=check_all)
        assert not line.value < A[line[:2]]
        assert not A[line[:2]] < line.value
    assert counted.reads == A.size if check_all else counted.reads <= A.size


@pytest.mark.parametrize("name", families.NAMES)
def test_every_container(name):
    A = families.stored(name, (150, 110))
    for seed, case in enumerate(CASES):
        check(sparse.csr_array(A), A, *case)
        check(oracle.as_function(A), A, *case, seed=seed)
    store = sp.CountingMatrix(da.from_array(A, chunks=(40, 30)))
    check(store, A, *CASES[len(name) % 4])
    assert store.chunks <= 16


@pytest.mark.parametrize("name", ["random", "noisy_sum", "few_values", "needles"])
def test_arrays_large_enough_for_rounds(name):
    A = families.stored(name, (3700, 3400)).astype(float)
    for case in CASES:
        check(A, A, *case)
        check(A.T, A.T, *case)


@settings(max_examples=150)
@given(
    ranks=oracle.rank_matrices(9),
    case=st.sampled_from(CASES),
    spare=st.integers(0, 200),
    form=st.sampled_from([np.asarray, oracle.as_function, sparse.csr_array, "store"]),
)
def test_a_budget_is_kept_and_brackets_the_truth(ranks, case, spare, form):
    (side, row_player), budget = case, sum(ranks.shape) - 1 + spare
    A = oracle.Store(ranks, (3, 4)) if form == "store" else form(ranks)
    counted = sp.CountingMatrix(A)
    line = FINDERS[side](counted, row_player=row_player, max_reads=budget, seed=0)
    assert counted.reads <= budget
    whole = ranks[line.row] if side == "row" else ranks[:, line.col]
    sign = 1 if (side == "row") == (row_player == "min") else -1
    truth = expected(ranks, *case)
    assert line.value == ranks[line[:2]] == sign * (sign * whole).max()
    assert sign * line.bound <= sign * ranks[truth] <= sign * line.value
    assert line[:2] == truth if line.exact else budget < ranks.size


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_reads": 10}, "one row and one column takes 11"),
        ({"max_reads": 34, "check_all": True}, "check_all takes 35"),
        ({"max_reads": 1e6}, "whole number"),
        ({"max_reads": -1}, "whole number"),
        ({"row_player": "both"}, "row_player"),
    ],
)
def test_bad_arguments(options, message):
    for finder in FINDERS.values():
        with pytest.raises(ValueError, match=message):
            finder(np.ones((5, 7)), **options)


@pytest.mark.parametrize("finder", FINDERS.values())
def test_empty_and_missing(finder):
    assert finder(np.empty((0, 4)), max_reads=0) is None
    A = families.stored("noisy_sum", 40)
    A[17, 23] = np.nan
    for form in A, oracle.as_function(A), sparse.csr_array(A), oracle.Store(A, (9, 9)):
        with pytest.raises(ValueError, match=r"\(17, 23\).*missing"):
            finder(form, check_all=True)


def test_labels_workers_and_pickling():
    frame = pd.DataFrame([[4, 1, 3], [2, 6, 5]], ["a", "<b>"], ["x", "y", "z"])
    line = pickle.loads(pickle.dumps(sp.find_safest_column(frame, row_player="max")))
    assert (line, line.row_label, line.col_label) == ((0, 0, 4), "a", "x")
    assert "Safest column" in line._repr_html_()
    assert "&lt;b&gt;" in sp.find_safest_row(frame, row_player="max")._repr_html_()
    with ThreadPoolExecutor(2) as pool:
        A = families.function("noisy_sum", 90)
        check(A, np.asarray(A), "row", "min", executor=pool, progress=True)


def test_a_function_that_changes_type_stays_exact_and_reads_nothing_twice():
    ranks = families.stored("few_values", 30) + 2**53

    def payoff(i, j):
        values = ranks[i, j]
        return values.astype(float) if (values % 2 == 0).all() else values

    for seed in range(20):
        counted = sp.CountingMatrix(sp.FunctionMatrix(payoff, ranks.shape))
        check(counted, ranks, *CASES[seed % 4], seed=seed)
        assert counted.reads <= ranks.size


@pytest.mark.parametrize("name", DECISIONS)
def test_decisions_take_few_reads(name):
    for seed in range(5):
        counted = sp.CountingMatrix(decision(name, 20_000, seed))
        sp.find_safest_row(counted, seed=seed)
        assert counted.reads <= (0.02 * 20_000**2 if name == "Hausdorff" else 10**6)


def test_it_gives_scipys_hausdorff_distance():
    ours, theirs = np.random.default_rng(0).random((2, 500, 2))
    A = sp.FunctionMatrix(lambda i, j: np.hypot(*(ours[i] - theirs[j]).T), (500, 500))
    distance, *cell = directed_hausdorff(ours, theirs)
    assert sp.find_safest_row(A, row_player="max") == (*cell, pytest.approx(distance))
