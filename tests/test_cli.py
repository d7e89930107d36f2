import json

import numpy as np
import pytest

import saddlepoint_lit as sp
from saddlepoint_lit.cli import main


@pytest.fixture
def run(tmp_path, capsys):
    def run(content, *options):
        if isinstance(content, str):
            path = tmp_path / "table.csv"
            path.write_text(content, encoding="utf-8")
        else:
            path = tmp_path / "table.npy"
            np.save(path, content)
        return main([str(path), *options]), *capsys.readouterr()

    return run


def test_json(run):
    status, out, _ = run(",x,y\na,3,1\nb,4,5\n", "--json", "--row-player", "max")
    assert status == 0
    assert json.loads(out) == {
        "value": 4,
        "rows": [1],
        "cols": [0],
        "strict": True,
        "row_player": "max",
        "row_labels": ["b"],
        "col_labels": ["x"],
    }


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ("1/3,0\n1,1\n", "1/3"),
        ("inf,0\n", "inf"),
        ("0.1,0\n", 0.1),
        ("9007199254740993,9007199254740992,0.5\n", 9007199254740993),
        ("1,0\n0,1\n", None),
        (np.array([[2**64 - 1]], np.uint64), 2**64 - 1),
        (np.array([["2024-01-02"]], "M8[D]"), "2024-01-02"),
    ],
)
def test_json_value_is_exact(run, content, value):
    assert json.loads(run(content, "--json")[1])["value"] == value


def test_text_counts_from_one_and_names_the_convention(run):
    out = run("5,9\n1,3\n")[1]
    assert "minimises" in out
    assert "(strict), of value 3:\n  row 2\n  column 2" in out


def test_strict_refuses_ties(run):
    assert "2 saddlepoints" in run("1,1\n2,2\n")[1]
    status, out, _ = run("1,1\n2,2\n", "--strict")
    assert (status, out.splitlines()[-1]) == (0, "There is no strict saddlepoint.")


def test_points_to_the_other_convention(run):
    assert "--row-player max" in run("5,6,7\n1,9,0\n2,0,9\n")[1]
    assert "--row-player" not in run("1,0\n0,1\n")[1]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("1,2\n3,x\n", [], "line 2, column 2"),
        ("1,2\n3\n", [], "line 2"),
        ("1,\n3,4\n", [], "line 1, column 2"),
        ("", [], "no table"),
        ("1\n", ["--row-player", "both"], "invalid choice"),
        ("1\n", ["--plot", "picture"], ".png"),
        ("1\n", ["--plot", "no/such/folder.png"], "No such file"),
        (np.array([[1, np.nan]]), [], "(0, 1)"),
        (np.zeros(3), [], "2-D"),
        (np.array([[{}]]), [], "pickled"),
    ],
)
def test_bad_input_is_one_line_and_status_2(run, content, options, message):
    status, out, err = run(content, *options)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_plot(run, tmp_path):
    assert (
        run(",$5 to $10,y\n$a_{$,3,1\nb,4,5\n", "--plot", str(tmp_path / "out.png"))[0]
        == 0
    )
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_npy_is_mapped_not_loaded(tmp_path):
    np.save(tmp_path / "a.npy", np.eye(3))
    assert isinstance(np.asarray(sp.read_matrix(tmp_path / "a.npy")).base, np.memmap)


def test_truncated_npy(tmp_path):
    path = tmp_path / "a.npy"
    np.save(path, np.eye(3))
    whole = path.read_bytes()
    for size in range(0, len(whole), 7):
        path.write_bytes(whole[:size])
        with pytest.raises(ValueError, match="not a complete .npy file"):
            sp.read_matrix(path)
