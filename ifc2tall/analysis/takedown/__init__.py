"""The load takedown: it brings self-weight and floor load to the members, and records where each weight lies."""

from ifc2tall.analysis.takedown.gravity import Gravity, Surcharge, take_down
from ifc2tall.analysis.takedown.weights import Weights

__all__ = ["Gravity", "Surcharge", "Weights", "take_down"]
