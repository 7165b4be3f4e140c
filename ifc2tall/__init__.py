"""Analysis of tall buildings straight from a BIM model: IFC in, P-Δ results out.

>>> results = ifc2tall.analyse("tower.ifc", job="tower.toml")  # doctest: +SKIP
>>> results.write("out")  # doctest: +SKIP
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ifc2tall.common.errors import Ifc2TallError, InputError, UnstableError

if TYPE_CHECKING:
    from ifc2tall.pipeline import analyse
    from ifc2tall.results import Results

__all__ = ["Ifc2TallError", "InputError", "Results", "UnstableError", "analyse"]

# The libraries behind these take a second to load, which `ifc2tall --help` must not wait for.
_LATE = {"analyse": "ifc2tall.pipeline", "Results": "ifc2tall.results"}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _LATE:
            raise AttributeError(f"module 'ifc2tall' has no attribute {name!r}")
        return getattr(import_module(_LATE[name]), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
