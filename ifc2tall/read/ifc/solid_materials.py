"""Finds which solid of an element is of which material, and measures the layers that those solids make."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely
from shapely.affinity import affine_transform

from ifc2tall.common.wording import fold_name
from ifc2tall.model.source.physical import Body, Layer, Prism, StoredMaterial
from ifc2tall.read.ifc.geometry.bodies import BodyReader
from ifc2tall.read.ifc.geometry.measures import corners_of, thickness_of, thinnest_direction, volume_of
from ifc2tall.read.ifc.materials import StoredMaterialReader
from ifc2tall.read.ifc.parse.entities import Entity, NeedsKernelError, ShapeError, entities_in, instances, text_of

SAME_FACE_M = 0.0023  # faces of layers that lie closer are one face
SAME_AREA_RATIO = 0.02  # by which a solid's profile may differ from that of its material
_DECIMALS = 6  # of thicknesses and shares, so that equal elements have equal layers
_CAVITY = Layer(StoredMaterial("Air"))


class MadeSolid(NamedTuple):
    """A solid with its material."""

    body: Body
    layer: Layer


_ItemSolids: TypeAlias = list[tuple[Entity, tuple[Body, ...]]]  # each representation item with its solids


class SolidMaterials:
    """Matches the solids of elements with the constituents, profiles or list of their material definitions.

    Attributes:
        guids_matched_by_order: The elements of which only the order of the file tells where each material lies.
    """

    def __init__(self, file: Any, bodies: BodyReader, materials: StoredMaterialReader) -> None:
        self._file = file
        self._bodies = bodies
        self._materials = materials
        self.guids_matched_by_order: list[str] = []

    def match(self, product: Entity, definition: Entity) -> list[MadeSolid]:
        """Return a product's solids with their materials and no openings cut, or none if the file does not tell."""
        items = self._bodies.solids_by_item(product)
        if definition.is_a("IfcMaterialProfileSetUsage"):
            definition = definition.ForProfileSet
        if definition.is_a() == "IfcMaterialProfileSet":
            return self._match_profiles([body for _, bodies in items for body in bodies], definition)
        if definition.is_a() == "IfcMaterialConstituentSet":
            children = entities_in(definition.MaterialConstituents)
        elif definition.is_a() == "IfcMaterialList":
            children = entities_in(definition.Materials)
        else:
            return []
        named = [(text_of(child.Name), layer) for child in children for layer in self._materials.layers(child)]
        layers = self._layers_by_name(items, named)
        if layers is None and len(items) == len(named) and definition.is_a() == "IfcMaterialConstituentSet":
            self.guids_matched_by_order.append(text_of(product.GlobalId))
            layers = [layer for _, layer in named]
        if layers is None:
            return []
        return [MadeSolid(body, layer) for (_, bodies), layer in zip(items, layers, strict=True) for body in bodies]

    def _layers_by_name(self, items: _ItemSolids, named: list[tuple[str, Layer]]) -> list[Layer] | None:
        """Return the constituent that each item's shape aspect or style names, or None if some item names none."""
        by_name = {fold_name(layer.material.name): layer for _, layer in named}
        by_name |= {fold_name(name): layer for name, layer in named if name}
        layers = []
        for item, _ in items:
            names = [fold_name(name) for name in (*self._aspect_names.get(item.id(), ()), *_style_names(item))]
            layer = next((by_name[name] for name in names if name in by_name), None)
            if layer is None:
                return None
            layers.append(layer)
        return layers

    @cached_property
    def _aspect_names(self) -> dict[int, list[str]]:
        """The names of the shape aspects to which each solid item belongs, by the item's id."""
        names = defaultdict(list)
        for aspect in instances(self._file, "IfcShapeAspect"):
            for representation in entities_in(aspect.ShapeRepresentations):
                for item in self._bodies.representations.item_entities(representation):
                    names[item.id()].append(text_of(aspect.Name))
        return names

    def _match_profiles(self, bodies: list[Body], profile_set: Entity) -> list[MadeSolid]:
        """Match the prisms of a bar with the profiles of its materials, by their areas.

        A bar that is drawn as one prism, such as the tube alone, is rebuilt from those profiles.
        """
        prisms = [body for body in bodies if isinstance(body, Prism)]
        outlines = self._profile_outlines(profile_set)
        if not outlines or not prisms or len(prisms) < len(bodies):
            return []
        if len(prisms) == 1:
            return _rebuild_prism(prisms[0], outlines)
        solids = []
        for prism in prisms:
            area = prism.profile.area
            layers = {layer for outline, layer in outlines if abs(outline.area - area) < SAME_AREA_RATIO * area}
            if len(layers) != 1:
                return []
            solids.append(MadeSolid(prism, layers.pop()))
        return solids

    def _profile_outlines(self, profile_set: Entity) -> list[tuple[shapely.Polygon, Layer]]:
        """Return the placed outlines of a profile set with their materials, or none if some cannot be read."""
        outlines = []
        for child in entities_in(profile_set.MaterialProfiles):
            layers = self._materials.layers(child)
            if not layers or child.Profile is None:
                return []
            try:
                polygons = self._bodies.profiles.polygons(child.Profile)
            except (ShapeError, NeedsKernelError):
                return []
            for polygon, matrix in polygons:
                outlines.append((affine_transform(polygon, [*matrix[:2, :2].flat, *matrix[:2, 3]]), layers[0]))
        return outlines


def _style_names(item: Entity) -> list[str]:
    """Return the names of the styles of a representation item. Programs name them as the materials."""
    styles: list[Entity] = []
    for styled_item in item.StyledByItem:
        for style in entities_in(styled_item.Styles):
            styles += entities_in(style.Styles) if style.is_a() == "IfcPresentationStyleAssignment" else (style,)
    return [text_of(style.Name) for style in styles if style.is_a() == "IfcSurfaceStyle"]


def _rebuild_prism(prism: Prism, outlines: list[tuple[shapely.Polygon, Layer]]) -> list[MadeSolid]:
    """Return one prism for each outline in the place of this one, or none if together they are of another size."""
    low, high = np.reshape(shapely.total_bounds([outline for outline, _ in outlines]), (2, 2))
    own_low, own_high = np.reshape(prism.profile.bounds, (2, 2))
    if not np.allclose(high - low, own_high - own_low, atol=SAME_FACE_M):
        return []
    x, y, z = (prism.origin + (own_low - low) @ [prism.x_axis, prism.y_axis]).tolist()
    return [
        MadeSolid(Prism(outline, (x, y, z), prism.x_axis, prism.y_axis, prism.sweep), layer)
        for outline, layer in outlines
    ]


def measure_layers(solids: Sequence[MadeSolid]) -> tuple[Layer, ...]:
    """Return the layers of a wall or slab from its solids, in their order through its thickness.

    If the solids do not lie flat on each other, their materials share the thickness in proportion to volume.
    """
    volumes = [volume_of(solid.body) for solid in solids]
    total_volume = sum(volumes)
    if not total_volume:
        return ()
    normal = thinnest_direction([solids[int(np.argmax(volumes))].body])
    depths = [corners_of([solid.body]) @ normal for solid in solids]
    if depths[0].mean() > depths[-1].mean():  # start from the side of the file's first solid
        depths = [-depth for depth in depths]

    plies: list[tuple[float, float, Layer]] = []  # the two faces of each layer
    ply_volumes: list[float] = []
    for index in np.argsort([depth.min() for depth in depths]).tolist():
        near, far, layer = float(depths[index].min()), float(depths[index].max()), solids[index].layer
        last_near, last_far, last_layer = plies[-1] if plies else (-np.inf, -np.inf, None)
        if layer == last_layer and max(abs(near - last_near), abs(far - last_far)) < SAME_FACE_M:
            ply_volumes[-1] += volumes[index]
        elif near > last_far - SAME_FACE_M:
            if plies and near > last_far + SAME_FACE_M:
                plies.append((last_far, near, _CAVITY))
                ply_volumes.append(0.0)
            plies.append((near, far, layer))
            ply_volumes.append(volumes[index])
        else:
            return _layers_by_volume(solids, volumes)
    return tuple(
        _sized(layer, far - near, volume / total_volume)
        for (near, far, layer), volume in zip(plies, ply_volumes, strict=True)
    )


def _layers_by_volume(solids: Sequence[MadeSolid], volumes: list[float]) -> tuple[Layer, ...]:
    """Return one layer for each material, with a part of the overall thickness in proportion to its volume."""
    total_volume = sum(volumes)
    shares: dict[Layer, float] = defaultdict(float)
    for solid, volume in zip(solids, volumes, strict=True):
        shares[solid.layer] += volume / total_volume
    thickness = thickness_of(solid.body for solid in solids)
    return tuple(_sized(layer, share * thickness, share) for layer, share in shares.items())


def _sized(layer: Layer, thickness: float, volume_share: float) -> Layer:
    """Return a layer with this thickness (m) and this share of its element's volume."""
    return replace(layer, thickness=round(thickness, _DECIMALS), volume_share=round(volume_share, _DECIMALS))
