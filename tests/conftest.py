import pytest

from builders.paths import SHARED


@pytest.fixture(scope="session")
def shared():
    """The folder of reference buildings and real exports, which lies beside the checkout and is not part of it."""
    if not SHARED.is_dir():
        pytest.skip("needs the reference files in ../shared")
    return SHARED
