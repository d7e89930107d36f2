"""A wheel, an sdist and a git URL each install a working import and command."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def run(*command, **options):
    return subprocess.run(
        command, check=True, stdout=subprocess.PIPE, text=True, **options
    ).stdout


@pytest.mark.parametrize("route", ["wheel", "sdist", "git"])
def test_install_outside_the_checkout(route, tmp_path):
    source, target = tmp_path / "source", tmp_path / "target"
    shutil.copytree(
        ROOT,
        source,
        ignore=shutil.ignore_patterns(
            ".*", "_proc", "_docs", "build", "dist", "*.egg-info"
        ),
    )
    if route == "git":
        identity = [
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.invalid",
            "-c",
            "commit.gpgsign=false",
        ]
        for command in ["init", "-q"], ["add", "."], ["commit", "-qm", "test"]:
            run("git", *identity, *command, cwd=source)
        requirement = f"git+{source.as_uri()}"
    else:
        run(sys.executable, "-m", "build", f"--{route}", source)
        (requirement,) = (source / "dist").iterdir()
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "-q",
        "--no-deps",
        "--no-cache-dir",
        "--target",
        target,
        requirement,
    )
    shutil.rmtree(source)

    outside = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(target)}}
    where = run(
        sys.executable,
        "-c",
        "import saddlepoint_lit as sp; print(sp.__file__, sp.__version__)",
        **outside,
    )
    assert where.startswith(str(target))
    for command in (
        [target / "bin/saddlepoint"],
        [sys.executable, "-m", "saddlepoint_lit"],
    ):
        report = run(
            *command,
            ROOT / "examples/flood_defence.csv",
            "--json",
            "--plot",
            "out.png",
            **outside,
        )
        assert json.loads(report)["value"] == 42
