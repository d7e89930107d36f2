"""What the finders accept, and what they say of the rest."""

import re
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from decimal import Decimal
from functools import partial

import numpy as np
import oracle
import pandas as pd
import pytest

import saddlepoint_lit as sp
from saddlepoint_lit import families

FINDERS = [
    sp.find_saddlepoints,
    *(partial(sp.find_strict_saddlepoint, method=method) for method in oracle.METHODS),
]
every_finder = pytest.mark.parametrize("find", FINDERS, ids=["all", *oracle.METHODS])


@every_finder
@pytest.mark.parametrize(
    "A",
    [[], [[]], np.empty((0, 4)), np.empty((4, 0)), sp.FunctionMatrix(np.add, (0, 3))],
)
def test_empty_matrix_has_none(find, A):
    assert not find(A)


@every_finder
@pytest.mark.parametrize(
    ("A", "message"),
    [
        ([[1, 2], [3]], "ragged: row 1"),
        ([[1, 2], 3], "ragged: row 1"),
        ([1, 2], "2-D"),
        (["ab", "cd"], "2-D"),
        ([[[1]]], "2-D"),
        (np.zeros((2, 2, 2)), "2-D"),
        (np.zeros(3), "2-D"),
        (5, "2-D"),
        (np.ones((2, 2), complex), "complex"),
        ([[1j]], "complex"),
        (pd.DataFrame([[(3, -3)]]), "tuples"),
        ({"a": {"b": 1}}, "a dict is not"),
        ([[{1}]], "no total order"),
        (np.zeros((2, 2), "i4,i4"), "records"),
        (sp.FunctionMatrix(lambda i, j: i * 1j, (3, 3)), "complex"),
        ("payoffs.csv", "read_matrix"),
        (np.add, "FunctionMatrix"),
    ],
)
def test_bad_matrix_names_the_cause(find, A, message):
    with pytest.raises(ValueError, match=message):
        find(A)


@pytest.mark.parametrize(
    "option", [{"row_player": "row"}, {"method": "fast"}, {"seed": -1}, {"seed": "x"}]
)
@pytest.mark.parametrize("A", [[[1]], []])
def test_bad_option_is_named(A, option):
    with pytest.raises(ValueError, match=f"{next(iter(option))} must be"):
        sp.find_strict_saddlepoint(A, **option)


MISSING = [
    np.array([[1, 2, np.nan]]),
    np.array([["2024", "2025", "NaT"]], "M8[Y]"),
    np.ma.array([[1, 2, 3]], mask=[[0, 0, 1]]),
    [np.ma.array([1, 2, 3], mask=[0, 0, 1])],
    np.array([["a", "b", None]], np.dtypes.StringDType(na_object=None)),
    pd.DataFrame([[1, 2, None]], dtype="Int64"),
    sp.FunctionMatrix(lambda i, j: np.ma.masked_equal(j, 2), (1, 3)),
    sp.FunctionMatrix(lambda i, j: None if j == 2 else j, (1, 3), vectorized=False),
    *(
        [[1, 2, bad]]
        for bad in (None, np.nan, Decimal("NaN"), Decimal("sNaN"), pd.NaT, pd.NA)
    ),
]


@every_finder
@pytest.mark.parametrize("A", MISSING)
@pytest.mark.parametrize("row_player", ["min", "max"])
def test_missing_entry_names_its_cell(find, A, row_player):
    with pytest.raises(
        ValueError, match=r"\(0, 2\), counting from 0, is (missing|masked)"
    ):
        find(A, row_player=row_player)


@pytest.mark.parametrize("method", ["race", "climb"])
@pytest.mark.parametrize("name", ["planted", "saddle", "tilted_saddle"])
@pytest.mark.parametrize("share", [0.5, 0.01, 0.001])
def test_a_nan_read_at_any_stage_is_named_and_one_unread_changes_nothing(
    method, name, share
):
    clean = families.stored(name, (400, 300))
    for seed in range(20):
        A = np.where(
            np.random.default_rng(seed).random(clean.shape) < share, np.nan, clean
        )
        A = np.asfortranarray(A) if seed % 2 else A
        try:
            assert sp.find_strict_saddlepoint(
                A, method=method, seed=seed
            ) == sp.find_strict_saddlepoint(clean)
        except ValueError as error:
            i, j = map(int, re.findall(r"\d+", str(error))[:2])
            assert np.isnan(A[i, j])


@pytest.mark.parametrize("find", [sp.find_saddlepoints, sp.find_strict_saddlepoint])
def test_check_all_finds_what_the_race_skips(find):
    A = families.stored("planted", 1500)
    A[1400, 3] = np.nan
    assert find(A, seed=0).value == 0.5
    with pytest.raises(ValueError, match=r"\(1400, 3\)"):
        find(A, seed=0, check_all=True)


@every_finder
@pytest.mark.parametrize(
    "view",
    [
        np.asarray,
        np.asfortranarray,
        lambda A: A[::-1, ::-1],
        lambda A: np.repeat(A, 2, 1)[:, ::2],
        np.ma.array,
    ],
)
def test_any_strides_and_read_only(find, view):
    A = view(families.stored("planted", (500, 400)))
    A.flags.writeable = False
    assert find(A).value == 0.5


@pytest.mark.parametrize("row_player", ["min", "max"])
def test_an_array_is_not_copied(row_player):
    eight_terabytes = np.broadcast_to(np.arange(10.0**6), (10**6, 10**6))
    assert sp.find_strict_saddlepoint(eight_terabytes, row_player=row_player) is None


@pytest.mark.parametrize("find", FINDERS[:4])
def test_lines_longer_than_a_tile(find):
    A = families.stored("planted", (2, 300_000))
    assert (
        find(A).value
        == find(A.T, row_player="max").value
        == find(A.T.copy(), row_player="max").value
        == 0.5
    )


@every_finder
@pytest.mark.parametrize("big", [2**53 + 1, np.int64(2**53 + 1)])
def test_mixed_entries_are_not_rounded(find, big):
    rows = [[big, 2.0**53], [2**53 + 2, 0.5]]
    frame = pd.DataFrame({"a": [big, 2**53 + 2], "b": [2.0**53, 0.5]})
    for A in (
        rows,
        frame,
        sp.FunctionMatrix(lambda i, j: rows[i][j], (2, 2), vectorized=False),
    ):
        assert find(A).value == 2**53 + 1


@every_finder
def test_payoff_type_may_change_between_batches(find):
    A = np.where(families.stored("planted", 400) < 0.5, 0.0, 1.0)
    row, col, _ = sp.find_strict_saddlepoint(families.stored("planted", 400))
    A[row, col] = 0.5
    narrowest = sp.FunctionMatrix(
        lambda i, j: A[i, j] if 0.5 in A[i, j] else A[i, j].astype(int), A.shape
    )
    assert find(narrowest, seed=0).value == 0.5


@every_finder
def test_payoff_may_overwrite_its_arguments_and_reuse_its_buffer(find):
    A, buffer = families.stored("planted", 200), np.empty(200 * 200)

    def payoff(i, j):
        buffer[: len(i)] = A[i, j]
        i[:] = j[:] = 0
        return buffer[: len(i)]

    assert find(sp.FunctionMatrix(payoff, A.shape)) == find(A)


@every_finder
@pytest.mark.parametrize(
    ("payoff", "vectorized", "message"),
    [
        (lambda i, j: 1 // 0, True, "raised ZeroDivisionError"),
        (lambda i, j: max(i, j), True, "vectorized=False"),
        (lambda i, j: {}[i], False, r"raised KeyError at cell \(0, \d\)"),
        (lambda i, j: 0, True, "wrong number of entries"),
        (lambda i, j: i[1:], True, "wrong number of entries"),
        (lambda i, j: np.add.outer(i, j), True, "wrong number of entries"),
        (lambda i, j: (i, -i), False, "wrong number of entries"),
        (lambda i, j: [i, j], False, "wrong number of entries"),
    ],
)
def test_faulty_payoff_is_reported(find, payoff, vectorized, message):
    with pytest.raises(sp.PayoffError, match=message) as caught:
        find(sp.FunctionMatrix(payoff, (9, 9), vectorized=vectorized))
    assert (caught.value.__cause__ is None) == ("wrong number" in message)


@pytest.mark.parametrize("shape", [5, (5,), (2.0, 3), (-1, 3), (1, 2, 3)])
def test_bad_shape(shape):
    with pytest.raises(ValueError, match="shape must"):
        sp.FunctionMatrix(np.add, shape)


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
@pytest.mark.parametrize("find", [sp.find_saddlepoints, sp.find_strict_saddlepoint])
def test_executor_changes_neither_answer_nor_reads(find, pool):
    alone, shared = (
        sp.CountingMatrix(families.function("saddle", 500)) for _ in range(2)
    )
    with pool(2) as executor:
        assert find(shared, seed=1, executor=executor) == find(alone, seed=1)
    assert (shared.reads, shared.batches) == (alone.reads, alone.batches)


def as_function(rows):
    return sp.FunctionMatrix(lambda i, j: rows[i][j], (2, 2), vectorized=False)


@pytest.mark.parametrize("form", [list, np.array, pd.DataFrame, as_function])
@pytest.mark.parametrize(
    "style",
    [
        "{}",
        "${}",
        "-€{}",
        "{}%",
        "{}e0",
        "({},000)",
        "USD {}",
        "{} kg",
        "1/{}",
        " .{} ",
        b"",
    ],
)
def test_numbers_held_as_text_get_a_warning(form, style):
    rows = [[style.format(k) if style else b"%d" % k for k in (9, 10)] for _ in "ab"]
    rows[1][1] = "-" if style else b"-"
    with pytest.warns(UserWarning, match="convert them to numbers") as caught:
        sp.find_saddlepoints(form(rows))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "row", [["ant", "bee"], ["2023-12-31", "2024-01-02"], ["A1", "B1"]]
)
def test_other_text_gets_none(row):
    assert sp.find_strict_saddlepoint([row]).value == row[1]


@pytest.mark.parametrize("executor", [4, ThreadPoolExecutor])
def test_bad_executor(executor):
    with pytest.raises(TypeError, match="Executor instance"):
        sp.find_saddlepoints([[1]], executor=executor)


def test_import_loads_nothing_heavy():
    code = "import sys, saddlepoint_lit; print(*sys.modules)"
    loaded = set(
        subprocess.check_output([sys.executable, "-c", code], text=True).split()
    )
    assert "numpy" in loaded
    assert not loaded & {
        "matplotlib",
        "ipywidgets",
        "IPython",
        "pandas",
        "fastcore",
        "nbdev",
        "tqdm",
        "numba",
        "scipy",
        "openpyxl",
        "xlrd",
        "pyarrow",
    }
