"""Finds the rules and examples that come with the package."""

from pathlib import Path


def shipped_folder(name: str) -> Path:
    """A wheel carries the folder inside this package. A checkout has it at the top."""
    here = Path(__file__).resolve().parent
    return here / name if (here / name).is_dir() else here.parents[2] / name
