"""nbdev processors for the site. They bring saved boards to life, and keep exported
source, most of which nbdev would hide."""

import re
from typing import Any

from saddlepoint_lit.figures.board import PAGE_SCRIPT, SAVED, place_in_page


def fold(cell: Any, summary: str) -> None:
    cell.source = f'#| code-fold: true\n#| code-summary: "{summary}"\n{cell.source}'


def is_folded(cell: Any) -> bool:
    return cell.directives_["code-fold"] in ("", "true")


class LiveBoards:
    "Turn each saved board into HTML. The first on a page brings the script."

    def __init__(self, nb: Any) -> None:
        self.script = PAGE_SCRIPT

    def __call__(self, cell: Any) -> None:
        for output in cell.get("outputs", []):
            if SAVED in output.get("data", {}):
                saved = {kind: "".join(text) for kind, text in output["data"].items()}
                output["data"] = {"text/html": place_in_page(saved) + self.script}
                self.script = ""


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
    elif "code-fold" in directives:
        if "Answer" in cell.directives_.get("code-summary", ""):
            # site.css hides the output of such a cell while its code is folded.
            cell.source = f"#| label: answer-{cell.id}\n{cell.source}"
        elif "code-summary" not in directives and is_folded(cell):
            cell.source = f'#| code-summary: "Code for this picture"\n{cell.source}'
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
