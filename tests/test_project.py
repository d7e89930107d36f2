"""The project's own checks can fail, and its layout holds."""

import ast
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
LAYERS = [
    {"aliases"},
    {"matrix"},
    {"finish", "definition", "families", "submatrix", "selection", "ties"},
    {"classic"},
    {"paper"},
    {"engine"},
    {"find"},
    {"files"},
    {"figures"},
    {"cli", "widgets", "experiments"},
]


def test_imports_point_one_way():
    level = {name: k for k, layer in enumerate(LAYERS) for name in layer}
    for path in (ROOT / "saddlepoint_lit").rglob("[a-z]*.py"):
        package = path.relative_to(ROOT).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                base = package[: -node.level] if node.level else ()
                top, *rest = [
                    *base,
                    *(node.module.split(".") if node.module else []),
                    node.names[0].name,
                ]
                if top == "saddlepoint_lit":
                    assert level[rest[0]] <= level[package[1]], (
                        f"{path.name} imports {rest}"
                    )
                assert (
                    top not in ("matplotlib", "ipywidgets")
                    or level[package[1]] >= level["figures"]
                )


def test_every_notebook_is_in_the_sidebar():
    listed = re.findall(r"- (nbs/[\w/]+\.ipynb)", (ROOT / "_quarto.yml").read_text())
    notebooks = [*ROOT.glob("nbs/*.ipynb"), *ROOT.glob("nbs/[a-z]*/*.ipynb")]
    assert sorted(listed) == sorted(
        path.relative_to(ROOT).as_posix() for path in notebooks
    )


def test_stale_exports_are_noticed(tmp_path):
    copy = shutil.copytree(
        ROOT,
        tmp_path / "copy",
        ignore=shutil.ignore_patterns(".*", "_proc", "_docs", "__pycache__"),
    )
    stale = ["README.md", "saddlepoint_lit/orphan.py", "saddlepoint_lit/ties.py"]
    for name in stale:
        with (copy / name).open("a") as file:
            file.write("# edited by hand\n")
    done = subprocess.run(
        [sys.executable, "tools/in_step.py"], cwd=copy, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert done.stderr.strip().endswith(": " + ", ".join(stale))


def test_broken_links_are_noticed(tmp_path):
    (tmp_path / "a.html").write_text(
        '<a id="top" href="a.html#top"></a><a href="#gone"></a><img src="b.png">'
    )
    assert runpy.run_path(ROOT / "tools/build_site.py")["broken_links"](tmp_path) == [
        "a.html: #gone",
        "a.html: b.png",
    ]
