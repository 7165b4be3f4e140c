"""Layers, sheets and unknown materials: what bears, what it weighs, and what is reported as a guess."""

import random
from dataclasses import replace

import pytest
import shapely
from pytest import approx

from builders.analysis_files import Model
from builders.site_kit import Site, box, upright, warned, weight
from ifc2tall.common.notes import Notes
from ifc2tall.idealize.materials.properties import Materials
from ifc2tall.job import Job
from ifc2tall.model.building import Role
from ifc2tall.model.source.physical import Element, Layer, PhysicalModel, StoredMaterial
from ifc2tall.pipeline import analyse_physical

INSULATION = """Mineral wool; MineralWool; Mineralull; Steinull 150; Glassull; Stenuld; Mineraluld; Cellplast;
    Steinwolle; Glaswolle; Holzfaserdämmplatte; Steenwol; Glaswol; Laine de roche; Lana de roca;
    Lana mineral; Lana di vetro;
    Lã de rocha; Wełna mineralna; Minerální vata; Mineraalivilla; Kivivilla; Lämmöneriste; Минеральная вата;
    Пенополистирол; 岩棉; 挤塑聚苯板; グラスウール; 단열재; Taş yünü; Rigid foam; Styrofoam; PIR 80; Foamglas"""
KINDS = {
    "concrete": "Teräsbetoni; Železobeton; Betong B35; Betongbjelkelag; Hulldekke HD265; Kanaalplaat; Dämmbeton",
    "steel": "Ocel; Konstruksjonsstål; Rakenneteräs; Çelik",
    "masonry": "Cihla plná; Zdivo; Poltettu tiili; Leca blokk; Porotherm 30; Wärmedämmziegel; Beton komórkowy",
    "timber": "Dřevo; Liimapuu; Massivtre; Sponplate; Timber stud; Bjelkelag; Holzständer mit Dämmung; Ossature bois",
    "other": "Steel stud; Stålstender; Sádrokarton; Kipsilevy; Omítka; Dampsperre; Sandwich panel; Hliník",
}


def library(**entries):
    notes = Notes()
    return Materials(Job.model_validate({"materials": entries}), notes), notes


def layers_of(*build_up):
    return tuple(Layer(StoredMaterial(name), *rest) for name, *rest in build_up)


def sheet(family, *build_up, thickness=None, **labels):
    """An element of 40 by 30 m with these layers: each a name, and then a thickness and a function if it has them."""
    thickness = thickness or sum(layer[1] for layer in build_up)
    body = upright(shapely.box(0, 0, 40, 30), 0, thickness)
    return Element("guid", "IfcX", family, "", (body,), layers=layers_of(*build_up), **labels)


def names_in(text):
    return [name.strip() for name in text.split(";")]


def test_insulation_is_light_in_any_language():
    materials, _ = library()
    weights = {name: materials.of(sheet("wall", (name, 0.2))).unit_weight for name in names_in(INSULATION)}
    assert weights == dict.fromkeys(weights, 500)


@pytest.mark.parametrize("kind", KINDS)
def test_further_names(kind):
    materials, _ = library()
    kinds = {name: materials.resolve(StoredMaterial(name), (), "concrete").kind for name in names_in(KINDS[kind])}
    assert kinds == dict.fromkeys(kinds, kind)
    assert all(materials.is_recognised(StoredMaterial(name)) for name in kinds)


def test_a_density_or_a_category_tells_what_a_name_does_not():
    materials, _ = library()
    kinds = [
        materials.resolve(StoredMaterial("X1", unit_weight=w), (), "concrete").kind for w in (300, 4.5e3, 18e3, 24e3)
    ]
    assert kinds == ["other", "timber", "masonry", "concrete"]
    wall = sheet("wall", ("X1", 0.25, "Insulation"), ("X2", 0.15))
    assert materials.bearing_share(wall) == approx(0.15 / 0.4)
    marked = sheet("wall", ("Brick", 0.24), ("X2", 0.16, "LoadBearing"))
    assert materials.bearing_share(marked) == approx(0.16 / 0.4)


@pytest.mark.parametrize("seed", range(20))
def test_an_unnamed_layer_beside_a_named_core_never_bears_or_weighs_as_concrete(seed):
    draw = random.Random(seed)
    others = [(f"X{number}", draw.uniform(0.005, 0.3)) for number in range(draw.randint(1, 4))]
    build_up = [("Concrete", 0.15), *others]
    draw.shuffle(build_up)
    family = draw.choice(["wall", "slab"])
    element = sheet(family, *build_up)
    total = sum(thickness for _, thickness in build_up)
    materials, _ = library()
    assert materials.bearing_share(element) * total == approx(0.15)
    assert 0 < materials.mean_unit_weight(element) * total - 0.15 * 25e3 <= (total - 0.15) * 21e3 + 1e-6
    assert materials.mean_unit_weight(sheet(family, *build_up[::-1])) == approx(materials.mean_unit_weight(element))


def test_a_cavity_wall_of_unnamed_layers():
    wall = sheet("wall", ("X1", 0.1), ("X2", 0.15), ("Concrete", 0.2), ("X3", 0.01))
    assert library()[0].mean_unit_weight(wall) * 0.46 == approx(0.1 * 18e3 + 0.15 * 500 + 0.2 * 25e3 + 0.01 * 15e3)


def test_a_cavity_weighs_nothing_whether_or_not_the_solids_fill_it():
    filled = sheet("slab", ("Concrete", 0.2), ("Air", 0.1), ("Brick", 0.1))
    outline = shapely.box(0, 0, 40, 30)
    apart = replace(filled, bodies=(upright(outline, 0, 0.2), upright(outline, 0.3, 0.4)))
    materials, _ = library()
    weights = [materials.mean_unit_weight(filled) * 0.4, materials.mean_unit_weight(apart) * 0.3]
    assert weights == approx([0.2 * 25e3 + 0.1 * 18e3] * 2)


def test_touching_layers_of_concrete_bear_together_and_the_leaves_of_a_sandwich_do_not():
    materials, _ = library()
    assert materials.bearing_share(sheet("slab", ("Precast concrete", 0.06), ("Concrete", 0.14))) == approx(1)
    assert materials.bearing_share(sheet("wall", ("Concrete", 0.1), ("EPS", 0.1), ("Concrete", 0.2))) == approx(0.5)


def test_framing_is_light_as_a_layer_and_solid_as_a_member():
    materials, _ = library()
    wall = sheet("wall", ("Bindingsverk med mineralull", 0.2))
    assert (materials.of(wall).kind, materials.of(wall).unit_weight) == ("timber", 1.2e3)
    assert materials.of(replace(wall, family="column")).modulus == 11e9


def test_insulation_between_boards_is_framing_only_in_a_bearing_wall():
    materials, _ = library()
    wall = sheet("wall", ("Gips", 0.013), ("Mineralull", 0.2), ("X1", 0.02))
    assert materials.of(wall).kind == "other"
    assert materials.of(replace(wall, load_bearing=True)).kind == "timber"
    assert "timber-framing" in warned(house(wall.layers).idealized()[1])


@pytest.mark.parametrize(
    ("family", "name", "thickness", "pascals", "kind"),
    [
        ("slab", "Aluminium", 0.3, 500, "other"),
        ("slab", "Steel", 0.15, 500, "steel"),
        ("wall", "Steel", 0.1, 500, "other"),
        ("wall", "Glass", 0.2, 750, "other"),
        ("wall", "Steel", 0.02, 1570, "steel"),
        ("plate", "Steel", 0.06, 4710, "steel"),
        ("wall", "Glass", 0.012, 300, "other"),
    ],
)
def test_metal_and_glass_are_solid_only_when_thin(family, name, thickness, pascals, kind):
    materials, notes = library()
    element = sheet(family, (name,), thickness=thickness)
    assert materials.mean_unit_weight(element) * thickness == approx(pascals, rel=0.02)
    assert materials.of(element).kind == kind
    materials.warn_of_sheets([element])
    assert [warning.elements for warning in notes.warnings] == [("guid",)] * (pascals in (500, 750))


def test_the_skins_of_a_sandwich_bear_nothing_and_a_deck_does_not_outrank_its_concrete():
    materials, _ = library()
    assert materials.of(sheet("wall", ("Steel", 0.0006), ("PIR", 0.1), ("Steel", 0.0006))).kind == "other"
    floor = sheet("slab", ("Concrete", 0.08), ("Steel", 0.2))
    assert materials.of(floor).kind == "concrete"
    assert materials.mean_unit_weight(floor) * 0.28 == approx(0.08 * 25e3 + 500)


def test_the_job_sets_the_weight_of_a_sheet_and_the_kind_of_a_name():
    materials, _ = library(Aluminium={"unit_weight": "27 kN/m^3"}, X1={"kind": "other"}, X2={"kind": "masonry"})
    assert materials.mean_unit_weight(sheet("slab", ("Aluminium", 0.3))) == approx(27e3)
    wall = sheet("wall", ("X1", 0.3), ("X2", 0.1))
    assert (materials.of(wall).kind, materials.bearing_share(wall)) == ("masonry", approx(0.25))


def test_the_job_sets_unknown_materials_by_family():
    materials, notes = library(unknown_walls={"kind": "masonry", "modulus": "3 GPa"})
    found = [materials.of(sheet(family, thickness=0.2)) for family in ("wall", "slab")]
    assert [(material.kind, material.modulus) for material in found] == [("masonry", 3e9), ("concrete", 30e9)]
    materials.warn_of_unused()
    assert notes.warnings == []


@pytest.mark.parametrize(
    ("name", "grade", "kind", "megapascals"),
    [
        ("Concreto", "C-30", "concrete", 30),
        ("Concrete C25/30", "C50/60", "concrete", 50),
        ("Concrete", "35/45", "concrete", 35),
        ("", "S355", "steel", 355),
        ("Steel S275", "C30/37", "steel", 275),
    ],
)
def test_a_stated_grade(name, grade, kind, megapascals):
    material = library()[0].resolve(StoredMaterial(name, grade=grade), (), "concrete")
    assert (material.kind, material.strength) == (kind, megapascals * 1e6)


def house(layers, storeys=2):
    """A box of bearing walls with these layers, under concrete slabs."""
    site = Site()
    corners = [(0, 0), (8, 0), (8, 6), (0, 6)]
    for storey in range(storeys):
        for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
            site.wall(start, end, 3 * storey, 3 * storey + 2.8, load_bearing=True)
            site.elements[-1].layers = layers
        site.slab((-0.1, -0.1, 8.1, 6.1), 3 * storey + 3, 0.2)
    return site


def material_guesses(site):
    return [guess.alternative for guess in site.idealized()[1].guesses if guess.code == "unknown-material"]


@pytest.mark.parametrize(
    ("layers", "storeys", "other_kind"),
    [
        ((), 2, "masonry"),
        (layers_of(("X1", 0.013), ("X2", 0.17), ("X3", 0.017)), 2, "timber"),
        ((), 10, None),
        (layers_of(("Brick",)), 2, None),
    ],
)
def test_unknown_walls_are_a_guess_unless_only_concrete_could_be_meant(layers, storeys, other_kind):
    expected = [{"materials": {"unknown_walls": {"kind": other_kind}}}] if other_kind else []
    assert material_guesses(house(layers, storeys)) == expected


def test_the_guess_becomes_a_doubt_that_its_key_settles():
    model = PhysicalModel("house.ifc", (0.0, 0.0), tuple(house(()).elements))

    def doubts(tables):
        analysis = analyse_physical(model, Job.model_validate(tables), Notes())
        return [warning.code for warning in analysis.warnings if warning.doubt]

    assert doubts({}) == ["unknown-material"]
    assert doubts({"materials": {"unknown_walls": {"kind": "concrete"}}}) == []


@pytest.mark.parametrize("layers", [(), layers_of(("Default",))])
def test_a_frame_in_sections_of_concrete_is_no_guess(layers):
    site = Site().frame()
    for bottom in (0, 3):
        site.wall((0.2, 0), (5.8, 0), bottom, bottom + 2.5, load_bearing=True)
    for element in site.elements:
        element.layers = layers
    assert material_guesses(site) == []


def test_a_frame_of_slim_rectangles_may_be_timber():
    site = Site()
    for x in (0, 4):
        for y in (0, 3):
            site.column(x, y, 0, 3, 0.14, material=None)
    site.slab((0, 0, 4, 3), 3.1, 0.1, material=None)
    timber = {"kind": "timber"}
    assert material_guesses(site) == [{"materials": {"unknown_members": timber, "unknown_slabs": timber}}]


def columns_of(core_name, coat_name, core_size, outer_size):
    """A frame whose columns each have a core and a coat, as two solids of one element."""
    site = Site().frame()
    core, coat = StoredMaterial(core_name), StoredMaterial(coat_name)
    for element in site.elements:
        if element.family == "column":
            x, y, z = element.bodies[0].origin
            inner = box((x, y, z), (x, y, z + 3), core_size, core_size)
            outer = box((x, y, z), (x, y, z + 3), outer_size, outer_size)
            element.bodies = (replace(outer, profile=outer.profile - inner.profile), inner)
            element.layers = (Layer(coat), Layer(core))
            element.body_materials = (coat, core)
    return site.idealized()[0]


def flexural_rigidities(building):
    return [bar.material.modulus * bar.section.inertia_y for bar in building.bars if bar.role is Role.COLUMN]


def test_the_coat_of_a_column_only_weighs():
    building = columns_of("Concrete", "Insulation", 0.4, 0.6)
    plain = Site().frame().idealized()[0]
    assert flexural_rigidities(building) == approx([30e9 * 0.4**4 / 12] * 12)
    # The coats of the lower storey stand on the ground.
    assert weight(building) - weight(plain) == approx(6 * 3 * 0.2 * 500, rel=0.01)


def test_a_tube_and_its_fill_act_together():
    rigidity = (30e9 * 0.38**4 + 210e9 * (0.4**4 - 0.38**4)) / 12
    assert flexural_rigidities(columns_of("Concrete", "Steel", 0.38, 0.4)) == approx([rigidity] * 12, rel=1e-3)


def test_a_filled_tube_in_an_analysis_model_sways_as_the_composite_section():
    model = Model()
    new = model.file.create_entity
    model.column(height=4, sides=(0.38, 0.38))
    (profile_set,) = model.file.by_type("IfcMaterialProfileSet")
    tube = new("IfcRectangleHollowProfileDef", "AREA", None, None, 0.4, 0.4, 0.01)
    profile_set.MaterialProfiles += (new("IfcMaterialProfile", None, None, new("IfcMaterial", "Steel"), tube),)
    model.case(model.push((0, 0, 4), (10e3, 0, 0)))
    rigidity = (30e9 * 0.38**4 + 210e9 * (0.4**4 - 0.38**4)) / 12
    assert model.run().moved((0, 0, 4))[0] == approx(10e3 * 4**3 / (3 * rigidity), rel=1e-3)


def test_materials_of_unknown_place_are_named():
    _, notes = house(layers_of(("Concrete",), ("Insulation",))).idealized()
    assert '"Insulation"' in warned(notes)["several-materials"].message
