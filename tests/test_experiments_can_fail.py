"""Break the code under each experiment in the paper's chapters, and see that the
experiment notices."""

import inspect
import pkgutil
import textwrap
from importlib import import_module
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

NBS = Path(__file__).parent.parent / "nbs"
KEEP_WRONG_ROWS = ("find_pivot:thin", "~(samples > t)", "samples > t")
WRONG_QUARTILE = ("find_pivot:thin", "keep * len(rows)", "(1 - keep) * len(rows)")
LOW_ESTIMATE = ("find_pivot:estimates", "quantile * samples", "quantile * samples / 2")
WRONG_COLUMNS = ("pivots:pivot_at", "view.cols) < p", "view.cols) > p")

# The chapter, some text of the experiment's cell, the function to break, and an edit
# that breaks it.
FAULTS = [
    ("pivots", "tried = 0", *WRONG_COLUMNS),
    (
        "pivots",
        "assert not is_horizontal_pivot",
        "pivots:is_horizontal_pivot",
        ".any(axis=1).all()",
        ".any()",
    ),
    (
        "selection",
        "selecting, sorting",
        "selection:_median_of_medians",
        "len(values) > 25",
        "False",
    ),
    (
        "find_pivot",
        "reckless, found",
        "find_pivot:check",
        "t is not None and p > t",
        "False",
    ),
    ("find_pivot", "reckless, found", "find_pivot:check", "< view.width // 4", "< 0"),
    (
        "find_pivot",
        "rows, t = phase_1(view",
        "find_pivot:thin",
        "~(samples > t)",
        "~(samples < t)",
    ),
    ("find_pivot", "practical = np.array", *LOW_ESTIMATE),
    (
        "analysis",
        "A fifth above",
        "sampling:Source.rand",
        "words.compress(words < k)",
        "words % k",
    ),
    ("analysis", "the step in the proof", *KEEP_WRONG_ROWS),
    ("analysis", "rank=None)[1]", *WRONG_QUARTILE),
    ("analysis", "ranks = np.arange", *KEEP_WRONG_ROWS),
    ("analysis", "worst of 10 runs", *WRONG_QUARTILE),
    ("analysis", "die out exponentially", *LOW_ESTIMATE),
    (
        "analysis",
        "die out exponentially",
        "find_pivot:estimates",
        "quantile * samples",
        "0.55 * samples",
    ),
    ("analysis", "any_stray", *LOW_ESTIMATE),
    ("analysis", "failure vanishes", *LOW_ESTIMATE),
    (
        "find_pivot",
        "reckless, found",
        "find_pivot:phase_2",
        "guesses, 1",
        "guesses, len(rows)",
    ),
    (
        "analysis",
        "even odds come near",
        "analysis:expected_too_low",
        "constants.stop(m) * ",
        "",
    ),
    ("reduce", "750 < small.height", *WRONG_COLUMNS),
    (
        "reduce",
        "The cost converges",
        "pivots:drop_columns",
        "view.width // 4",
        "view.width // 8",
    ),
    (
        "reduce",
        "shaky, s, source",
        "pivots:drop_columns",
        "view.width // 4",
        "view.width // 16",
    ),
    (
        "las_vegas",
        "range(300)",
        "las_vegas:las_vegas",
        "candidate and confirm(",
        "candidate or None and confirm(",
    ),
    (
        "las_vegas",
        "Reads per row level off",
        "las_vegas:las_vegas",
        "n / math.log2(n)",
        "3",
    ),
    (
        "las_vegas",
        "all_overshot",
        "las_vegas:with_restarts",
        "source.refresh()",
        "source.__init__(overshoots)",
    ),
    (
        "ties",
        "for entries in product",
        "ties:Keys.__lt__",
        "a.cells < b.cells",
        "a.cells > b.cells",
    ),
    (
        "rectangles",
        "every square of a sum",
        "rectangles:paper_strict",
        "flip(i, j)), 1)",
        "flip(i, j)), len(i))",
    ),
    (
        "sampling",
        "np.bincount",
        "sampling:Source.rand",
        "words.compress(words < k)",
        "words % k",
    ),
    (
        "few_bits",
        "combinations(range(p)",
        "few_bits:polynomial_values",
        "c * x**k",
        "c * x ** min(k, 1)",
    ),
    (
        "few_bits",
        "thinner tails",
        "few_bits:_advance",
        "table[:-1] += table[1:]",
        "table[0] += table[1]",
    ),
    (
        "few_bits",
        "Hundreds of bits",
        "few_bits:PolynomialBits.refresh",
        "self.p, self.d)",
        "self.p, 99)[: self.d]",
    ),
    (
        "parallel",
        "1, 2, 7, 1000",
        "parallel:prefix_sums",
        "totals[2::2] += totals[1:-1:2]",
        "pass",
    ),
    (
        "parallel",
        "Rounds grow like",
        "parallel:prefix_sums",
        "rounds=2",
        "rounds=len(numbers)",
    ),
    (
        "lower_bound",
        "at_saddles",
        "lower_bound:HardMatrix.read_cells",
        "self.t, 2)",
        "-self.t, 2)",
    ),
    (
        "lower_bound",
        "def proof_terms",
        "lower_bound:hard_matrix",
        "rng.integers(n, size=n)",
        "rng.integers(n // 3, size=n)",
    ),
    (
        "adversary",
        "for claim in",
        "adversary:Adversary.ask",
        "self.asked[i].all()",
        "self.asked[i].sum() == 1",
    ),
]


def broken_code(function, old, new):
    source = textwrap.dedent(inspect.getsource(function))
    assert old in source
    scope = {}
    exec(source.replace(old, new), dict(function.__globals__), scope)
    return scope[function.__name__].__code__


@pytest.mark.parametrize(("chapter", "marker", "target", "old", "new"), FAULTS)
def test_experiment_notices_a_fault(chapter, marker, target, old, new, monkeypatch):
    (path,) = NBS.glob(f"[0-9][0-9]_{chapter}.ipynb")
    notebook = nbformat.read(path, as_version=4)
    cells = [
        cell.source
        for cell in notebook.cells
        if cell.cell_type == "code" and "#| export" not in cell.source
    ]
    (experiment,) = [cell for cell in cells if marker in cell]
    scope = dict(vars(import_module(f"saddlepoint_lit.paper.{chapter}")))
    for setup in cells[: cells.index(experiment)]:
        if "assert " not in setup:
            exec(setup, scope)

    function = pkgutil.resolve_name(f"saddlepoint_lit.paper.{target}")
    monkeypatch.setattr(function, "__code__", broken_code(function, old, new))
    with pytest.raises(AssertionError):
        exec(experiment, scope)
    plt.close("all")
