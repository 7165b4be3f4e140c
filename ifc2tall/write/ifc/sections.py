"""Write the members' sections as profiles, and their materials, and associate each member with its own."""

import numpy as np
import shapely

from ifc2tall.common.units import GRAVITY
from ifc2tall.model.building import Material, Section
from ifc2tall.write.catalogue import group_by_key
from ifc2tall.write.ifc.columns import Texts
from ifc2tall.write.ifc.records import Records
from ifc2tall.write.ifc.step import aggregate, label, real, real_rows
from ifc2tall.write.ifc.structure import StructuralItems
from ifc2tall.write.ifc.texts import distinct_rows, to_strings, to_texts
from ifc2tall.write.ifc.topology import TopologyWriter
from ifc2tall.write.ifc.units import FileUnits
from ifc2tall.write.members import MemberArrays
from ifc2tall.write.rounding import round_number

_CENTROID_CARDINAL_POINT = "10"  # a bar's axis runs through the centroid of its profile


def write_sections(
    members: MemberArrays, items: StructuralItems, records: Records, topology: TopologyWriter, units: FileUnits
) -> None:
    """Write each distinct section and material once, with one relation for all the members that share it."""
    profiles = [_write_profile(section, records, units) for section in members.sections]
    write_material = _write_material_ifc2x3 if records.ifc2x3 else _write_material
    materials = [write_material(material, records, units) for material in members.materials]
    bars = to_strings(items.bars)
    member_materials = to_texts(materials)[members.material_of]

    if records.ifc2x3:
        # The relation to the profile also holds the bar's orientation.
        z_axes = to_strings(topology.directions(members.bar_z_axes))
        keys = zip(members.section_of.tolist(), z_axes, strict=True)
        for (section, z_axis), group in group_by_key(keys, bars).items():
            records.add_rooted(
                "IFCRELASSOCIATESPROFILEPROPERTIES", f"{aggregate(group)},{profiles[section]},$,{z_axis}"
            )
    else:
        bar_materials, panel_materials = np.split(member_materials, [len(bars)])
        usages = _write_profile_usages(bar_materials, to_texts(profiles)[members.section_of], records)
        member_materials = np.concatenate([usages, panel_materials])

    references = bars + to_strings(items.panels)
    for material, group in group_by_key(to_strings(member_materials), references).items():
        records.add_rooted("IFCRELASSOCIATESMATERIAL", f"{aggregate(group)},{material}")


def _write_profile_usages(materials: Texts, profiles: Texts, records: Records) -> Texts:
    """Return for each bar the IfcMaterialProfileSetUsage that joins its material and its profile, since IFC4."""
    pairs, pair_of_bar = distinct_rows([materials, profiles])
    material_profiles = records.add_all("IFCMATERIALPROFILE", "$,$", *pairs, "$,$")
    profile_sets = records.add_all("IFCMATERIALPROFILESET", "$,$", (material_profiles,), "$")
    usages = records.add_all("IFCMATERIALPROFILESETUSAGE", profile_sets, _CENTROID_CARDINAL_POINT, "$")
    return usages[pair_of_bar]


def _write_material(material: Material, records: Records, units: FileUnits) -> str:
    """Write a material with its elastic constants and density as property sets, and return its reference."""
    reference = records.add("IFCMATERIAL", f"{label(material.name or material.kind)},$,{label(material.kind)}")
    poisson = _poisson_ratio(material)
    mechanical = {
        "YoungModulus": units.measure(material.modulus, "MODULUSOFELASTICITYUNIT"),
        "ShearModulus": units.measure(material.shear_modulus, "MODULUSOFELASTICITYUNIT"),
        "PoissonRatio": None if poisson == "$" else f"IFCPOSITIVERATIOMEASURE({poisson})",
    }
    common = {"MassDensity": units.measure(material.unit_weight / GRAVITY, "MASSDENSITYUNIT")}
    for set_name, values in (("Pset_MaterialMechanical", mechanical), ("Pset_MaterialCommon", common)):
        properties = records.add_properties(values)
        records.add("IFCMATERIALPROPERTIES", f"'{set_name}',$,{properties},{reference}")
    return reference


def _write_material_ifc2x3(material: Material, records: Records, units: FileUnits) -> str:
    """Write a material for IFC2X3, which has entities for its properties, and return its reference."""
    reference = records.add("IFCMATERIAL", label(material.name or material.kind))
    modulus = units.real(material.modulus, "MODULUSOFELASTICITYUNIT")
    shear_modulus = units.real(material.shear_modulus, "MODULUSOFELASTICITYUNIT")
    poisson = _poisson_ratio(material)
    density = units.real(material.unit_weight / GRAVITY, "MASSDENSITYUNIT")
    records.add("IFCMECHANICALMATERIALPROPERTIES", f"{reference},$,{modulus},{shear_modulus},{poisson},$")
    records.add("IFCGENERALMATERIALPROPERTIES", f"{reference},$,$,{density}")
    return reference


def _poisson_ratio(material: Material) -> str:
    """Return Poisson's ratio as a STEP real, or unset if it is not positive, which IFC does not admit."""
    return real(round_number(material.poisson)) if material.poisson > 0 else "$"


def _write_profile(section: Section, records: Records, units: FileUnits) -> str:
    """Write a section, and return what its bars are related to: the profile, or in IFC2X3 its properties."""
    profile = _write_profile_shape(section, records, units)
    stiffness_values = {
        "CrossSectionArea": (section.area, "AREAUNIT"),
        "TorsionalConstantX": (section.torsion_constant, "MOMENTOFINERTIAUNIT"),
        "MomentOfInertiaYZ": (0.0, "MOMENTOFINERTIAUNIT"),
        "MomentOfInertiaY": (section.inertia_y, "MOMENTOFINERTIAUNIT"),
        "MomentOfInertiaZ": (section.inertia_z, "MOMENTOFINERTIAUNIT"),
    }
    shear_values = {
        "ShearDeformationAreaZ": (section.shear_area_z, "AREAUNIT"),
        "ShearDeformationAreaY": (section.shear_area_y, "AREAUNIT"),
    }
    if records.ifc2x3:
        attributes = [
            label(section.name),
            profile or "$",
            "$,$,$,$",  # the weight, perimeter and plate thicknesses
            *[units.real(*value) for value in stiffness_values.values()],
            "$,$,$",  # the warping constant and the shear centre
            *[units.real(*value) for value in shear_values.values()],
            "$,$,$,$,$,$,$",  # the section moduli and the centre of gravity
        ]
        return records.add("IFCSTRUCTURALPROFILEPROPERTIES", ",".join(attributes))

    if profile is None:
        profile = records.add("IFCPROFILEDEF", f".AREA.,{label(section.name)}")
    values = stiffness_values | shear_values
    properties = records.add_properties({name: units.measure(*value) for name, value in values.items()})
    records.add("IFCPROFILEPROPERTIES", f"'Pset_ProfileMechanical',$,{properties},{profile}")
    return profile


def _write_profile_shape(section: Section, records: Records, units: FileUnits) -> str | None:
    """Write a section's shape, with the profile's x and y along local y and z. Return None if it is not known."""
    outline = section.outline
    type_and_name = f".AREA.,{label(section.name)}"
    area = section.area if outline is None else outline.area
    is_rectangle = area > 0 and np.isclose(area, section.width * section.depth, rtol=1e-6, atol=0)
    if is_rectangle:
        origin = records.add_shared("IFCCARTESIANPOINT", "(0.0,0.0)")
        position = records.add_shared("IFCAXIS2PLACEMENT2D", f"{origin},$")
        width = units.real(section.width, "LENGTHUNIT")
        depth = units.real(section.depth, "LENGTHUNIT")
        return records.add("IFCRECTANGLEPROFILEDEF", f"{type_and_name},{position},{width},{depth}")
    if outline is None or outline.is_empty:
        return None

    curves = []
    for ring in shapely.get_rings(outline):
        corners = np.round(shapely.get_coordinates(ring) / units["LENGTHUNIT"], 9) + 0.0
        points = [records.add_shared("IFCCARTESIANPOINT", f"({row})") for row in real_rows(corners)]
        curves.append(records.add("IFCPOLYLINE", aggregate(points)))
    outer, *holes = curves
    if holes:
        return records.add("IFCARBITRARYPROFILEDEFWITHVOIDS", f"{type_and_name},{outer},{aggregate(holes)}")
    return records.add("IFCARBITRARYCLOSEDPROFILEDEF", f"{type_and_name},{outer}")
