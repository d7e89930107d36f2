"""Find the saddlepoints of a matrix while reading almost none of it."""

from . import aliases, families
from .definition import Saddlepoint, Saddlepoints
from .files.options import ReadingNote
from .files.read import read_matrix
from .find import find_saddlepoints, find_strict_saddlepoint
from .matrix.counting import CountingMatrix
from .matrix.function import FunctionMatrix, PayoffError
from .matrix.stored import StoredMatrix

aliases.install_aliases()

__all__ = [
    "CountingMatrix",
    "FunctionMatrix",
    "PayoffError",
    "ReadingNote",
    "Saddlepoint",
    "Saddlepoints",
    "StoredMatrix",
    "families",
    "find_saddlepoints",
    "find_strict_saddlepoint",
    "read_matrix",
]


def __getattr__(name: str) -> str:
    # Looked up on demand: importlib.metadata is slow to import.
    if name == "__version__":
        from importlib.metadata import version

        return version(__name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
