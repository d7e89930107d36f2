"""The default keeps to its budget."""

import oracle
import pytest

import saddlepoint_lit as sp
from saddlepoint_lit import families
from saddlepoint_lit.engine import guarantee
from saddlepoint_lit.find import trace


@pytest.mark.parametrize("name", families.NAMES)
def test_auto_hands_over_when_the_race_runs_out_of_budget(name, monkeypatch):
    monkeypatch.setattr(guarantee, "_READS_PER_LINE", 0.55)
    A = families.stored(name, 100)
    found, steps = trace(oracle.as_function(A), seed=0)
    names = [step.name for step in steps]
    handed = names.index("hand over")
    assert sum(len(step.read[0]) for step in steps[: handed + 1]) <= 0.55 * 200
    assert "delete" in names[handed:]
    assert (found and found[:2]) == oracle.strict_saddlepoint(A.tolist())
    oracle.check_all(A)


@pytest.mark.parametrize("name", ["planted", "random"])
def test_the_compiled_race_hands_over_too(name, monkeypatch):
    monkeypatch.setattr(guarantee, "_READS_PER_LINE", 0.1)
    counted = sp.CountingMatrix(A := families.stored(name, 100))
    assert sp.find_strict_saddlepoint(
        counted, method="compiled", seed=0
    ) == sp.find_strict_saddlepoint(A)
    assert counted.reads > 10 * 200
