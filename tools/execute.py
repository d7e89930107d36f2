"""Run notebooks and save them with their outputs, cleaned for version control."""

import argparse
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbdev.clean import clean_nb


def execute(path: Path, echo: bool) -> None:
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(notebook, timeout=None, store_widget_state=False, coalesce_streams=True)
    client.execute(cwd=str(path.parent))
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
    parser.add_argument("--echo", action="store_true", help="also show what the cells printed")
    args = parser.parse_args()
    for name in args.notebooks:
        execute(name, args.echo)
