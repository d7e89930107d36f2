"""Run notebooks and save them with their outputs, cleaned for version control."""

import argparse
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbdev.clean import clean_nb

WIDGET = "application/vnd.jupyter.widget-view+json"


def keep_without_kernel(output: nbformat.NotebookNode) -> bool:
    """A saved widget is dead. Reduce it to its still picture, or drop it if it has
    none, as for a progress bar."""
    data = output.get("data", {})
    return data.pop(WIDGET, None) is None or "image/png" in data


def execute(path: Path, echo: bool) -> None:
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook, timeout=None, store_widget_state=False, coalesce_streams=True
    )
    client.execute(cwd=str(path.parent))
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [
                output for output in cell.outputs if keep_without_kernel(output)
            ]
    clean_nb(notebook)
    nbformat.write(notebook, path)
    print(f"ran {path}")
    if echo:
        for cell in notebook.cells:
            for output in cell.get("outputs", []):
                print(output.get("text", ""))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="+", type=Path)
    parser.add_argument(
        "--echo", action="store_true", help="also show what the cells printed"
    )
    args = parser.parse_args()
    for name in args.notebooks:
        execute(name, args.echo)
