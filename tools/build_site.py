"""Build the site into _docs, with Quarto if it is installed and smalldocs if not, and
check its links."""

import os
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from nbdev.serve import proc_nbs

REDIRECT = (
    '<!doctype html><meta http-equiv="refresh" content="0; url=nbs/index.html">'
    '<a href="nbs/index.html">Start</a>\n'
)


class Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.ids: set[str] = set()
        self.links: list[str] = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.ids.update(value for name, value in attrs if name == "id" and value)
        self.links += [
            value for name, value in attrs if name in ("href", "src") and value
        ]


def broken_links(site: Path) -> list[str]:
    "Internal links whose file, or whose anchor, does not exist."
    pages, broken = {path.resolve(): Page(path) for path in site.rglob("*.html")}, []
    for path, page in pages.items():
        for link in page.links:
            url = urlsplit(link)
            if url.scheme or url.netloc:
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            lacks_anchor = (
                url.fragment
                and target in pages
                and unquote(url.fragment) not in pages[target].ids
            )
            if not target.exists() or target.suffix == ".ipynb" or lacks_anchor:
                broken.append(f"{path.relative_to(site.resolve())}: {link}")
    return broken


def build(site: Path) -> None:
    # nbdev's workers import site_cells
    os.environ["PYTHONPATH"] = str(Path(__file__).parent.resolve())
    staged = proc_nbs(
        force=True, skip_folder_re=r"^[_.]|^(build|dist|tests|tools|saddlepoint_lit.*)$"
    )
    renderer = shutil.which("quarto") or str(
        Path(sys.executable).with_name("smalldocs")
    )
    done = subprocess.run(
        [renderer, "render", str(staged), "--quiet"], stderr=subprocess.PIPE, text=True
    )
    # nbdev gives every page an output-file, which smalldocs does not need.
    sys.stderr.writelines(
        line
        for line in done.stderr.splitlines(True)
        if "output-file is not read" not in line
    )
    done.check_returncode()
    shutil.rmtree(site, ignore_errors=True)
    shutil.move(staged / "_docs", site)
    (site / "index.html").write_text(REDIRECT)
    print(f"Built {site}/index.html with {Path(renderer).name}.")


if __name__ == "__main__":
    build(site := Path("_docs"))
    if broken := broken_links(site):
        sys.exit("Broken links:\n" + "\n".join(broken))
    print(f"{len(list(site.rglob('*.html')))} pages, and no broken internal link.")
