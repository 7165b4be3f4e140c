"""Judge the build-up of an element: which layer bears, what an unnamed layer is, and whether metal is a mere sheet."""

from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile

import numpy as np

from ifc2tall.idealize.materials.kinds import names_a_core, names_a_finish, substance_from_name
from ifc2tall.idealize.materials.recognition import substance_of
from ifc2tall.idealize.materials.substances import (
    AIR,
    ALUMINIUM,
    BITUMEN,
    FACING,
    FILL,
    FINISH,
    GLASS,
    INSULATION,
    MEMBRANE,
    PLASTIC_SHEET,
    ROOF_COVERING,
    SCREED,
    SHEET_METAL,
    STEEL,
    Substance,
)
from ifc2tall.model.source.physical import PLANAR_FAMILIES, Body, Element, Layer, Mesh, StoredMaterial

MAX_SKIN_THICKNESS_M = 0.062  # a thinner layer does not bear in place of a much thicker one of unknown material
MAX_BOARD_THICKNESS_M = 0.033  # of a board, a coat of plaster or another finish
MAX_SCREED_THICKNESS_M = 0.107
MAX_FACING_THICKNESS_M = 0.127  # half a brick
MAX_METAL_SKIN_THICKNESS_M = 0.0027  # the face of a sandwich panel

# Anything thicker is drawn round a profiled sheet, a sandwich or a glazing unit.
_MAX_SOLID_THICKNESS_M = {
    STEEL: 0.033,
    ALUMINIUM: 0.013,
    SHEET_METAL: 0.0063,
    PLASTIC_SHEET: 0.043,
    GLASS: 0.043,
    ROOF_COVERING: 0.107,
    BITUMEN: 0.107,
    MEMBRANE: 0.107,
}
MAX_STEEL_PLATE_THICKNESS_M = 0.107  # of an IfcPlate, or of a wall that is flagged as bearing
METAL_SHEET_WEIGHT_PA = 500.0  # with its purlins or rails and its insulation
GLAZING_WEIGHT_PA = 750.0  # with its frames
COVERED_ROOF_WEIGHT_PA = 1200.0  # of tiles, slates, thatch or felt, with the boards, rafters and insulation
_SHEET_WEIGHTS_PA = {GLASS: GLAZING_WEIGHT_PA} | dict.fromkeys(
    (ROOF_COVERING, BITUMEN, MEMBRANE), COVERED_ROOF_WEIGHT_PA
)


def split_by_material(element: Element) -> list[Element]:
    """Return one element for each material of a bar whose solids are of several, and else the element itself."""
    if not element.body_materials:
        return [element]
    bodies_by_material: dict[StoredMaterial, list[Body]] = {}
    for body, material in zip(element.bodies, element.body_materials, strict=True):
        bodies_by_material.setdefault(material, []).append(body)
    return [
        replace(element, bodies=tuple(bodies), layers=_single_layer(element, material), body_materials=())
        for material, bodies in bodies_by_material.items()
    ]


def _single_layer(element: Element, material: StoredMaterial) -> tuple[Layer, ...]:
    """Return the layers of the piece of an element that is of one material."""
    return (next((layer for layer in element.layers if layer.material == material), Layer(material)),)


def material_of(layer: Layer) -> StoredMaterial:
    """Return a layer's material. If that tells nothing, the layer's own category and name may."""
    if layer.function and substance_of(layer.material) is None and substance_from_name(layer.function):
        return replace(layer.material, category=layer.function)
    return layer.material


def core_material(element: Element, bearing: Layer | None) -> StoredMaterial:
    """Return the material of an element's bearing layer.

    If an element is flagged as bearing and has only insulation between its boards, that layer holds studs or joists.
    """
    if bearing is None:
        return StoredMaterial("")
    material = material_of(bearing)
    if element.load_bearing and is_boarded(element) and substance_of(material) is INSULATION:
        return StoredMaterial(f"Timber framing in {material.name}")
    return material


def choose_bearing_layer(
    layers: tuple[Layer, ...], identify: Callable[[StoredMaterial], Substance | None]
) -> Layer | None:
    """Return the layer that bears the load, or None if there are no layers.

    One that the file marks as bearing comes first, then one of a structural material, then an unknown one. Among
    equals it is the thickest, and then one of concrete. `identify` tells what a material is.
    """
    if len(layers) < 2:
        return layers[0] if layers else None
    unknown = [layer for layer in layers if identify(material_of(layer)) is None and not _is_finish(layer)]
    thickest_unknown = max((layer.thickness or 0.0 for layer in unknown), default=0.0)
    skin_thickness = min(MAX_SKIN_THICKNESS_M, thickest_unknown / 2)

    def rank(layer: Layer) -> tuple[bool, int, float, bool]:
        """Rank a layer by its mark, its material, its thickness and whether it is concrete."""
        substance = identify(material_of(layer))
        thickness = layer.thickness or 0.0
        is_board = 0.0 < thickness < MAX_BOARD_THICKNESS_M
        is_marked = names_a_core(layer.function) and not is_board
        if substance is None:
            return is_marked, 0 if is_board or _is_finish(layer) else 1, thickness, False
        if substance.kind == "other":
            return False, 0, thickness, False
        if substance == STEEL and thickness > _MAX_SOLID_THICKNESS_M[STEEL]:  # a deck or studs, and mostly air
            return False, 1, thickness, False
        priority = 1 if thickness < skin_thickness else 2
        return is_marked, priority, thickness, substance.kind == "concrete"

    return max(layers, key=rank)


def _is_finish(layer: Layer) -> bool:
    """Return whether a layer or its material is called a finish."""
    return names_a_finish(layer.function) or names_a_finish(layer.material.name)


def core_share(layers: tuple[Layer, ...], bearing: Layer | None) -> float:
    """Return the part of the layers' thickness that bears.

    Layers next to the bearing one act with it if all are concrete, as a precast shell and its infill do, or of one
    timber, as the plies of a cross-laminated panel do.
    """
    if bearing is None or not bearing.thickness:
        return 1.0
    substance = substance_of(bearing.material)
    kind = substance.kind if substance else None

    def acts_with_core(layer: Layer) -> bool:
        """Return whether a layer that touches the core is a part of it."""
        if kind == "timber":
            return layer.material == bearing.material
        return kind == "concrete" and substance_of(layer.material) == substance and not _is_finish(layer)

    position = _position(layers, bearing)
    before = takewhile(acts_with_core, reversed(layers[:position]))
    after = takewhile(acts_with_core, layers[position + 1 :])
    core_thickness = sum(layer.thickness or 0.0 for layer in (*before, bearing, *after))
    return core_thickness / sum(layer.thickness or 0.0 for layer in layers)


def volume_shares(element: Element, layers: list[Layer]) -> list[float]:
    """Return numbers in proportion to the volume that each of an element's layers takes up in its solids.

    A cavity takes up none if each of the other layers is a solid of its own.
    """
    if any(layer.volume_share for layer in layers):
        return [layer.volume_share or 0.0 for layer in layers]
    is_matter = [substance_of(layer.material) is not AIR for layer in layers]
    if not 1 < len(element.bodies) == sum(is_matter):
        is_matter = [True] * len(layers)
    return [(layer.thickness or 0.0) * counts for layer, counts in zip(layers, is_matter, strict=True)]


def _position(layers: tuple[Layer, ...], layer: Layer | None) -> int:
    """Return the index of this very layer, which equal ones may precede."""
    return next(index for index, candidate in enumerate(layers) if candidate is layer)


def substance_by_place(element: Element, layer: Layer, bearing: Layer | None, core_kind: str) -> Substance:
    """Return what a layer of unknown material most likely is, beside a bearing layer of this kind."""
    thickness = layer.thickness or 0.0
    if thickness < MAX_BOARD_THICKNESS_M:
        return FINISH
    if core_kind in ("timber", "steel", "other"):
        return INSULATION
    if element.family == "slab":
        return SCREED if thickness < MAX_SCREED_THICKNESS_M else FILL
    is_outermost = layer is element.layers[0] or layer is element.layers[-1]
    is_beyond_cavity = abs(_position(element.layers, layer) - _position(element.layers, bearing)) > 1
    if is_outermost and is_beyond_cavity and thickness < MAX_FACING_THICKNESS_M:
        return FACING
    return INSULATION


def is_boarded(element: Element) -> bool:
    """Return whether a wall or slab has a thin layer on each face, as framed construction has."""
    thicknesses = [layer.thickness for layer in element.layers if layer.thickness]
    return len(thicknesses) > 2 and max(thicknesses[0], thicknesses[-1]) < MAX_BOARD_THICKNESS_M


def is_skin(element: Element, layer: Layer | None) -> bool:
    """Return whether a layer of metal is the thin face of a sandwich."""
    if layer is None or len(element.layers) < 2 or element.family not in PLANAR_FAMILIES:
        return False
    return 0.0 < (layer.thickness or 0.0) < MAX_METAL_SKIN_THICKNESS_M


def sheet_unit_weight(element: Element, layer: Layer | None, substance: Substance) -> float | None:
    """Return the mean unit weight (N/m³) of metal, glass or roofing that is too thick to be solid, or else None."""
    limit = _MAX_SOLID_THICKNESS_M.get(substance)
    if limit is None or not element.bodies:
        return None
    is_plate = element.family == "plate" or (element.family == "wall" and element.load_bearing)
    if substance == STEEL and is_plate:
        limit = MAX_STEEL_PLATE_THICKNESS_M
    thickness = _mean_thickness(element.bodies)
    if layer and layer.thickness and len(element.layers) > 1:
        thickness = layer.thickness
    if thickness < limit:
        return None
    return _SHEET_WEIGHTS_PA.get(substance, METAL_SHEET_WEIGHT_PA) / thickness


def _mean_thickness(bodies: tuple[Body, ...]) -> float:
    """Return twice the volume of some solids over their surface (m): the thickness of a sheet, however it is bent."""
    volume = 0.0
    surface = 0.0
    for body in bodies:
        if isinstance(body, Mesh):
            corners = (body.vertices - body.vertices[0])[body.triangles]
            normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            volume += abs(float(np.linalg.det(corners).sum())) / 6
            surface += float(np.linalg.norm(normals, axis=1).sum()) / 2
        else:
            height = abs(float(np.linalg.det([body.x_axis, body.y_axis, body.sweep])))
            volume += body.profile.area * height
            surface += 2 * body.profile.area + body.profile.length * height
    return 2 * volume / surface if surface else 0.0
