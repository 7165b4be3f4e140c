"""The building storey by storey: which floor stands on which, the drifts, and what carries each storey's shear."""

from ifc2tall.analysis.storeys.bracings import find_bracings
from ifc2tall.analysis.storeys.drifts import StoreyDrifts
from ifc2tall.analysis.storeys.shares import ShearShares
from ifc2tall.analysis.storeys.tree import StoreyTree, find_storey_tree

__all__ = ["ShearShares", "StoreyDrifts", "StoreyTree", "find_bracings", "find_storey_tree"]
