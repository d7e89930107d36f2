"""An nbdev processor that keeps exported source on the site, where nbdev would hide
most of it."""

import re
from typing import Any


def fold(cell: Any, summary: str) -> None:
    cell.source = f'#| code-fold: true\n#| code-summary: "{summary}"\n{cell.source}'


def show_source(cell: Any) -> None:
    """`exports` cells are shown. Other exported code, and code that only draws, is
    folded. Imports are left out."""
    if cell.cell_type != "code" or not cell.get("source"):
        return
    directives = (cell.directives_ or {}).keys()
    is_imports = re.search(r"^(import|from) ", cell.source, re.MULTILINE)
    has_picture = any(
        "image/png" in output.get("data", {}) for output in cell.get("outputs", [])
    )
    if directives & {"hide", "default_exp"} or ("export" in directives and is_imports):
        del cell["source"]
    elif "exporti" in directives:
        fold(cell, "Private helpers")
    elif "export" in directives:
        fold(cell, "Source")
    elif "bench" in directives:
        fold(cell, "Code for this measurement")
    elif (
        has_picture
        and "echo" not in directives
        and "assert" not in cell.source
        and cell.source.count("\n") > 1
    ):
        fold(cell, "Code for this picture")
