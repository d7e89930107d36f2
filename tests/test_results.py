import pickle

import numpy as np
import pandas as pd
import pytest

import saddlepoint_lit as sp

GAME = sp.StoredMatrix(
    [[3, 1], [4, 5]],
    row_labels=["<b>a</b>", "b"],
    col_labels=["x", "y"],
    row_player="max",
)


def test_labels_and_convention_come_with_the_matrix():
    for A in GAME, sp.CountingMatrix(GAME):
        point = sp.find_strict_saddlepoint(A)
        assert (*point, point.row_label, point.col_label) == (1, 0, 4, "b", "x")
        (point,) = sp.find_saddlepoints(A, row_player="min")
        assert (*point, point.row_label, point.col_label) == (0, 0, 3, "<b>a</b>", "x")


def test_frame_labels():
    point = sp.find_strict_saddlepoint(
        pd.DataFrame([[3, 1], [4, 5]], index=[2020, 2021], columns=["x", "y"])
    )
    assert (point.row_label, point.col_label) == (2020, "x")


def test_wrong_number_of_labels():
    with pytest.raises(ValueError, match="1 column labels for 2 columns"):
        sp.StoredMatrix([[1, 2]], col_labels=["x"])


@pytest.mark.parametrize("find", [sp.find_saddlepoints, sp.find_strict_saddlepoint])
def test_results_print_safely_and_pickle(find):
    result = find(GAME, row_player="min")
    assert "&lt;b&gt;a" in result._repr_html_()
    assert "<b>" not in result._repr_html_()
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert "value=0.5" in repr(find(np.array([[0.5]])))


def test_a_trillion_saddlepoints_stay_lazy():
    points = sp.Saddlepoints(np.arange(10**6), np.arange(10**6), 0)
    assert len(points) == 10**12
    assert next(iter(points)) == (0, 0, 0)
    assert (5, 7) in points
    assert (5, 7, 1) not in points
    assert len(repr(points)) < 200


def test_none_is_falsy_and_empty():
    points = sp.find_saddlepoints([[1, 0], [0, 1]])
    assert (bool(points), list(points), points.value, repr(points)) == (
        False,
        [],
        None,
        "Saddlepoints(none)",
    )
