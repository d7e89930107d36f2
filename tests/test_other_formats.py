"""NumPy archives, JSON and Gambit files, and what holds for every format."""

import io
import json
import subprocess
import sys
import zipfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from test_workbooks import FRAME, SAVED, workbook

import saddlepoint_lit as sp

GAMES = Path(__file__).parents[2] / "shared/games"
HEADING = 'NFG 1 R "A \\"game\\"" { "A" "B" } '


def read(content, **options):
    return sp.read_matrix(
        io.BytesIO(content if isinstance(content, bytes) else content.encode()),
        **options,
    )


def test_tiny_files_that_declare_huge_shapes():
    header, archive = io.BytesIO(), io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    )
    with zipfile.ZipFile(archive, "w") as npz:
        npz.writestr("a.npy", header.getvalue())
    for content in (
        header.getvalue(),
        archive.getvalue(),
        HEADING + "{ 999999999 999999999 } 1 -1",
    ):
        with pytest.raises(ValueError, match="max_cells"):
            read(content)


def test_npz():
    saved = io.BytesIO()
    np.savez_compressed(saved, a=np.eye(2), b=np.ones((1, 3), np.uint64))
    assert np.asarray(read(saved.getvalue(), sheet="b")).dtype == np.uint64
    with pytest.raises(ValueError, match="several arrays"):
        read(saved.getvalue())


def test_json():
    assert np.asarray(
        read('[[0, 5, 2], ["1/3", 9007199254740993, -Infinity]]')
    ).tolist() == [
        [0, 5, 2],
        [Fraction(1, 3), 2**53 + 1, -np.inf],
    ]
    assert read('[["", "a"], ["up", 1]]').row_labels == ("up",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[1, 2], [3]]", "ragged: row 2"),
        ("[[1, null], [3, null]]", "row 1, column 2"),
        ("[[1, 2], [3, NaN]]", "row 2, column 2"),
        ("[[[1, 2, 3]]]", "not 2-D"),
        ("[[1, 1e999999999]]", "exponent"),
        ("[[1, 2]", "not valid JSON"),
        ("[" * 10**5, "not valid JSON"),
        (HEADING + "{ 2 1 } 1 -1 2", "too few payoffs"),
        (HEADING + "{ 2 1 } 1 -1 2 -2 3 -3", "too many payoffs"),
        (HEADING + "{ 2 1 } 1 -1 2 2", "not constant-sum: see row 2, column 1"),
        (HEADING + '{ 2 1 } { { "" 1 1 } } 1 0', "not constant-sum"),
        (HEADING + '{ 2 1 } { { "" 1 -1 0 } } 1 1', "too many payoffs"),
        (HEADING + '{ 2 1 } { { "" 1 -1 } } 1', "too few outcome"),
        (HEADING + '{ 2 1 } { { "" 1 -1 } } 1 2', "outcome 2"),
        (HEADING + "{ 1 1 } 1e99999 0", "exponent"),
        ('NFG 1 R "" { "A" "B" "C" } { 1 1 1 } 0 0 0', "not two-player"),
    ],
    ids=lambda value: value[-30:],
)
def test_refusals(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_nfg_is_exact_and_player_one_varies_fastest():
    game = read(
        HEADING
        + '{ { "u" "d" } { "l" "m" "r" } } "note" '
        + "0.1 0.2  1/5 1/10  1 -0.7  2 -1.7  3 -2.7  4 -3.7"
    )
    assert np.asarray(game, float).tolist() == [[0.1, 1, 3], [0.2, 2, 4]]
    point = sp.find_strict_saddlepoint(game)
    assert (point.row_label, point.col_label, point.value) == ("d", "l", Fraction(1, 5))


@pytest.mark.skipif(
    not GAMES.exists(), reason="Gambit's example games are not part of the project"
)
def test_gambits_own_games():
    expected = json.loads((GAMES / "expected.json").read_text())
    assert expected
    for name, answer in expected.items():
        if isinstance(answer, str):
            with pytest.raises(
                ValueError,
                match="not two-player" if "players" in answer else "not constant-sum",
            ):
                sp.read_matrix(GAMES / name)
        else:
            assert [
                [p.row, p.col]
                for p in sp.find_saddlepoints(sp.read_matrix(GAMES / name))
            ] == answer


def samples():
    npy, npz = io.BytesIO(), io.BytesIO()
    np.save(npy, np.eye(3))
    np.savez_compressed(npz, a=np.eye(3))
    nfg = HEADING + '{ { "u" "d" } { "l" } } "" { { "x" 1, -1 } } 1 0'
    return [
        npy.getvalue(),
        npz.getvalue(),
        nfg.encode(),
        b"[[1, 2.5], [3, 4]]",
        *(workbook(e, game=FRAME) for e in ("openpyxl", "odf")),
        SAVED[0].with_suffix(".xls").read_bytes(),
    ]


@pytest.mark.filterwarnings("ignore::saddlepoint_lit.ReadingNote")
@pytest.mark.parametrize(
    "sample", samples(), ids=["npy", "npz", "nfg", "json", "xlsx", "ods", "xls"]
)
@settings(max_examples=150)
@given(
    where=st.floats(0, 1),
    length=st.sampled_from([0, 1, 1, 4, 10**6]),
    junk=st.binary(max_size=1),
)
def test_damaged_files_give_our_error(sample, where, length, junk):
    cut = int(where * len(sample))
    try:
        result = read(sample[:cut] + junk + sample[cut + length :])
    except ValueError as error:
        result = str(error)
    assert isinstance(result, sp.StoredMatrix) or result.startswith("input: ")


def test_standard_input():
    command = [sys.executable, "-m", "saddlepoint_lit", "-", "--json", "--decimal", ","]
    done = subprocess.run(
        command,
        input=";a;b\nup;1,234;0\n".encode("utf-16"),
        capture_output=True,
        check=True,
    )
    assert json.loads(done.stdout)["value"] == 1.234
    assert b"Read 1 x 2" in done.stderr


@pytest.mark.parametrize(
    ("name", "used", "unused"),
    [
        ("a.csv", {"delimiter": ","}, {"sheet": 0}),
        ("a.json", {"header": False}, {"delimiter": ","}),
        ("a.nfg", {"encoding": "ascii"}, {"header": False}),
        ("a.xlsx", {"sheet": 0}, {"encoding": "ascii"}),
        ("a.npz", {"sheet": 0}, {"row_labels": True}),
        ("a.npy", {}, {"skip_lines": 1}),
    ],
)
def test_an_option_that_does_not_apply_gets_a_note(name, used, unused, tmp_path):
    path, A = tmp_path / name, np.array([[3, 1], [4, 5]])
    writers = {
        "a.csv": lambda: path.write_text("3,1\n4,5\n"),
        "a.json": lambda: path.write_text("[[3, 1], [4, 5]]"),
        "a.nfg": lambda: path.write_text(HEADING + "{ 2 2 } 3 -3 4 -4 1 -1 5 -5"),
        "a.xlsx": lambda: pd.DataFrame(A).to_excel(path, header=False, index=False),
        "a.npz": lambda: np.savez(path, A),
        "a.npy": lambda: np.save(path, A),
    }
    writers[name]()
    for source in path, io.BytesIO(path.read_bytes()):
        with pytest.warns(sp.ReadingNote) as caught:
            assert np.array_equal(sp.read_matrix(source, **used, **unused), A)
        (note,) = (
            str(warning.message)
            for warning in caught
            if warning.category is sp.ReadingNote
        )
        assert note.startswith(*unused)
        assert "does not apply" in note
