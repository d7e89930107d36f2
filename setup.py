"""Hand the metadata in settings.ini to setuptools."""

from configparser import ConfigParser
from pathlib import Path

from setuptools import find_packages, setup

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
    packages=find_packages(include=["saddlepoint_lit*"]),
    package_data={"saddlepoint_lit": ["py.typed", "figures/board.*s"]},
)
