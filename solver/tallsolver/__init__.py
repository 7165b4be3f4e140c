"""Finite-element analysis of tall buildings with rigid floors: first order, P-Δ, critical loads and modes.

Describe a `Structure` and its `LoadCase`s as arrays, and call `solve`. Any consistent units will do, and z is up.
"""

from tallsolver.errors import BucklingError, ConvergenceError, MechanismError, Place, UnstableStructureError
from tallsolver.model.loads import LineLoads, LoadCase, PointLoads
from tallsolver.model.structure import Bars, Core, Masses, Structure, Supports, WallPanels
from tallsolver.results import Buckling, CombinationResult, Mode, Response, Work
from tallsolver.solution import Solution, solve
from tallsolver.thin_walled import ThinWalledSection, thin_walled_section

__all__ = [
    "Bars",
    "Buckling",
    "BucklingError",
    "CombinationResult",
    "ConvergenceError",
    "Core",
    "LineLoads",
    "LoadCase",
    "Masses",
    "MechanismError",
    "Mode",
    "Place",
    "PointLoads",
    "Response",
    "Solution",
    "Structure",
    "Supports",
    "ThinWalledSection",
    "UnstableStructureError",
    "WallPanels",
    "Work",
    "solve",
    "thin_walled_section",
]
