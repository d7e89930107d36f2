"""Random tables: dressed up, left bare, and damaged. Every test is seeded."""

import random

import numpy as np
import pytest
from test_layouts import (
    READ,
    TEXTS,
    advice,
    as_csv,
    as_workbook,
    attempt,
    entries,
    filled,
)

WORDS = ["Dry", "Wet year", "Öl", "Do nothing", "Сухо", "雨", "Hold", "Sell all", "Go"]
SUMMARIES = {
    min: ["Row min", "Minimum", "Peor", "α"],
    max: ["Max", "Máximo", "Meilleur cas"],
    sum: ["Total", "Summe", "Razem"],
    lambda line: round(sum(line) / len(line), 2): ["Average", "Moyenne", "平均"],
}


def names(rng, count, letter):
    return rng.choice(
        [
            rng.sample(WORDS, count),
            [f"{letter}{k + 1}" for k in range(count)],
            [f"Plan {k + 1}" for k in range(count)],
        ]
    )


def with_sides(rng, rows, payoffs, labels, title):
    "Put labels at the left of each row, and perhaps a margin and remarks at the right."
    top, level = len(rows) - len(payoffs), [""] * len(rows)
    if rng.random() < 0.3:
        summary = rng.choice(list(SUMMARIES))
        heading = [""] * (top - 1) + [rng.choice(SUMMARIES[summary])] * (top > 0)
        rows = [[*r, x] for r, x in zip(rows, heading + list(map(summary, payoffs)))]
    if top and rng.random() < 0.2:
        remarks = [*level[: top - 1], "Notes", "ask us", *level]
        rows = [[*row, remark] for row, remark in zip(rows, remarks)]
    rows = [[label, *row] for label, row in zip([""] * top + labels, rows)]
    if rng.random() < 0.4:
        level[top + rng.randrange(len(payoffs))] = title
        rows = [[name, *row] for name, row in zip(level, rows)]
    return rows


def dressed(rng, payoffs):
    m, n = np.shape(payoffs)
    numeric = rng.random() < 0.2
    cols = [10 * (k + 1) for k in range(n)] if numeric else names(rng, n, "B")
    labels = [5 * (k + 1) for k in range(m)] if numeric else names(rng, m, "A")
    rows = [cols, *payoffs]
    if rng.random() < 0.4:
        rows.insert(0, ["Player B"] + [""] * (n - 1))
    rows = with_sides(rng, rows, payoffs, labels, "Player A")
    header = rows[-m - 1]
    if rng.random() < 0.5:
        header[header.index(cols[0]) - 1] = rng.choice(["Stock", "Wahl", "A\\B"])
    if turned := rng.random() < 0.5:
        rows = list(map(list, zip(*rows)))
    return rows, np.transpose(payoffs).tolist() if turned else payoffs


def aligned(rng, rows):
    widths = [max(len(str(cell)) for cell in column) for column in zip(*rows)]
    side, gap = rng.choice("<>^"), " " * rng.randint(2, 4)
    lines = ([f"{x!s:{side}{w}}" for x, w in zip(row, widths)] for row in rows)
    return "\n".join(gap.join(line).rstrip() for line in lines)


def saved(rng, rows):
    title = [["Our game, as of today"], []] * (rng.random() < 0.3)
    form = rng.choice([",", ";", "\t", "|", "aligned", "aligned", "workbook"])
    if form == "aligned":
        return "Our game as of today\n\n" * bool(title) + aligned(rng, rows)
    if form == "|":
        return "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows)
    return (
        as_workbook(title + rows) if form == "workbook" else as_csv(title + rows, form)
    )


def test_a_dressed_matrix_comes_back_or_there_is_a_message():
    direct = advised = 0
    for seed in range(count := 600):
        rng = random.Random(seed)
        m, n, scale = rng.randint(3, 5), rng.randint(3, 5), rng.choice([9, 99, 5000])
        payoffs = [[rng.randint(-scale, scale) for _ in range(n)] for _ in range(m)]
        rows, wanted = dressed(rng, payoffs)
        matrix, messages = attempt(content := saved(rng, rows))
        if entries(matrix) == wanted:
            direct += 1
        else:
            assert advice(messages) or matrix is None, (content, messages)
            advised += entries(attempt(content, **advice(messages))[0]) == wanted
    assert direct > 0.75 * count
    assert direct + advised > 0.98 * count


def test_numbers_alone_are_read_whole_and_seldom_doubted():
    rng, noted = np.random.default_rng(0), 0
    for _ in range(count := 1500):
        table = rng.integers(-9, 10, rng.integers(2, 7, 2)).tolist()
        matrix, notes = attempt(as_csv(table, rng.choice([",", " "])))
        assert (entries(matrix), matrix.row_labels, matrix.col_labels) == (
            table,
            None,
            None,
        )
        noted += bool(notes)
    assert 0 < noted < 0.03 * count


JUNK = [*"[](){},;&|\\\"'#%$*=-/:. \t\n09x…", "", "\\\\", "1e999", "nan", "inf", "\0"]
OPTIONS = [{}] * 6 + [
    {"header": True},
    {"header": False},
    {"row_labels": True},
    {"row_labels": False},
    {"margins": "drop"},
    {"cells": "B2:C3"},
    {"skip_lines": 1},
    {"delimiter": " "},
    {"decimal": ","},
]


def damaged(rng, text):
    for _ in range(rng.randint(1, 4)):
        at, length = rng.randint(0, len(text)), rng.choice([0, 1, 1, 3, 12, 999])
        text = text[:at] + rng.choice(JUNK) + text[at + length :]
    return text


@pytest.mark.parametrize("seed", range(3))
def test_damage_gives_a_matrix_or_our_own_error(seed):
    rng, errors = random.Random(seed), 0
    texts = [*TEXTS.values(), *(as_csv(filled(t)) for t in READ.values())]
    for _ in range(count := 800):
        text = damaged(rng, rng.choice(texts))
        matrix, messages = attempt(text, **rng.choice(OPTIONS))
        errors += matrix is None
        assert matrix is not None or messages[0].startswith("input: ")
    assert 0.2 * count < errors < 0.9 * count
