"""Which elements are read, and what the file's relationships say of them."""

import pytest
from pytest import approx

from builders.step_files import StepFile, read, volume
from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.read import open_ifc
from ifc2tall.read.ifc.physical import read_physical


def test_elements_come_in_file_order_and_other_products_are_only_counted():
    step = StepFile()
    for ifc_class in ("IFCSLAB", "IFCFURNITURE", "IFCCOLUMN", "IFCROOF", "IFCFURNITURE", "IFCBUILDINGELEMENTPROXY"):
        step.product(ifc_class, step.box(1, 1, 1))
    step.product("IFCROOF")
    step.product("IFCFOOTING", step.polyline((0, 0), (1, 0)), label="'Axis'")
    calls = []
    model = read_physical(open_ifc(step.text().encode(), "a.ifc", Notes()), Notes(), lambda *call: calls.append(call))
    assert [element.family for element in model.elements] == ["slab", "column", "slab", "proxy", "foundation"]
    assert model.elements[-1].fault == "it has no solid geometry"
    assert model.contents == "2 IfcFurniture, 2 IfcRoof, 1 IfcBuildingElementProxy, 1 IfcColumn and 2 more"
    assert calls[-1] == (6, 6)


def test_a_body_is_found_by_its_items_when_it_has_no_label():
    step = StepFile("IFC2X3")
    step.product("IFCCOLUMN", step.box(1, 1, 2), label="$")
    assert volume(step.read().elements[0]) == approx(2)


def test_parts_give_a_wall_its_body_layers_and_share_its_openings():
    step = StepFile()
    wall = step.product("IFCWALL")
    parts = [step.product("IFCBUILDINGELEMENTPART", step.box(4, t, 3, (0, y, 0))) for t, y in ((0.2, 0), (0.1, 0.15))]
    step.aggregate(wall, *parts)
    step.opening(wall, step.box(1, 1, 2))
    for part, name in zip(parts, ("Concrete", "Insulation"), strict=True):
        step.made_of(step.material(name), part)
    (element,) = step.read().elements
    assert (volume(element), len(element.openings)) == (approx(3.6), 1)
    layers = [(layer.material.name, layer.thickness) for layer in element.layers]
    assert layers == [("Concrete", approx(0.2)), ("Insulation", approx(0.1))]


def test_a_whole_and_its_parts_count_once():
    step = StepFile()
    halves = [step.product("IFCBEAM", step.box(2, 0.2, 0.5, (x, 0, 0))) for x in (-1, 1)]
    below = step.product("IFCBEAM", step.box(4, 0.2, 0.5, (0, 0, -0.5)))
    step.aggregate(step.product("IFCBEAM", step.box(4, 0.2, 0.5)), *halves, below)
    step.aggregate(step.product("IFCSLAB"), step.product("IFCSLAB", step.box(2, 2, 0.25)))
    elements = step.read().elements
    assert [volume(element) for element in elements] == approx([0, 0, 0.4, 0.4, 0, 1])
    assert elements[4].fault == "its parts are read in its place"


def test_a_part_names_the_stair_above_its_assembly_and_takes_its_material():
    step = StepFile()
    assembly, stair = step.product("IFCELEMENTASSEMBLY", tail="$,$,$"), step.product("IFCSTAIR")
    step.aggregate(assembly, step.product("IFCMEMBER", step.box(1, 1, 1)))
    step.aggregate(stair, assembly)
    step.made_of(step.material("Steel"), stair)
    (element,) = step.read().elements
    assert (element.part_of, element.layers[0].material.name) == ("IfcStair", "Steel")


def test_an_element_overrides_its_type():
    step = StepFile()

    def flag(value):
        single = step.add(f"IFCPROPERTYSINGLEVALUE('LoadBearing',$,IFCBOOLEAN({value}),$)")
        return step.rooted("IFCPROPERTYSET", f"'Pset_SlabCommon',$,({single})")

    plain, own, _ = (step.product("IFCSLAB", tail=f"$,{kind}") for kind in (".NOTDEFINED.", ".ROOF.", "$"))
    kind = step.rooted("IFCSLABTYPE", f"'Raft C30/37',$,$,({flag('.T.')}),$,$,$,.BASESLAB.")
    step.rooted("IFCRELDEFINESBYTYPE", f"$,$,({plain},{own}),{kind}")
    step.rooted("IFCRELDEFINESBYPROPERTIES", f"$,$,({own}),{flag('.F.')}")
    step.made_of(step.material("Concrete"), kind)
    step.made_of(step.material("Timber"), own)
    found = [
        (
            element.load_bearing,
            element.predefined_type,
            element.labels,
            [layer.material.name for layer in element.layers],
        )
        for element in step.read().elements
    ]
    assert found == [
        (True, "BASESLAB", ("Raft C30/37",), ["Concrete"]),
        (False, "ROOF", ("Raft C30/37",), ["Timber"]),
        (None, "", (), []),
    ]


def test_materials_in_all_their_forms():
    step = StepFile(prefix=".MILLI.")
    a, b = step.material("A"), step.material("B")
    layers = [step.add(f"IFCMATERIALLAYER({one},{t},$,$,$,$,$)") for one, t in ((a, 200.0), (b, 50.0))]
    layer_set = step.add(f"IFCMATERIALLAYERSET(({','.join(layers)}),$,$)")
    profile_set = step.add(f"IFCMATERIALPROFILESET($,$,({step.add(f'IFCMATERIALPROFILE($,$,{b},$,$,$)')}),$)")

    def constituents(*fractions):
        parts = zip("ab", (a, b), fractions, strict=True)
        numbers = [step.add(f"IFCMATERIALCONSTITUENT('{name}',$,{one},{share},$)") for name, one, share in parts]
        return step.add(f"IFCMATERIALCONSTITUENTSET($,$,({','.join(numbers)}))")

    for definition in (
        step.add(f"IFCMATERIALLAYERSETUSAGE({layer_set},.AXIS2.,.POSITIVE.,0.,$)"),
        step.add(f"IFCMATERIALPROFILESETUSAGE({profile_set},$,$)"),
        step.add(f"IFCMATERIALLIST(({a},{b},{a}))"),
        constituents(0.8, 0.2),
        constituents("$", "$"),
    ):
        step.made_of(definition, wall := step.product("IFCWALL", step.box(4000, 250, 3000)))
    widths = {name: step.add(f"IFCQUANTITYLENGTH('Width',$,$,{t},$)") for name, t in (("a", 200.0), ("b", 50.0))}
    groups = [step.add(f"IFCPHYSICALCOMPLEXQUANTITY('{name}',$,({one}),'Layer',$,$)") for name, one in widths.items()]
    quantities = step.rooted("IFCELEMENTQUANTITY", f"$,$,$,({','.join(groups)})")
    step.rooted("IFCRELDEFINESBYPROPERTIES", f"$,$,({wall}),{quantities}")
    found = [[(layer.material.name, layer.thickness) for layer in one.layers] for one in step.read().elements]
    sized = [("A", approx(0.2)), ("B", approx(0.05))]
    assert found == [sized, [("B", None)], [("A", None), ("B", None)], sized, sized]


def stored(step, *properties):
    """Return a material with these properties as it is read."""
    material = step.material("M")
    singles = [
        step.add(f"IFCPROPERTYSINGLEVALUE('{name}',$,IFCREAL({value}),{unit})") for name, value, unit in properties
    ]
    step.add(f"IFCMATERIALPROPERTIES('P',$,({','.join(singles)}),{material})")
    step.made_of(material, step.product("IFCCOLUMN"))
    return step.read().elements[-1].layers[0].material


@pytest.mark.parametrize(("mass", "length", "density"), [(".KILO.", "$", 2500.0), (".MEGA.", ".MILLI.", 2.5e-9)])
def test_grams_are_not_taken_for_kilograms(mass, length, density):
    step = StepFile(prefix=length, units=["IFCSIUNIT(*,.PRESSUREUNIT.,.MEGA.,.PASCAL.)"])
    gram = step.add(f"IFCSIUNIT(*,.MASSUNIT.,{mass},.GRAM.)")
    parts = [step.add(f"IFCDERIVEDUNITELEMENT({unit},{power})") for unit, power in ((gram, 1), (step.length, -3))]
    step.declare(step.add(f"IFCDERIVEDUNIT(({','.join(parts)}),.MASSDENSITYUNIT.,$)"))
    material = stored(step, ("MassDensity", f"{density:.4E}", "$"), ("YoungModulus", 30000.0, "$"))
    assert (material.unit_weight, material.modulus) == (approx(2500 * 9.81), approx(30e9))


def test_a_value_may_carry_its_own_unit_and_a_section_modulus_is_no_modulus():
    step = StepFile()
    megapascal = step.add("IFCSIUNIT(*,.PRESSUREUNIT.,.MEGA.,.PASCAL.)")
    material = stored(step, ("Elastic Modulus strong axis", 5.0, "$"), ("YieldStress", 355.0, megapascal))
    assert (material.modulus, material.strength) == (None, approx(355e6))


def test_an_undeclared_unit_of_modulus_follows_force_and_length_only_if_pascals_cannot_be_meant():
    step, notes = StepFile("IFC2X3", units=["IFCSIUNIT(*,.FORCEUNIT.,.KILO.,.NEWTON.)"]), Notes()
    for modulus in ("2.1E8", "2.1E11"):
        step.add(f"IFCMECHANICALMATERIALPROPERTIES({(steel := step.material('S'))},0.,{modulus},0.,0.3,0.)")
        step.made_of(steel, step.product("IFCCOLUMN"))
    assert [element.layers[0].material.modulus for element in step.read(notes).elements] == approx([210e9] * 2)
    assert len(notes.assumptions) == 1


def test_declared_units_are_sized_in_si():
    step = StepFile(units=["IFCSIUNIT(*,.AREAUNIT.,.MILLI.,.SQUARE_METRE.)", "IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.)"])
    factor = step.add(f"IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(0.3048),{step.add(step.lines[0])})")
    step.lines[0] = f"IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'foot',{factor})"
    units = open_ifc(step.text().encode(), None, Notes()).units
    assert units == approx({"LENGTHUNIT": 0.3048, "AREAUNIT": 1e-6, "MASSUNIT": 1})


def test_a_length_unit_that_is_missing_is_doubted_and_one_that_is_no_length_is_refused():
    step, notes = StepFile(), Notes()
    step.product("IFCCOLUMN", step.box(1, 1, 1))
    read(step.text().replace(".LENGTHUNIT.,$,.METRE.", ".TIMEUNIT.,$,.SECOND."), notes)
    assert [(warning.code, warning.doubt) for warning in notes.warnings] == [("no-length-unit", True)]
    with pytest.raises(InputError, match="not a length"):
        read(step.text().replace(".METRE.", ".SECOND."))


@pytest.mark.parametrize(("placed", "stated"), [((0, 3, 6), (0.0, 0.0, "$")), ((0, 0, 0), (0.0, 3.0, 6.0))])
def test_storeys_include_the_height_of_the_site(placed, stated):
    step = StepFile()
    site = step.placement((0, 0, 100))
    storeys = [
        step.rooted("IFCBUILDINGSTOREY", f"'L',$,$,{step.placement((0, 0, z), within=site)},$,$,$,{elevation}")
        for z, elevation in zip(placed, stated, strict=True)
    ]
    step.aggregate(step.rooted("IFCBUILDING", f"$,$,$,{site},$,$,$,$,$,$"), *storeys)
    assert [label.elevation for label in step.read().storeys] == approx([100, 103, 106])
