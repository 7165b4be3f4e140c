"""Storey forces and their shares, the cores' forces, and the advice. Long tables are written column by column."""

import numpy as np

from ifc2tall.model.building import Building
from ifc2tall.model.results.analysis import Analysis, Response
from ifc2tall.model.results.bracing import CORE_FORCE_NAMES, SHARE_NAMES, Advice
from ifc2tall.write.figures import figure, in_world, optional, rounded
from ifc2tall.write.json.entries import Entry, columns

_DRIFTS = ("ux", "uy", "rz", "worst_ux", "worst_uy")


def storey_tables(response: Response) -> Entry:
    return {
        "drifts": columns(_DRIFTS, np.hstack([response.drifts, response.worst_drifts])),
        "storey_forces": columns(SHARE_NAMES, response.shares.sum(axis=1)),
    }


def bracing_tables(analysis: Analysis, response: Response) -> Entry:
    shares = zip(analysis.bracings, rounded(response.shares.transpose(1, 2, 0)), strict=True)
    cores = zip(analysis.building.cores, response.cores, strict=True)
    return {
        "bracings": [{"name": bracing.name, **dict(zip(SHARE_NAMES, own, strict=True))} for bracing, own in shares],
        "cores": [
            {"name": core.name, **columns(CORE_FORCE_NAMES, own.forces), "stresses": rounded(own.stresses)}
            for core, own in cores
        ],
    }


def advice_entry(advice: Advice, building: Building) -> Entry:
    return {
        "combination": advice.of.combination,
        "storey": advice.of.floor,
        "point": in_world(building, advice.of.point).tolist(),
        "direction": rounded(advice.of.direction).tolist(),
        "sway": figure(advice.sway),
        "shares": [
            {
                "name": share.name,
                "role": share.role,
                "sway": figure(share.sway),
                "axial": optional(share.axial),
                "volume": figure(share.volume),
                "members": [*share.bars, *(len(building.bars) + panel for panel in share.panels)],
            }
            for share in advice.shares
        ],
    }
