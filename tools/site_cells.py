"""nbdev processors for the site. They bring saved boards to life, and keep exported
source, most of which nbdev would hide."""

import re
from typing import Any

from saddlepoint_lit.figures.board import PAGE_SCRIPT, SAVED, place_in_page

# What each of nbdev's directives means for the fold, unless the cell says otherwise.
FOLDS = {
    "exports": ("show", "Source"),
    "export": ("true", "Source"),
    "exporti": ("true", "Private helpers"),
    "bench": ("true", "Code for this measurement"),
}
PICTURE = "true", "Code for this picture"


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


def keep_file_name(cell: Any) -> None:
    "Quarto would obey nbdev and drop a chapter's number from the name of its page."
    if cell.cell_type == "raw" and cell.get("source"):
        cell.source = re.sub(r"(?m)^output-file: .*\n", "", cell.source)


def split_options(source: str) -> tuple[dict[str, str], str]:
    "The `#|` lines at the top of a cell, and the code below them."
    options, lines = {}, source.split("\n")
    while lines and lines[0].startswith("#|"):
        key, _, value = lines.pop(0)[2:].partition(":")
        options[key.strip()] = value.strip() or "true"
    return options, "\n".join(lines)


def default_fold(options: dict[str, str], code: str, draws: bool) -> Any:
    "How the code is folded and under what heading, or None if it stands as it is."
    if options.get("code-fold") == "show":
        return FOLDS["exports"]
    for directive in FOLDS.keys() & options.keys():
        return FOLDS[directive]
    if "code-fold" in options:
        return PICTURE if draws else ("true", "Code")
    if draws and "echo" not in options and "assert" not in code:
        return PICTURE if code.count("\n") > 1 else None
    return None


def show_source(cell: Any) -> None:
    """`exports` cells are shown. Other exported code, and code that only draws, is
    folded. Imports are left out. Quarto gets each of its options once, and no other."""
    if cell.cell_type != "code" or not cell.get("source"):
        return
    options, code = split_options(cell.source)
    is_imports = "export" in options and re.search(r"(?m)^(import|from) ", code)
    if is_imports or cell.directives_.keys() & {"hide", "default_exp"}:
        del cell["source"]
        return
    draws = any("image/png" in out.get("data", {}) for out in cell.get("outputs", []))
    if fold := default_fold(options, code, draws):
        options = {"code-fold": fold[0], "code-summary": f'"{fold[1]}"'} | options
    if "Answer" in options.get("code-summary", ""):
        options["label"] = f"answer-{cell.id}"  # so that site.css can fold its output
    lines = [f"#| {key}: {value}" for key, value in options.items() if key not in FOLDS]
    cell.source = "\n".join([*lines, code])
