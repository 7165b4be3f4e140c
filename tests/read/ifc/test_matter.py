"""All that a file says of an element's matter: its layers and parts, its features, its status and its units."""

import os
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

from builders.step_files import StepFile, extent, listed, volume
from ifc2tall.common.notes import Notes
from ifc2tall.idealize.shapes.matter import bulk
from ifc2tall.read.ifc.geometry.kernel_output import standard_output_filtered
from ifc2tall.read.ifc.geometry.measures import volume_of

BUILD_UP = (("Plaster", 0.02), ("Concrete", 0.2), ("Insulation", 0.12), ("Plaster", 0.01))


def layer_boxes(step, build_up=BUILD_UP):
    """Add one solid for each layer of a wall of 4 by 3 m."""
    faces = np.cumsum([0, *(thickness for _, thickness in build_up)])
    return [step.box(4, t, 3, (0, face + t / 2, 0)) for (_, t), face in zip(build_up, faces, strict=False)]


def constituent_set(step, names):
    """Add a set with one constituent for each of these materials."""
    parts = [step.add(f"IFCMATERIALCONSTITUENT('{name}',$,{step.material(name)},$,$)") for name in names]
    return step.add(f"IFCMATERIALCONSTITUENTSET($,$,{listed(parts)})")


def give_property(step, owner, name, value, *, set_name="Pset_WallCommon", enumerated=False):
    """Give an element a property set with one label."""
    if enumerated:
        entity = step.add(f"IFCPROPERTYENUMERATEDVALUE('{name}',$,(IFCLABEL('{value}')),$)")
    else:
        entity = step.add(f"IFCPROPERTYSINGLEVALUE('{name}',$,IFCLABEL('{value}'),$)")
    property_set = step.rooted("IFCPROPERTYSET", f"'{set_name}',$,({entity})")
    if owner:
        step.rooted("IFCRELDEFINESBYPROPERTIES", f"$,$,({owner}),{property_set}")
    return property_set


def with_bodies(step, ifc_class, *groups):
    """Add a product with one Body representation for each group of items."""
    shape = step.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,{listed([step.representation(*items) for items in groups])})")
    return step.rooted(ifc_class, f"$,$,$,{step.placement()},{shape},$,$")


def codes(notes):
    return [warning.code for warning in notes.warnings]


def volumes_by_material(element):
    pairs = zip(element.body_materials, element.bodies, strict=True)
    return {material.name: volume_of(body) for material, body in pairs}


@pytest.mark.parametrize("form", ["aspects", "styles", "order", "parts", "parts and a body", "mapped aspects"])
@pytest.mark.parametrize("seed", range(3))
def test_every_form_of_a_layered_wall_gives_its_layers(form, seed):
    draw = random.Random(seed)
    step = StepFile()
    pairs = list(zip((name for name, _ in BUILD_UP), layer_boxes(step), strict=True))
    draw.shuffle(pairs)
    names, boxes = zip(*pairs, strict=True)
    turn = draw.uniform(0, 6.28)

    def placed():
        return step.placement((5, 7, 0), (0, 0, 1), (np.cos(turn), np.sin(turn), 0))

    if form.startswith("parts"):
        own = [step.box(4, 0.35, 3, (0, 0.175, 0))] if "body" in form else []
        wall = step.product("IFCWALL", *own, placement=placed())
        parts = [step.product("IFCBUILDINGELEMENTPART", box, placement=placed()) for box in boxes]
        step.aggregate(wall, *parts)
        for name, part in zip(names, parts, strict=True):
            step.made_of(step.material(name), part)
    else:
        wall = step.product("IFCWALL", *([step.mapped(*boxes)] if "mapped" in form else boxes), placement=placed())
        step.made_of(constituent_set(step, names if form == "order" else sorted(set(names))), wall)
        for name, box in pairs:
            if "aspects" in form:
                step.add(f"IFCSHAPEASPECT(({step.representation(box)}),'{name}',$,.F.,$)")
            elif form == "styles":
                shading = step.add(f"IFCSURFACESTYLESHADING({step.add('IFCCOLOURRGB($,1.,1.,1.)')},$)")
                style = step.add(f"IFCSURFACESTYLE('{name}',.BOTH.,({shading}))")
                step.add(f"IFCSTYLEDITEM({box},({style}),$)")
    notes = Notes()
    (element,) = step.read(notes).elements
    found = tuple((layer.material.name, layer.thickness) for layer in element.layers)
    assert found in (BUILD_UP, BUILD_UP[::-1])
    assert volume(element) == approx(4 * 3 * 0.35)
    assert (codes(notes), notes.unread) == (["materials-by-order"] * (form == "order"), {})


def test_a_layer_that_is_taller_than_the_core_keeps_its_thickness_and_its_volume():
    step = StepFile()
    wall = step.product("IFCWALL", step.box(4, 0.2, 2), step.box(4, 0.1, 4, (0, 0.15, 0)))
    step.made_of(constituent_set(step, ("Concrete", "Brick")), wall)
    layers = {layer.material.name: (layer.thickness, layer.volume_share) for layer in step.read().elements[0].layers}
    assert layers == {"Concrete": (0.2, 0.5), "Brick": (0.1, 0.5)}


def test_a_gap_between_the_solids_is_a_cavity():
    step = StepFile()
    wall = step.product("IFCWALL", step.box(4, 0.2, 3), step.box(4, 0.1, 3, (0, 0.2, 0)))
    step.made_of(constituent_set(step, ("Concrete", "Brick")), wall)
    layers = {layer.material.name: layer.thickness for layer in step.read().elements[0].layers}
    assert layers == {"Concrete": 0.2, "Air": 0.05, "Brick": 0.1}


@pytest.mark.parametrize("solids", ["tube", "outline", "both", "both with a hole"])
def test_a_filled_tube_has_a_solid_for_each_material(solids):
    step = StepFile()
    tube = step.add("IFCRECTANGLEHOLLOWPROFILEDEF(.AREA.,$,$,0.4,0.4,0.01,$,$)")
    core, outline = (step.add(f"IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{size},{size})") for size in (0.38, 0.4))
    pairs = (("Steel", tube), ("Concrete", core))
    profiles = [step.add(f"IFCMATERIALPROFILE($,$,{step.material(name)},{one},$,$)") for name, one in pairs]
    drawn = {"tube": [tube], "outline": [outline]}.get(solids, [core, tube])
    column = step.product("IFCCOLUMN", *(step.extrusion(profile, 3, (2, 1, 0)) for profile in drawn))
    step.made_of(step.add(f"IFCMATERIALPROFILESET($,$,{listed(profiles)},$)"), column)
    if "hole" in solids:
        step.opening(column, step.box(0.05, 1, 0.05, (2, 1, 1)))
    (element,) = step.read().elements
    assert volumes_by_material(element) == approx({"Steel": 3 * (0.16 - 0.38**2), "Concrete": 3 * 0.38**2})
    assert extent(element) == approx(np.array([[1.8, 0.8, 0], [2.2, 1.2, 3]]))
    assert len(element.openings) == ("hole" in solids)


def test_the_opening_of_a_whole_is_cut_from_a_part_that_the_kernel_builds():
    step = StepFile()
    for part_class in ("IFCBUILDINGELEMENTPART", "IFCBEAM"):
        whole = step.product("IFCBEAM", placement=step.placement((3, 0, 0)))
        part = step.product(part_class, step.box(4, 0.2, 1), placement=step.placement((3, 1, 0)))
        if part_class == "IFCBEAM":  # two levels down
            step.aggregate(assembly := step.product("IFCELEMENTASSEMBLY", tail="$,$,$"), part)
            part = assembly
        step.aggregate(whole, part)
        step.opening(whole, step.box(1, 5, 0.5, (3, 0, 0.25)))
    assert [volume(element) for element in step.read().elements if element.bodies] == approx([0.7, 0.7])


@pytest.mark.parametrize("ifc_class", ["IFCWALL", "IFCBEAM"])
def test_several_bodies_add_up_unless_they_show_the_same_matter(ifc_class):
    step = StepFile()
    halves = with_bodies(step, ifc_class, [step.box(2, 0.2, 3, (-1, 0, 0))], [step.box(2, 0.2, 3, (1, 0, 0))])
    with_bodies(step, ifc_class, [step.box(4, 0.2, 3)], [step.box(2, 0.2, 3, (x, 0, 0)) for x in (-1, 1)])
    step.opening(halves, step.box(1, 1, 1, (0, 0, 1)))
    cut, twice = step.read().elements
    assert (volume(cut), len(cut.openings)) == ((approx(2.4), 1) if ifc_class == "IFCWALL" else (approx(2.2), 0))
    assert volume(twice) == approx(2.4)


def test_a_projection_is_part_of_its_element_and_a_faulty_one_is_warned_of():
    step, notes = StepFile(), Notes()
    for depth in (3, 0):
        column = step.product("IFCCOLUMN", step.box(1, 1, 3))
        projection = step.product(
            "IFCPROJECTIONELEMENT", step.box(0.5, 1, depth), placement=step.placement((0.75, 0, 0))
        )
        step.rooted("IFCRELPROJECTSELEMENT", f"$,$,{column},{projection}")
    assert [volume(element) for element in step.read(notes).elements] == approx([4.5, 3])
    assert (codes(notes), notes.unread) == (["solid-not-read"], {})


@pytest.mark.parametrize(
    ("name", "value", "enumerated", "is_left_out"),
    [
        ("Status", "DEMOLISH", True, True),
        ("Status", "Temporary", False, True),
        ("Renovation Status", "To Be Demolished", False, True),
        ("Phase Demolished", "Phase 2", False, True),
        ("Phase Demolished", "None", False, False),
        ("Status", "EXISTING", True, False),
    ],
)
def test_what_the_finished_building_lacks_is_left_out(name, value, enumerated, is_left_out):
    step, notes = StepFile(), Notes()
    walls = [step.product("IFCWALL", step.box(4, 0.2, 3)) for _ in range(2)]
    give_property(step, walls[0], name, value, enumerated=enumerated)
    assert [bool(element.left_out) for element in step.read(notes).elements] == [is_left_out, False]
    assert codes(notes) == ["demolished-or-temporary"] * is_left_out


def test_a_structure_that_is_all_temporary_is_kept():
    step = StepFile()
    give_property(step, step.product("IFCCOLUMN", step.box(1, 1, 3)), "Status", "TEMPORARY")
    assert step.read().elements[0].left_out is None


def test_a_provision_for_a_void_is_no_matter():
    step = StepFile()
    step.product("IFCBUILDINGELEMENTPROXY", step.box(1, 1, 1), tail="$,.PROVISIONFORVOID.")
    proxy = step.product("IFCBUILDINGELEMENTPROXY", step.box(1, 1, 1))
    give_property(step, proxy, "Shape", "Round", set_name="Pset_ProvisionForVoid")
    assert [element.bodies for element in step.read().elements] == [(), ()]


def test_a_strength_class_comes_from_the_element_its_type_or_its_material():
    step = StepFile()
    own, typed, plain, bare = (step.product("IFCCOLUMN", step.box(1, 1, 1)) for _ in range(4))
    kind = step.rooted("IFCCOLUMNTYPE", f"$,$,$,({give_property(step, None, 'StrengthClass', 'C35/45')}),$,$,$,$")
    step.rooted("IFCRELDEFINESBYTYPE", f"$,$,({own},{typed}),{kind}")
    give_property(step, own, "Concrete Grade", "C50/60")
    give_property(step, plain, "ReinforcementStrengthClass", "B500")
    give_property(step, bare, "Grade", "S355")
    step.made_of(material := step.material("Concrete"), own, typed, plain)
    single = step.add("IFCPROPERTYSINGLEVALUE('StrengthGrade',$,IFCLABEL('C20/25'),$)")
    step.add(f"IFCMATERIALPROPERTIES('P',$,({single}),{material})")
    grades = [element.layers[0].material.grade for element in step.read().elements]
    assert grades == ["C50/60", "C35/45", "C20/25", "S355"]


def test_general_classes_are_read_and_the_others_are_counted():
    step, notes = StepFile("IFC4X3_ADD2"), Notes()
    step.product("IFCBUILTELEMENT", step.box(1, 1, 1), tail="$")
    step.product("IFCELEMENTASSEMBLY", step.box(1, 1, 1), tail="$,$,$")
    step.opening(step.product("IFCPLATE", step.box(1, 1, 1)), step.box(0.1, 0.1, 2))
    for ifc_class in ("IFCFURNITURE", "IFCFURNITURE", "IFCCHIMNEY", "IFCCOVERING"):
        step.product(ifc_class, step.box(1, 1, 1))
    step.product("IFCSTAIR")
    step.product("IFCSPACE", step.box(1, 1, 1), tail="$,$,$,$")
    assert [element.family for element in step.read(notes).elements] == ["proxy", "proxy", "plate"]
    assert notes.unread == {"IfcChimney": 1, "IfcCovering": 1, "IfcFurniture": 2}
    assert [(warning.code, len(warning.elements)) for warning in notes.warnings] == [("unread-class", 1)]


def test_each_project_has_its_own_unit():
    step, notes = StepFile(prefix=".MILLI."), Notes()
    step.product("IFCWALL", step.box(4000, 200, 3000), placement=step.placement((1000, 0, 0)))
    units = step.add(f"IFCUNITASSIGNMENT(({step.add('IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)')}))")
    step.context = step.add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{step.axes()},$)")
    project = step.rooted("IFCPROJECT", f"'Q',$,$,$,$,({step.context}),{units}")
    step.product("IFCWALL", step.box(4, 0.2, 3), placement=step.placement((1, 0, 0)))
    step.opening(step.product("IFCBEAM", step.box(4, 0.2, 1)), step.box(1, 1, 0.5, (0, 0, 0.25)))
    step.aggregate(project, step.rooted("IFCBUILDINGSTOREY", f"'L',$,$,{step.placement((0, 0, 3))},$,$,$,$"))
    model = step.read(notes)
    first, second, beam = model.elements
    assert extent(second) == approx(extent(first))
    assert (volume(beam), model.storeys[0].elevation) == approx((0.7, 3))
    assert codes(notes) == ["several-projects"]


@pytest.mark.parametrize(
    ("axis_1", "axis_3", "centre"),
    [((-1, 0, 0), None, (-1, 2, 3.5)), (None, (0, 0, -1), (1, 2, -3.5)), ((0, 1, 0), None, (-2, 1, 3.5))],
)
def test_an_unset_second_axis_follows_the_global_y(axis_1, axis_3, centre):
    step = StepFile()
    axes = f"{step.direction(axis_1)},$,{step.point(0, 0, 0)},$,{step.direction(axis_3)}"
    operator = step.add(f"IFCCARTESIANTRANSFORMATIONOPERATOR3D({axes})")
    step.product("IFCCOLUMN", step.mapped(step.box(1, 1, 1, (1, 2, 3)), operator=operator))
    assert extent(step.read().elements[0]).mean(axis=0) == approx(centre)


def test_a_normal_index_is_not_taken_for_an_index_of_points():
    step = StepFile()
    points = step.add("IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.),(0.,0.,1.)))")
    faces = "((1,3,2),(1,2,4),(2,3,4),(3,1,4))"
    normals = "((1,1,1),(1,1,1),(1,1,1),(1,1,1))"
    step.product("IFCCOLUMN", step.add(f"IFCTRIANGULATEDFACESET({points},((0.,0.,1.)),.T.,{faces},{normals})"))
    assert volume(step.read().elements[0]) == approx(1 / 6)


def tapered(step, profile, start, end):
    """Add a solid, 3 m long, between two profiles that differ in one size."""
    foot, head = (step.add(profile.format(size)) for size in (start, end))
    return step.add(f"IFCEXTRUDEDAREASOLIDTAPERED({foot},{step.axes((1, 2, 0))},{step.direction((0, 0, 1))},3.,{head})")


@pytest.mark.parametrize(
    ("profile", "mean_area"),
    [
        ("IFCRECTANGLEHOLLOWPROFILEDEF(.AREA.,$,$,{0},{0},0.1,$,$)", (0.2 + 0.12) / 2),
        ("IFCISHAPEPROFILEDEF(.AREA.,$,$,0.2,{0},0.01,0.02,$,$,$)", 2 * 0.2 * 0.02 + 0.46 * 0.01),
        ("IFCCIRCLEPROFILEDEF(.AREA.,$,$,{0})", np.pi * (0.36 + 0.24 + 0.16) / 3),
    ],
)
def test_a_tapered_solid_has_the_volume_of_its_frustum(profile, mean_area):
    step = StepFile()
    step.product("IFCCOLUMN", tapered(step, profile, 0.6, 0.4))
    assert volume(step.read().elements[0]) == approx(3 * mean_area)


def test_the_kernel_prints_nothing_even_from_threads(capfd):
    step = StepFile()
    column = step.product("IFCCOLUMN", tapered(step, "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{0},0.5)", 0.6, 0.4))
    block = step.add(f"IFCBLOCK({step.axes((0, 1.95, 1))},2.,0.1,1.)")  # no extrusion, so the kernel cuts it
    step.opening(column, step.add(f"IFCCSGSOLID({block})"))
    with ThreadPoolExecutor(2) as pool:
        models = list(pool.map(lambda _: step.read(), range(2)))
    assert [volume(model.elements[0]) for model in models] == approx([0.75 - 0.05] * 2)
    assert capfd.readouterr().out == ""


def test_what_others_print_while_the_kernel_runs_is_kept(capfd):
    with standard_output_filtered():
        os.write(1, b"face\n    loop\n\n  42 storeys\n")
    assert capfd.readouterr().out == "  42 storeys\n"


@pytest.mark.parametrize("label", ["'Body'", "$"])
@pytest.mark.parametrize("lengths", [[(2, 1), (4, 2)], [(4, 2), (2, 1)], [(2, 1), (2, 3)], [(4, 2), (4, 2)]])
def test_representations_give_the_whole_wall_once_in_any_order(label, lengths):
    step = StepFile()
    shapes = [step.representation(step.box(length, 0.2, 3, (middle, 0, 0)), label=label) for length, middle in lengths]
    shape = step.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,{listed(shapes)})")
    step.rooted("IFCWALL", f"$,$,$,{step.placement()},{shape},$,$")
    assert volume(step.read().elements[0]) == approx(4 * 0.2 * 3)


def test_a_mitred_end_does_not_thicken_the_layers():
    step = StepFile()
    solids = []
    for near, far in (0, 0.2), (0.2, 0.35):
        outline = step.polyline((near, near), (3, near), (3, far), (far, far), (near, near))
        solids.append(step.extrusion(step.add(f"IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{outline})"), 3))
    step.made_of(constituent_set(step, ["Concrete", "Insulation"]), step.product("IFCWALL", *solids))
    layers = step.read().elements[0].layers
    assert {layer.material.name: layer.thickness for layer in layers} == approx({"Concrete": 0.2, "Insulation": 0.15})


def test_a_proxy_has_layers_if_it_is_broad_and_a_solid_for_each_material_if_it_is_slender():
    step = StepFile()
    materials = constituent_set(step, ["Concrete", "Insulation"])
    for length in 4, 0.4:
        solids = step.box(length, 0.3, 3, (0, 0.15, 0)), step.box(length, 0.1, 3, (0, 0.35, 0))
        step.made_of(materials, step.product("IFCBUILDINGELEMENTPROXY", *solids))
    wall, column = step.read().elements
    assert sorted(layer.thickness for layer in wall.layers) == approx([0.1, 0.3])
    assert volumes_by_material(column) == approx({"Concrete": 0.36, "Insulation": 0.12})


def test_a_part_of_no_element_is_warned_of():
    step = StepFile()
    step.product("IFCBUILDINGELEMENTPART", step.box(4, 0.2, 3))
    notes = Notes()
    step.read(notes)
    assert codes(notes) == ["unread-class"]


def test_a_type_can_make_a_proxy_a_provision_by_its_own_words():
    step = StepFile()
    proxy = step.product("IFCBUILDINGELEMENTPROXY", step.box(4, 0.2, 3))
    proxy_type = step.rooted("IFCBUILDINGELEMENTPROXYTYPE", "'T',$,$,$,$,$,'ProvisionForVoid',.USERDEFINED.")
    step.rooted("IFCRELDEFINESBYTYPE", f"$,$,({proxy}),{proxy_type}")
    assert step.read().elements[0].bodies == ()


@pytest.mark.parametrize(("name", "value"), [("Phase", "Demolition"), ("Statut", "A d\\X\\E9molir")])
def test_other_words_for_demolition(name, value):
    step = StepFile()
    give_property(step, step.product("IFCWALL", step.box(4, 0.2, 3)), name, value)
    step.product("IFCWALL", step.box(4, 0.2, 3, (0, 5, 0)))
    assert [bool(element.left_out) for element in step.read().elements] == [True, False]


def test_an_opening_in_a_tapered_i_section_takes_only_its_own_volume():
    step = StepFile()
    column = step.product(
        "IFCCOLUMN", tapered(step, "IFCISHAPEPROFILEDEF(.AREA.,$,$,0.2,{0},0.01,0.02,$,$,$)", 0.6, 0.4)
    )
    step.opening(column, step.box(0.1, 0.1, 0.2, (1, 2, 1)))
    assert bulk(step.read().elements[0]).volume == approx(3 * (0.008 + 0.0046) - 0.01 * 0.1 * 0.2)


def test_an_opening_goes_through_the_projection_of_a_wall_that_the_kernel_cuts():
    step = StepFile()
    block = step.add(f"IFCBLOCK({step.axes((0, -0.1, 0))},2.,0.2,3.)")
    wall = step.product("IFCWALL", step.add(f"IFCCSGSOLID({block})"))
    projection = step.product("IFCPROJECTIONELEMENT", step.box(2, 0.2, 3, (3, 0, 0)))
    step.rooted("IFCRELPROJECTSELEMENT", f"$,$,{wall},{projection}")
    step.opening(wall, step.box(1, 1, 1, (2, 0, 1)))
    assert bulk(step.read().elements[0]).volume == approx((12 - 1) * 0.2)
