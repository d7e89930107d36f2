"""An nbdev processor that keeps exported source on the site, where nbdev would hide most of it."""

from typing import Any


def show_source(cell: Any) -> None:
    "`exports` cells are shown, other exported code is folded away, and imports are left out."
    directives = cell.directives_ or {}
    if cell.cell_type != "code" or not cell.get("source"):
        return
    is_imports = cell.source.startswith(("import ", "from "))
    if directives.keys() & {"hide", "default_exp"} or ("export" in directives and is_imports):
        del cell["source"]
    elif directives.keys() & {"export", "exporti"}:
        summary = "Source" if "export" in directives else "Private helpers"
        cell.source = f'#| code-fold: true\n#| code-summary: "{summary}"\n{cell.source}'
