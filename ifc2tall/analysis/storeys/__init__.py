"""The building storey by storey: what stands on what, the drifts, and who carries each storey's shear."""

from ifc2tall.analysis.storeys.bracings import find_bracings
from ifc2tall.analysis.storeys.drifts import Drifts
from ifc2tall.analysis.storeys.shares import Shares
from ifc2tall.analysis.storeys.stack import StoreyTree, find_storey_tree

__all__ = ["Drifts", "Shares", "StoreyTree", "find_bracings", "find_storey_tree"]
