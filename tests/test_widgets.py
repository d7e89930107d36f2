import datetime

import matplotlib.pyplot as plt
import pytest
from matplotlib.figure import Figure

import saddlepoint_lit as sp
from saddlepoint_lit import families, widgets
from saddlepoint_lit.figures.plots import plot_matrix, plot_reads
from saddlepoint_lit.figures.replay import explain, plot_step
from saddlepoint_lit.widgets.stepper import METHODS


@pytest.fixture(autouse=True)
def _no_figure_leaks():
    plt.close("all")
    yield
    assert not plt.get_fignums()


def upload(panel, name, content):
    file = {
        "name": name,
        "type": "",
        "size": len(content),
        "content": memoryview(content),
    }
    panel.upload.value = [
        file | {"last_modified": datetime.datetime(2024, 1, 1, tzinfo=datetime.UTC)}
    ]


def test_solver_follows_the_text_and_the_convention():
    panel = widgets.solve_my_matrix()
    first = panel.picture.value
    panel.text.value = "5\t6\t7\n1\t9\t0\n2\t0\t9"
    assert "ensure 1 (the maximin), but the minimiser only 7" in panel.message.value
    assert panel.picture.value != first
    panel.convention.value = "max"
    assert "strict saddlepoint of value 5" in panel.message.value


def test_solver_keeps_bad_input_and_offers_the_way_out():
    panel = widgets.solve_my_matrix()
    panel.text.value = "1,234;1"
    assert "could be 1234 or 1.234" in panel.message.value
    assert (panel.text.value, panel.picture.layout.display) == ("1,234;1", "none")
    panel.reading["decimal"].value = ","
    assert "value 1.234" in panel.message.value
    assert panel.picture.layout.display is None


def test_solver_takes_a_file_and_its_convention():
    panel = widgets.solve_my_matrix("7")
    upload(panel, "<i>.nfg", b'NFG 1 R "" { "A" "B" } { 2 2 } 3 -3 4 -4 1 -1 5 -5')
    assert (panel.convention.value, panel.text.value) == ("max", "7")
    assert "value 4" in panel.message.value
    assert "<i>" not in panel.message.value
    upload(panel, "broken.xlsx", b"junk")
    assert "Cannot read broken.xlsx" in panel.message.value


def test_labels_stay_text():
    panel = widgets.solve_my_matrix(",$5 to $10,$\\frac{$\n<b>up</b>,3,1\ndown,4,5")
    assert "&lt;b&gt;up" in panel.message.value
    ax = plot_matrix(
        sp.StoredMatrix([["$a_{$"]], col_labels=["$5 to $10"]), ax=Figure().subplots()
    )
    ax.figure.draw_without_rendering()
    assert not any(
        text.get_parse_math()
        for text in [*ax.get_xticklabels(), ax.title]
        if "$" in text.get_text()
    )


@pytest.mark.parametrize("method", METHODS)
def test_stepper_replays_the_real_run(method):
    panel = widgets.step_through(method)
    counted = sp.CountingMatrix(panel.matrix)
    assert sp.find_strict_saddlepoint(counted, method=method, seed=0) == panel.answer
    assert sum(len(step.read[0]) for step in panel.steps) == counted.reads
    first = panel.picture.value
    panel.step.value = panel.step.max
    assert (
        f"at row {panel.answer.row} and column {panel.answer.col}"
        in panel.message.value
    )
    assert panel.picture.value != first
    panel.cols.value = 70
    assert (panel.matrix.shape, panel.step.value, panel.step.max) == (
        (12, 70),
        1,
        len(panel.steps),
    )


@pytest.mark.parametrize("method", METHODS)
def test_every_step_is_explained_and_spares_the_saddlepoint(method):
    for name in families.NAMES:
        for shape in (20, 20), (30, 3), (9, 14):
            answer, steps = sp.find.trace(
                families.stored(name, shape), method=method, seed=0
            )
            assert all(
                explain(step).endswith(".") and "{" not in explain(step)
                for step in steps
            )
            if answer and shape[0] == shape[1]:
                assert all(
                    answer.row in step.rows and answer.col in step.cols
                    for step in steps
                    if step.name in ("delete", "narrow")
                )


def test_different_entries_are_written_differently():
    ax = plot_matrix([[2500000.25, 2500000.5]], ax=Figure().subplots())
    assert {"2500000.25", "2500000.5"} <= {text.get_text() for text in ax.texts}


def test_pivot_lab():
    panel = widgets.pivot_lab()
    assert panel.rate > 0.9
    first = panel.picture.value
    panel.printed.click()
    assert (panel.samples.value, panel.rate) == (1, 0)
    assert "failed, because" in panel.message.value
    assert panel.picture.value != first
    panel.samples.value = 200
    assert panel.rate > 0.9
    panel.stop.value, panel.keep.value = 1, 0.1
    assert panel.rate < 0.5


def test_game_keeps_to_its_budget_and_scores():
    panel = widgets.lower_bound_game(4, seed=0)
    panel.budget.value = 2
    for cell in (0, 0), (0, 0), (0, 1), (0, 2):
        panel.cells[cell].click()
    assert [cell for cell, button in panel.cells.items() if button.description] == [
        (0, 0),
        (0, 1),
    ]
    panel.budget.value, first = 16, panel.picture.value
    for button in panel.cells.values():
        button.click()
    panel.guesses[
        0
        if any(button.description == "-1" for button in panel.cells.values())
        else None
    ].click()
    panel.guesses[0].click()
    assert panel.results == [(16, True)]
    assert panel.picture.value != first
    panel.again.click()
    assert not any(button.description for button in panel.cells.values())


@pytest.mark.parametrize("claim", [0, None])
def test_the_adversary_wins(claim):
    panel = widgets.lower_bound_game(4)
    panel.opponent.value = "adversary"
    panel.cells[1, 1].click()
    panel.guesses[claim].click()
    assert "Wrong" in panel.message.value


def test_scaling_lab():
    panel, shown = widgets.scaling_lab(), []
    panel.progress.observe(lambda change: shown.append(change.new), "value")
    panel.methods.value, panel.families.value, panel.largest.value = (
        ["race", "paper"],
        ["sum", "random"],
        64,
    )
    panel.run.click()
    assert len(panel.runs) == 8
    assert shown == sorted(shown)
    assert (len(shown), shown[-1]) == (9, 1)
    first, panel.cost.value = panel.picture.value, "batches"
    assert panel.picture.value != first
    panel.methods.value = []
    panel.run.click()
    assert "at least one method" in panel.message.value


@pytest.mark.parametrize("shape", [(1, 1), (3, 40), (2000, 2000)])
def test_plots_take_and_return_an_axes(shape):
    A = families.stored("planted", shape)
    answer, steps = sp.find.trace(A, method="race", seed=0)
    for plot in (
        lambda ax: plot_matrix(A, ax=ax),
        lambda ax: plot_reads(steps, shape, ax=ax),
        lambda ax: plot_step(A, steps, -1, ax=ax, answer=answer),
    ):
        ax = Figure().subplots()
        assert plot(ax) is ax
        assert len(ax.images) >= 1
        assert len(ax.texts) < 300
