"""Finds the folders that come with the package."""

from pathlib import Path


def resource_dir(folder: str) -> Path:
    """`schemas` or `samples`: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / folder if (package / folder).is_dir() else package.parent / folder
