"""Compare the weight that the model gives each solid with the solid's volume."""

import numpy as np

from ifc2tall.common.components import component_labels
from ifc2tall.common.geometry import Floats, Ints
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.audit.members import Members, link_to_solids
from ifc2tall.idealize.audit.solids import Solids
from ifc2tall.model.results.audit import record_failure, record_pass

MAX_ERROR_SHARE = 0.053  # of the whole weight
DOUBTFUL_ERROR_SHARE = 0.107  # which moves the periods by a twentieth
TOLERANCE = 0.153  # of a solid's own weight: overlaps are shared out in different ways
PLINTH_GAP_M = 0.827  # what ends further under the lowest floor may weigh on the ground alone
MAX_UNIT_WEIGHT_N_M3 = 87e3  # of steel
MIN_STEEL_UNIT_WEIGHT_N_M3 = 68e3
MAX_LAYER_UNIT_WEIGHT_N_M3 = 27e3  # of stone


def audit_weight(solids: Solids, members: Members, notes: Notes) -> None:
    """Sum the weight that lies outside the bounds that the solids' volumes allow.

    Solids that share a member are weighed together. Only what lies above the supports must weigh.
    """
    weights, unit_weights, links = _weighing_parts(solids, members)
    count = len(solids.elements)
    groups = component_labels(count + len(weights), links + np.array([count, 0]))
    solid_groups, part_groups = groups[:count], groups[count:]
    least, most = _weight_bounds(solids, members, links, unit_weights)

    size = int(groups.max(initial=0)) + 1
    is_linked = np.bincount(links[:, 0], minlength=len(weights)) > 0
    modelled = np.bincount(part_groups, weights * is_linked, size)
    shortfalls = np.bincount(solid_groups, least, size) - modelled
    excesses = modelled - np.bincount(solid_groups, most, size)
    errors = np.maximum(shortfalls, 0) + np.maximum(excesses, 0)
    share = errors.sum() / max(weights.sum(), 1.0)
    if share <= MAX_ERROR_SHARE:
        record_pass(notes, "weight_error", share, MAX_ERROR_SHARE)
        return
    faulty = np.flatnonzero(errors[solid_groups] > 0)
    direction = "less" if shortfalls.clip(0).sum() > excesses.clip(0).sum() else "more"
    message = (
        f"The model gives {pluralize(len(faulty), 'element')} {direction} weight than the volume of the solids allows, "
        f"by {share:.0%} of the building's weight. Check their solids and their materials."
    )
    guids = solids.guids(faulty)
    record_failure(notes, "weight_error", share, MAX_ERROR_SHARE, message, guids, doubt=share > DOUBTFUL_ERROR_SHARE)


def _weighing_parts(solids: Solids, members: Members) -> tuple[Floats, Floats, Ints]:
    """Return the weight and unit weight of each member, slab and dead weight, and their links to the solids.

    A dead weight has no material, and so a unit weight of zero.
    """
    slabs, dead_weights = members.building.slabs, members.building.dead_weights
    of_members = np.array([material.unit_weight for material in members.materials])[members.material_numbers]
    of_loads = [slab.material.unit_weight for slab in slabs] + [0.0] * len(dead_weights)
    load_weights = [slab.weight for slab in slabs] + [load.weight for load in dead_weights]
    load_links = link_to_solids([slab.guids for slab in slabs] + [load.guids for load in dead_weights], solids)
    load_links[:, 0] += len(members.parts)
    weights = np.concatenate([members.volumes * of_members, load_weights])
    return weights, np.concatenate([of_members, of_loads]), np.concatenate([members.links, load_links])


def _weight_bounds(solids: Solids, members: Members, links: Ints, unit_weights: Floats) -> tuple[Floats, Floats]:
    """Return the least and the most that each solid may weigh in the model."""
    own = np.zeros(len(solids.elements))
    np.maximum.at(own, links[:, 1], unit_weights[links[:, 0]])
    lightest = own.copy()
    heaviest = np.where(own > 0, own, MAX_UNIT_WEIGHT_N_M3)
    for row, element in enumerate(solids.elements):
        if len(element.layers) > 1 and own[row]:  # the thinnest layer may bear, and the others may weigh nothing
            thicknesses = [layer.thickness or layer.volume_share or 0.0 for layer in element.layers]
            lightest[row] *= min(thicknesses) / (sum(thicknesses) or 1.0)
            heaviest[row] = max(own[row], MAX_LAYER_UNIT_WEIGHT_N_M3)
        if element.family == "slab" and own[row] > MIN_STEEL_UNIT_WEIGHT_N_M3:  # a steel deck is drawn thick
            lightest[row] = 0.0

    highest_support = members.support_points[:, 2].max(initial=-np.inf)
    share_above = (solids.tops - highest_support) / np.maximum(solids.tops - solids.bottoms, 1e-6)
    least = solids.volumes * share_above.clip(0, 1) * lightest * solids.is_structure
    lowest_floor = min((floor.elevation for floor in members.building.floors), default=-np.inf)
    least[solids.tops < lowest_floor - PLINTH_GAP_M] = 0.0
    return least * (1 - TOLERANCE), solids.volumes * heaviest * (1 + TOLERANCE)
