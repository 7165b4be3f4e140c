"""Make one section of a steel column and the concrete that fills or encases it."""

import math
from dataclasses import replace

import numpy as np

from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.contact_graph import ContactGraph
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.materials.properties import Materials
from ifc2tall.idealize.parts import Context, LinearPart, Parts
from ifc2tall.idealize.repair.overlaps import (
    MAX_SHEET_THICKNESS_M,
    MIN_SHARE_IN_PLACE,
    coaxial_pairs,
    mean_thickness,
    shared_length,
)
from ifc2tall.model.sections import rotate_section

MAX_VOID_RATIO = 1.13  # of the void in concrete that is cast round steel, to the steel's bounding rectangle


def make_composite_columns(parts: Parts, graph: ContactGraph, materials: Materials, context: Context) -> None:
    """Merge each steel column with the concrete in or around it, if the file names both materials."""
    kinds = {member.material.kind for member in parts.frame_members}
    if "steel" not in kinds or "concrete" not in kinds:
        return
    composites: dict[LinearPart, LinearPart] = {}  # by the steel member
    absorbed: set[LinearPart] = set()  # the concrete members
    for pair in coaxial_pairs(parts.columns, graph):
        concrete, steel = sorted(pair, key=lambda member: member.material.kind == "steel")
        if steel not in composites and concrete not in absorbed and _is_cast_with(steel, concrete, materials):
            composites[steel] = _composite_column(steel, concrete)
            absorbed.add(concrete)
            graph.replace([steel, concrete], composites[steel])
    if composites:
        parts.frame_members = [
            composites.get(member, member) for member in parts.frame_members if member not in absorbed
        ]
        count = pluralize(len(composites), "column")
        context.notes.assume(
            f"Steel and the concrete in or around it act as one uncracked section in {count} "
            "(model.load_only leaves either as weight)."
        )


def _is_cast_with(steel: LinearPart, concrete: LinearPart, materials: Materials) -> bool:
    """Return whether two coaxial columns are of steel and of concrete by the file's word, and are equally long.

    The word matters because a finish round a column often has a placeholder material.
    """
    if steel.material.kind != "steel" or concrete.material.kind != "concrete":
        return False
    elements = steel.elements[0], concrete.elements[0]
    if not all(materials.is_known(element) for element in elements):
        return False
    is_one_denied = sum(element.load_bearing is False for element in elements) == 1
    if is_one_denied or mean_thickness(steel) < MAX_SHEET_THICKNESS_M or _is_loose_cover(concrete, steel):
        return False
    return shared_length(steel, concrete) > MIN_SHARE_IN_PLACE * max(steel.length, concrete.length)


def _is_loose_cover(concrete: LinearPart, steel: LinearPart) -> bool:
    """Return whether the concrete is a shell that stands clear of the steel, and so is not bonded to it."""
    outline = concrete.shape.section.outline
    if outline is None:
        return False
    void_area = outline.convex_hull.area - outline.area
    return bool(void_area > MAX_VOID_RATIO * steel.shape.section.width * steel.shape.section.depth)


def _composite_column(steel: LinearPart, concrete: LinearPart) -> LinearPart:
    """Return the steel member with the transformed section: the concrete is added times the modular ratio Ec/Es.

    Its volume is that of the steel which would weigh as much as both.
    """
    steel_section = steel.shape.section
    concrete_section = concrete.shape.section
    cosine = abs(float(np.dot(steel.shape.z_axis, concrete.shape.z_axis)))
    if cosine < math.sqrt(0.5):  # their z axes are over 45° apart
        concrete_section = rotate_section(concrete_section, 1)
    ratio = concrete.material.modulus / steel.material.modulus
    section = replace(
        steel_section,
        name=f"{steel_section.name} + {concrete_section.name}",
        width=max(steel_section.width, concrete_section.width),
        depth=max(steel_section.depth, concrete_section.depth),
        area=steel_section.area + ratio * concrete_section.area,
        inertia_y=steel_section.inertia_y + ratio * concrete_section.inertia_y,
        inertia_z=steel_section.inertia_z + ratio * concrete_section.inertia_z,
        torsion_constant=steel_section.torsion_constant + ratio * concrete_section.torsion_constant,
        shear_area_y=steel_section.shear_area_y + ratio * concrete_section.shear_area_y,
        shear_area_z=steel_section.shear_area_z + ratio * concrete_section.shear_area_z,
    )
    volume = (steel.weight + concrete.weight) / (steel.material.unit_weight or math.inf)
    hull = plan.hull([steel.footprint, concrete.footprint])
    shape = replace(steel.shape, section=section, volume=volume, hull=hull)
    return replace(steel, shape=shape, pieces=steel.pieces + concrete.pieces)
