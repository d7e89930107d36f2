"""Short programs that ran on release 0.1. Between them they use every public name."""

import io
import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout
from itertools import islice
from pathlib import Path

import dask.array
import ipywidgets
import numpy as np
import openpyxl
import pytest

import saddlepoint_lit as sp
from saddlepoint_lit import by_chunks, finish, guarantee, plots, race, replay, widgets
from saddlepoint_lit.classic import heap, logstar, quadrants, scan
from saddlepoint_lit.cli import main
from saddlepoint_lit.compiled import compiled_strict
from saddlepoint_lit.experiments import (
    comparisons,
    fitting,
    query_game,
    scaling,
    success_curves,
)
from saddlepoint_lit.matrix.reader import OverBudget, Reader, Step
from saddlepoint_lit.paper import (
    adversary,
    analysis,
    few_bits,
    find_pivot,
    las_vegas,
    lower_bound,
    parallel,
    pivots,
    rectangles,
    reduce,
    sampling,
)
from saddlepoint_lit.paper.selection import select
from saddlepoint_lit.paper.ties import Keys
from saddlepoint_lit.paper.view import View
from saddlepoint_lit.widgets.pivots import plot_estimates, plot_thinning

A = (np.arange(60)[:, None] - 20) ** 2 - (np.arange(60) - 45) ** 2
POINT = (20, 45, 0)


def cells(points):
    return [tuple(point) for point in points]


def use_the_finders():
    methods = [
        "auto",
        "race",
        "compiled",
        "paper",
        "heap",
        "logstar",
        "quadrants",
        "scan",
    ]
    with ThreadPoolExecutor(2) as pool:
        options = {"seed": 1, "executor": pool, "check_all": True, "progress": True}
        for method in methods:
            assert sp.find_strict_saddlepoint(A, method=method, **options) == POINT
        points = sp.find_saddlepoints(A.T, row_player="max", **options)
    assert points == sp.Saddlepoints(np.array([45]), np.array([20]), 0)
    assert list(points) == [sp.Saddlepoint(45, 20, 0)]


def use_the_matrices():
    function = sp.FunctionMatrix(A.item, A.shape, vectorized=False, cache=True)
    counted = sp.CountingMatrix(function)
    assert sp.find_strict_saddlepoint(counted) == POINT
    assert counted.reads > counted.batches > counted.chunks == 0
    table = sp.StoredMatrix([[1, 2]], row_labels="a", col_labels="xy", row_player="max")
    assert sp.find_strict_saddlepoint(table).col_label == "x"
    with pytest.raises(sp.PayoffError):
        sp.find_saddlepoints(sp.FunctionMatrix(lambda i, j: 1 / 0, (2, 2)))
    name = sp.families.NAMES[0]
    stored = sp.families.stored(name, (3, 4), seed=1)
    assert (np.asarray(sp.families.function(name, (3, 4), seed=1)) == stored).all()


def use_the_files_and_the_command():
    text = "skip\n;x;y;Total\né;1,5;2;3,5\nb;3;4;7\n"
    Path("t.csv").write_text(text, encoding="cp1252")
    options = {"skip_lines": 1, "delimiter": ";", "decimal": ",", "encoding": "cp1252"}
    table = sp.read_matrix("t.csv", margins="drop", **options)
    assert np.asarray(table).tolist() == [[1.5, 2], [3, 4]]
    assert issubclass(sp.ReadingNote, Warning)
    book = openpyxl.Workbook()
    book.create_sheet("game").append([1, 2])
    book.save("t.xlsx")
    for command, value in {
        "t.csv --skip-lines 1 --delimiter ; --decimal , --encoding cp1252 --header "
        "--row-labels --margins drop --row-player max --strict --check-all "
        "--max-cells 99 --plot t.png": 3,
        "t.xlsx --sheet game --no-header --no-row-labels --margins keep": 2,
    }.items():
        with redirect_stdout(io.StringIO()) as out:
            assert main([*command.split(), "--json"]) == 0
        report = json.loads(out.getvalue())
        assert report["value"] == value
        assert {"rows", "cols", "strict", "row_player"} <= report.keys()
        assert {"row_labels", "col_labels"} <= report.keys()
    assert Path("t.png").stat().st_size


def use_the_reader():
    steps, ticks = [], []
    reader = Reader(A, transposed=True, observer=steps.append, tick=ticks.append)
    assert reader.entry(45, 20) == reader.boxed(0) == 0
    assert (reader.cells(np.array([1]), np.array([2])) == A[2, 1]).all()
    assert (reader.block(slice(0, 2), np.array([3])) == A.T[:2, [3]]).all()
    reader.report("mine", cell=(1, 2), fact=7)
    assert isinstance(steps[0], Step)
    assert (steps[0].cell, steps[0].facts) == ((2, 1), {"fact": 7})
    reader.credit(5, batches=1)
    assert reader.reads == sum(ticks) == 9
    with pytest.raises(OverBudget), reader.budget(0):
        reader.entry(0, 0)
    assert sum(A[tile].size for tile in reader.tiles()) == A.size
    assert Reader(A).plain_array() is A
    assert (Reader(A).quick_extremes()[0] == A.max(axis=1)).all()


def use_the_methods():
    rng = np.random.default_rng(0)
    assert heap.heap_value(Reader(A)) == logstar.logstar_value(Reader(A)) == 0
    assert quadrants.quadrants_value(Reader(A)) == 0
    assert heap.heap_strict(Reader(A)) == logstar.logstar_strict(Reader(A)) == POINT
    assert quadrants.quadrants_strict(Reader(A)) == scan.scan_strict(Reader(A)) == POINT
    assert (scan.extremes(Reader(A))[1] == A.min(axis=0)).all()
    assert race.race_strict(Reader(A), rng) == compiled_strict(Reader(A), 0) == POINT
    assert cells(scan.scan_all(Reader(A))) == [POINT]
    assert cells(race.race_all(Reader(A), rng)) == [POINT]
    for per_line in None, 0, 0.6:
        assert guarantee.guarded_strict(Reader(A), rng, per_line) == POINT
        assert cells(guarantee.guarded_all(Reader(A), rng, per_line)) == [POINT]
    store = dask.array.from_array(A, chunks=30)
    assert Reader(store).chunk_edges[0].tolist() == [0, 30, 60]
    assert by_chunks.chunked_strict(Reader(store)) == POINT
    assert cells(by_chunks.chunked_all(Reader(store))) == [POINT]


def use_the_finish():
    reader, lines, v = Reader(A), np.arange(60), np.array(0)
    assert finish.strict_with_value(reader, 0) == POINT
    assert finish.break_ties(reader, np.array([20, 21]), np.array([45, 46]), v) == POINT
    assert finish.confirm(reader, sp.Saddlepoint(*POINT), lines, lines) == POINT
    assert cells(finish.all_with_value(reader, lines, lines, v)) == [POINT]


def use_the_pivots():
    view, source = View.of(A), sampling.IndependentBits(0)
    constants = find_pivot.PRACTICAL
    assert isinstance(source, sampling.Source)
    assert isinstance(find_pivot.PRINTED, find_pivot.Constants)
    assert select(Keys(np.array([5, 3, 4]), np.arange(3)), 2).values == 4
    assert len(find_pivot.thin(view, view.rows, None, source).rows) == 45
    thinned = find_pivot.phase_1(view, constants, source)
    assert isinstance(thinned, find_pivot.Thinned)
    assert find_pivot.estimates(view, view.rows, 9, source).values.shape == (60,)
    p = find_pivot.phase_2(view, thinned.rows, constants, source)
    assert find_pivot.check(view, p, thinned.t).cell == pivots.pivot_at(view, p).cell
    assert isinstance(find_pivot.check(view, view.read(20, 0), None), find_pivot.Failed)
    across = find_pivot.find_horizontal_pivot(view, constants, source)
    down = find_pivot.find_vertical_pivot(view, constants, source)
    assert isinstance(across, pivots.Pivot)
    assert pivots.is_horizontal_pivot(view, *across.cell)
    assert pivots.is_vertical_pivot(view, *down.cell)
    assert pivots.drop_columns(view, across).width == 45
    assert pivots.drop_rows(view, down, greedy=True).height <= 45
    assert find_pivot.success_rate(view, constants, 5, source) > 0.5


def use_the_paper():
    view, plan, source = View.of(A), las_vegas.Plan(), few_bits.PolynomialBits(60, 8, 0)
    assert reduce.reduce_matrix(view, 50, source=0).width <= 50
    assert las_vegas.reduce_until_done(view, 9, plan, source).height <= 9
    assert las_vegas.las_vegas(view, plan, source) == POINT
    assert las_vegas.with_restarts(lambda: 1, view.reader, source, 9, 2) == (1, 0)
    hopeless = find_pivot.Constants(lambda m: m, lambda m: 99, quantile=0.01)
    with pytest.raises(las_vegas.TooManyFailures):
        las_vegas.las_vegas(view, las_vegas.Plan(hopeless, max_failures=2), 0)
    assert rectangles.squares(View.of(A[:, :20])).shape == (3, 20)
    assert rectangles.paper_strict(A[:30], plan, 0) == POINT
    point, cost = parallel.parallel_strict(A, power=2, source=0)
    assert (point, cost.work > cost.rounds) == (POINT, True)
    assert parallel.prefix_sums(np.arange(4), parallel.Cost())[-1] == 6
    values = islice(few_bits.polynomial_values([1, 2], 7), 4)
    assert np.concatenate(list(values)).tolist() == [1, 3, 5, 0]
    assert few_bits.tail_bound(400, 2, 0.5) == 0.01


def use_the_analysis():
    view, source = View.of(A), sampling.IndependentBits(0)
    assert analysis.chernoff(3, 1) == pytest.approx(np.exp(-1))
    low, kept = analysis.low_survivors(view, analysis.row_medians(view), None, source)
    assert 60 >= low >= kept > 0
    assert analysis.low_rows_by_round(A, find_pivot.PRACTICAL, source)[-1] <= 16
    assert analysis.stray_estimates(view, 50, source)[0].shape == (60,)
    assert max(analysis.stray_bounds(1000)) < 0.01
    assert analysis.expected_too_low(1000, find_pivot.PRACTICAL) < 1


def use_the_lower_bound():
    M = lower_bound.hard_matrix(8, seed=0)
    assert isinstance(M, lower_bound.HardMatrix)
    assert sp.find_saddlepoints(M).value == M.value
    assert lower_bound.needles_found(M, np.arange(8), M.needles) == (0, 8, True)
    assert adversary.Adversary(3).refute(0).shape == (3, 3)
    strategies: list[query_game.Strategy] = [
        query_game.random_probing,
        query_game.row_by_row,
        query_game.light_then_heavy,
        query_game.cut_off_finder,
    ]
    assert strategies == list(query_game.STRATEGIES.values())
    for strategy in strategies:
        game = query_game.play(strategy, 8, 200, seed=0)
        assert (type(game), game.won) == (query_game.Game, True)
    oracle = query_game.Oracle(2, lambda: 4, lambda i, j, stop: i + j)
    assert oracle.read(1, [0, 1]).tolist() == [1, 2]
    curve = success_curves.success_curve(strategies[1], 8, trials=9, progress=False)
    assert isinstance(curve, success_curves.Curve)
    assert success_curves.plot_curves([curve], ["mine"]).lines


def use_the_experiments():
    tally = comparisons.Tally()
    assert sorted(tally.wrap(np.arange(2)))
    assert tally.comparisons == 1
    assert comparisons.count_comparisons(A, "heap") > 118
    assert fitting.growth_exponent([2, 4], [4, 16]) == pytest.approx(2)
    assert sum(fitting.wilson_interval(0.5, 10)) == pytest.approx(1)
    runs = scaling.measure(["scan"], ["random"], [4, 8], progress=False)
    assert isinstance(runs[0], scaling.Run)
    assert scaling.mean_costs(runs, "scan", "reads")[0] == [4, 8]
    assert scaling.plot_scaling(runs, "reads").lines


def use_the_pictures():
    answer, steps = sp.find.trace(A, row_player="min", method="paper", seed=0)
    assert all(map(replay.explain, steps))
    assert replay.plot_step(A, steps, -1, answer=answer).images
    assert plots.plot_reads(steps, A.shape, answer=answer, title="t").get_title() == "t"
    assert plots.plot_cells(A[:4, :4], pivot=(1, 1), first=1).texts
    assert "saddlepoint" in plots.plot_matrix(A, row_player="min").get_title()
    assert {"saddle", "pivot", "row", "col", "read", "out"} <= plots.COLORS.keys()
    steps = []
    find_pivot.find_horizontal_pivot(
        View.of(Reader(A, observer=steps.append)), source=0
    )
    assert plot_thinning(steps, 60).patches
    assert plot_estimates(A, steps).has_data()


def use_the_widgets():
    for panel in (
        widgets.solve_my_matrix("1 2\n3 4"),
        widgets.step_through("heap", "random", (5, 6), seed=1, step=2),
        widgets.pivot_lab(),
        widgets.lower_bound_game(n=4, seed=0),
        widgets.scaling_lab(),
    ):
        assert isinstance(panel, ipywidgets.VBox)
