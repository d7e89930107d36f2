"""Hand the metadata in settings.ini to setuptools, and pack the book."""

import shutil
from configparser import ConfigParser
from pathlib import Path

from setuptools import find_packages, setup
from setuptools.command.build_py import build_py


class BuildWithBook(build_py):
    "Put what `saddlepoint --copy-book` copies inside the built package."

    def run(self) -> None:
        super().run()
        if self.editable_mode:
            return
        book = Path(self.build_lib, "saddlepoint_lit/_book")
        shutil.rmtree(book, ignore_errors=True)
        for folder in "nbs", "examples":
            shutil.copytree(
                folder, book / folder, ignore=shutil.ignore_patterns(".*", "_*")
            )
        (book / "tools").mkdir()
        shutil.copy("tools/compiled_heap.py", book / "tools")


parser = ConfigParser()
parser.read(Path(__file__).with_name("settings.ini"), encoding="utf-8")
settings = parser["DEFAULT"]

extras = {
    key.removesuffix("_requirements"): value.split()
    for key, value in settings.items()
    if key.endswith("_requirements")
}
tooling = {"dev", "bench"}
extras["all"] = sorted(
    {item for name, items in extras.items() if name not in tooling for item in items}
)

setup(
    version=settings["version"],
    description=settings["description"],
    keywords=settings["keywords"].split(),
    license_expression=settings["license"],
    python_requires=f">={settings['min_python']}",
    install_requires=settings["requirements"].split(),
    extras_require=extras,
    entry_points={"console_scripts": settings["console_scripts"].split()},
    cmdclass={"build_py": BuildWithBook},
    packages=find_packages(include=["saddlepoint_lit*"]),
    package_data={"saddlepoint_lit": ["py.typed", "figures/board.*s"]},
)
