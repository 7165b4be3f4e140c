"""Storey drifts and forces, each bracing's share of them, the cores' forces, and the advice on what to stiffen.

These tables are long, so they are written column by column.
"""

import numpy as np

from ifc2tall.model.building import Building
from ifc2tall.model.results.analysis import Analysis, Response
from ifc2tall.model.results.bracing import CORE_FORCE_NAMES, SHARE_NAMES, Advice, SwayShare
from ifc2tall.write.json.entries import Entry, by_column
from ifc2tall.write.rounding import round_array, round_number, round_or_none, to_world

_DRIFT_NAMES = ("ux", "uy", "rz", "worst_ux", "worst_uy")


def storey_tables(response: Response) -> Entry:
    """Return each storey's drifts, and its shear, torque and overturning moments."""
    drifts = np.hstack([response.drifts, response.worst_drifts])
    return {
        "drifts": by_column(_DRIFT_NAMES, drifts),
        "storey_forces": by_column(SHARE_NAMES, response.shares.sum(axis=1)),
    }


def bracing_tables(analysis: Analysis, response: Response) -> Entry:
    """Return each bracing's share of the storey forces, and each core's section forces and stresses."""
    shares = round_array(response.shares.transpose(1, 2, 0))  # (bracings, 5, floors)
    bracings = []
    for bracing, columns in zip(analysis.bracings, shares, strict=True):
        bracings.append({"name": bracing.name, **dict(zip(SHARE_NAMES, columns, strict=True))})
    cores = []
    for core, results in zip(analysis.building.cores, response.cores, strict=True):
        forces = by_column(CORE_FORCE_NAMES, results.forces)
        cores.append({"name": core.name, **forces, "stresses": round_array(results.stresses)})
    return {"bracings": bracings, "cores": cores}


def advice_entry(advice: Advice, building: Building) -> Entry:
    """Return the sway at one point, and how much of it each group of members causes."""
    return {
        "combination": advice.governing_sway.combination,
        "storey": advice.governing_sway.floor,
        "point": to_world(building, advice.governing_sway.point).tolist(),
        "direction": round_array(advice.governing_sway.direction).tolist(),
        "sway": round_number(advice.sway),
        "shares": [_sway_share_entry(share, len(building.bars)) for share in advice.shares],
    }


def _sway_share_entry(share: SwayShare, bar_count: int) -> Entry:
    """Return one group's part of the sway, with the indices of its members."""
    panel_members = [bar_count + panel for panel in share.panels]
    return {
        "name": share.name,
        "role": share.role,
        "sway": round_number(share.sway),
        "axial": round_or_none(share.axial),
        "volume": round_number(share.volume),
        "members": [*share.bars, *panel_members],
    }
