"""The members' sections and materials."""

import numpy as np
import shapely

from ifc2tall.common.units import GRAVITY
from ifc2tall.model.building import Building, Material, Section
from ifc2tall.model.building_arrays import building_arrays
from ifc2tall.write.catalogue import members_by
from ifc2tall.write.ifc.columns import Texts, distinct, strings, texts
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import label, listed, real, rows
from ifc2tall.write.ifc.structure import Items
from ifc2tall.write.ifc.topology import TopologyWriter
from ifc2tall.write.ifc.units import FileUnits
from ifc2tall.write.members import member_arrays
from ifc2tall.write.rounding import round_number

_CENTROID = "10"  # as a cardinal point


def write_sections(
    building: Building, items: Items, records: Records, topology: TopologyWriter, units: FileUnits
) -> None:
    parts = member_arrays(building_arrays(building))
    section_of, material_of = parts.section_of, parts.material_of
    profiles = [_profile(section, records, units) for section in parts.sections]
    written = [_material(material, records, units) for material in parts.materials]
    bars, made_of = strings(items.bars), texts(written)[material_of]
    if records.ifc2x3:
        z_axes = strings(topology.directions(parts.bar_z_axes))
        for (section, z_axis), alike in members_by(zip(section_of.tolist(), z_axes, strict=True), bars).items():
            records.rooted("IFCRELASSOCIATESPROFILEPROPERTIES", f"{listed(alike)},{profiles[section]},$,{z_axis}")
    else:
        usages = _usages(made_of[: len(bars)], texts(profiles)[section_of], records)
        made_of = np.concatenate([usages, made_of[len(bars) :]])
    for material, members in members_by(strings(made_of), [*bars, *strings(items.panels)]).items():
        records.rooted("IFCRELASSOCIATESMATERIAL", f"{listed(members)},{material}")


def _usages(materials: Texts, profiles: Texts, records: Records) -> Texts:
    """What ties a bar to its material and its profile, since IFC4."""
    pairs, places = distinct([materials, profiles])
    sets = records.add_all(
        "IFCMATERIALPROFILESET", "$,$", (records.add_all("IFCMATERIALPROFILE", "$,$", *pairs, "$,$"),), "$"
    )
    return records.add_all("IFCMATERIALPROFILESETUSAGE", sets, _CENTROID, "$")[places]


def _material(material: Material, records: Records, units: FileUnits) -> str:
    name, poisson = label(material.name or material.kind), real(round_number(material.poisson))
    moduli, density = (material.modulus, material.shear_modulus), material.unit_weight / GRAVITY
    if records.ifc2x3:
        written = records.add("IFCMATERIAL", name)
        young, shear = (units.plain(modulus, "MODULUSOFELASTICITYUNIT") for modulus in moduli)
        poisson = poisson if material.poisson > 0 else "$"  # IFC admits positive ratios only
        records.add("IFCMECHANICALMATERIALPROPERTIES", f"{written},$,{young},{shear},{poisson},$")
        records.add("IFCGENERALMATERIALPROPERTIES", f"{written},$,$,{units.plain(density, 'MASSDENSITYUNIT')}")
        return written
    written = records.add("IFCMATERIAL", f"{name},$,{label(material.kind)}")
    mechanical = {
        "YoungModulus": units.typed(moduli[0], "MODULUSOFELASTICITYUNIT"),
        "ShearModulus": units.typed(moduli[1], "MODULUSOFELASTICITYUNIT"),
        "PoissonRatio": f"IFCPOSITIVERATIOMEASURE({poisson})" if material.poisson > 0 else None,
    }
    common = {"MassDensity": units.typed(density, "MASSDENSITYUNIT")}
    for title, values in (("Pset_MaterialMechanical", mechanical), ("Pset_MaterialCommon", common)):
        records.add("IFCMATERIALPROPERTIES", f"'{title}',$,{records.properties(values)},{written}")
    return written


def _profile(section: Section, records: Records, units: FileUnits) -> str:
    """The record to which bars are tied: the profile, or in IFC2X3 its properties."""
    profile = _outline(section, records, units)
    values = {
        "CrossSectionArea": (section.area, "AREAUNIT"),
        "TorsionalConstantX": (section.torsion_constant, "MOMENTOFINERTIAUNIT"),
        "MomentOfInertiaYZ": (0.0, "MOMENTOFINERTIAUNIT"),
        "MomentOfInertiaY": (section.inertia_y, "MOMENTOFINERTIAUNIT"),
        "MomentOfInertiaZ": (section.inertia_z, "MOMENTOFINERTIAUNIT"),
        "ShearDeformationAreaZ": (section.shear_area_z, "AREAUNIT"),
        "ShearDeformationAreaY": (section.shear_area_y, "AREAUNIT"),
    }
    if records.ifc2x3:
        plain = [units.plain(*value) for value in values.values()]
        attributes = [label(section.name), profile or "$", *"$$$$", *plain[:5], *"$$$", *plain[5:], *"$$$$$$$"]
        return records.add("IFCSTRUCTURALPROFILEPROPERTIES", ",".join(attributes))
    profile = profile or records.add("IFCPROFILEDEF", f".AREA.,{label(section.name)}")
    properties = records.properties({name: units.typed(*value) for name, value in values.items()})
    records.add("IFCPROFILEPROPERTIES", f"'Pset_ProfileMechanical',$,{properties},{profile}")
    return profile


def _outline(section: Section, records: Records, units: FileUnits) -> str | None:
    """The section's shape, with the profile's x and y along local y and z, if it is known."""
    outline, start = section.outline, f".AREA.,{label(section.name)}"
    area = section.area if outline is None else outline.area
    if area > 0 and np.isclose(area, section.width * section.depth, rtol=1e-6, atol=0):
        position = records.shared("IFCAXIS2PLACEMENT2D", f"{records.shared('IFCCARTESIANPOINT', '(0.0,0.0)')},$")
        sides = ",".join(units.plain(side, "LENGTHUNIT") for side in (section.width, section.depth))
        return records.add("IFCRECTANGLEPROFILEDEF", f"{start},{position},{sides}")
    if outline is None or outline.is_empty:
        return None
    curves = []
    for ring in shapely.get_rings(outline):
        corners = np.round(shapely.get_coordinates(ring) / units["LENGTHUNIT"], 9) + 0.0
        points = listed(records.shared("IFCCARTESIANPOINT", f"({row})") for row in rows(corners))
        curves.append(records.add("IFCPOLYLINE", points))
    if len(curves) == 1:
        return records.add("IFCARBITRARYCLOSEDPROFILEDEF", f"{start},{curves[0]}")
    return records.add("IFCARBITRARYPROFILEDEFWITHVOIDS", f"{start},{curves[0]},{listed(curves[1:])}")
