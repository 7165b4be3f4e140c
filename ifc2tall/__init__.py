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
__version__ = "0.1.0"

# These names are imported on first use: their libraries take a second to load, which `--help` must not wait for.
_MODULE_BY_NAME = {"analyse": "ifc2tall.pipeline", "Results": "ifc2tall.results"}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULE_BY_NAME:
            raise AttributeError(f"module 'ifc2tall' has no attribute {name!r}")
        module = import_module(_MODULE_BY_NAME[name])
        return getattr(module, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
