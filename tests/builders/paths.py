"""Where the checkout and the reference files beside it are."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
PUBLISHED = ROOT / "tests" / "validation" / "published"
