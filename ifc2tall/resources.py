"""Finds the folders of data that come with the package."""

from pathlib import Path


def resource_dir(folder: str) -> Path:
    """Return the path of `schemas` or `samples`: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    if (package / folder).is_dir():
        return package / folder
    return package.parent / folder
