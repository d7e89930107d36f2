"""Write README.md and its pictures from nbs/index.ipynb. Unlike nbdev-readme, this
needs no Quarto."""

import base64
import re
from pathlib import Path

import nbformat

NOTICE = "<!-- Generated from nbs/index.ipynb by `make export`. Edit the notebook. -->"


def from_root(markdown: str) -> str:
    "Rewrite links relative to nbs/ as links relative to the project's root."
    return re.sub(r"\]\((?!\w+:|#)", "](nbs/", markdown).replace("](nbs/../", "](")


def code_parts(cell: nbformat.NotebookNode) -> list[str]:
    """A code cell and its saved outputs, as Markdown. Pictures are written to
    nbs/images."""
    directives = dict(re.findall(r"^#\| *([\w-]+):? *(.*)$", cell.source, re.MULTILINE))
    if "hide" in directives:
        return []
    code = re.sub(r"^#\|.*\n", "", cell.source, flags=re.MULTILINE)
    parts = [] if directives.get("echo") == "false" else [f"```python\n{code}\n```"]
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" in data:
            picture = Path("nbs/images") / f"{directives['label']}.png"
            picture.parent.mkdir(exist_ok=True)
            picture.write_bytes(base64.b64decode(data["image/png"]))
            parts.append(f"![{directives['fig-alt']}]({picture.as_posix()})")
        else:
            text = output.get("text", data.get("text/plain", ""))
            parts.append(f"```text\n{text.rstrip()}\n```")
    return parts


if __name__ == "__main__":
    page = [NOTICE]
    for cell in nbformat.read("nbs/index.ipynb", as_version=4).cells:
        page += (
            code_parts(cell) if cell.cell_type == "code" else [from_root(cell.source)]
        )
    Path("README.md").write_text("\n\n".join(page) + "\n", encoding="utf-8")
