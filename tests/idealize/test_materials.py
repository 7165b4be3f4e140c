"""The kind, grade and properties of a material, from its name, the file and the job."""

import pytest
from pytest import approx

from ifc2tall.common.notes import Notes
from ifc2tall.idealize.materials.properties import Materials, bearing_layer
from ifc2tall.job import Job
from ifc2tall.model.source.physical import Layer, StoredMaterial


def materials(entries=None):
    """Return a Materials for a job with these entries in [materials], and its notes."""
    notes = Notes()
    return Materials(Job.model_validate({"materials": entries or {}}), notes), notes


def resolved(name, *labels, fallback="concrete", **stored):
    """Return the material of an element with these labels, whose stored material has this name and properties."""
    return materials()[0].resolve(None if name is None else StoredMaterial(name, **stored), labels, fallback)


KINDS = {
    "concrete": """Concreto armado; Hormigón; Béton armé; Stahlbeton; prefabbeton; Calcestruzzo; Betong; Żelbet;
        Железобетон; 钢筋混凝土; 鉄筋コンクリート; Stone - concrete; Glass fibre reinforced concrete;
        Air-entrained concrete; ReinforcedConcrete; RC; C30/37; C40""",
    "steel": """Metal - Steel; Aço; Acero; Acier; Baustahl; staal; Acciaio; Stål; Сталь; 钢; 鉄骨; S 235;
        ASTM A992; Q345B""",
    "masonry": """Concrete Block; Concrete Masonry Units; Bloco de concreto; Ladrillo; Maçonnerie; Kalksandstein;
        Porenbeton; metselwerk; Cegła; Кирпич; 加气混凝土砌块; stone_sand-lime; Limestone""",
    "timber": "wood_spruce; Madeira; Bois; Brettschichtholz; hout; Legno; Trä; Drewno; Дерево; 木材; C24; GL24h",
    "other": """Concrete, Sand/Cement Screed; Zementestrich; Gypsum Wall Board; Plasterboard; Rigid insulation; Glass;
        Wärmedämmung; Wood wool; bitumen; Air; luchtspouw; Metal - Stud Layer; Metal - Aluminium; 水泥砂浆;
        Crushed stone""",
}


@pytest.mark.parametrize("kind", KINDS)
def test_kinds_in_many_languages(kind):
    names = [name.strip() for name in KINDS[kind].split(";")]
    library = materials()[0]
    assert {name: resolved(name).kind for name in names} == dict.fromkeys(names, kind)
    assert all(library.is_recognised(StoredMaterial(name)) for name in names)


@pytest.mark.parametrize("name", ["Default Wall", "<Unnamed>", "", "Stair", "Sandwich", "Cavity wall", "012031320"])
def test_a_name_that_tells_nothing_falls_back(name):
    assert not materials()[0].is_recognised(StoredMaterial(name))
    assert resolved(name, fallback="steel").kind == "steel"


@pytest.mark.parametrize(
    ("name", "gigapascals", "megapascals"),
    [
        ("Concrete C30/37", 33, 30),  # EN 1992-1-1, table 3.1
        ("concrete_prefab_C45_55", 36, 45),
        ("Concrete - 35 MPa", 34, 35),
        ("Concreto C30", 27, 30),  # NBR 6118, table 8.1
        ("Concreto fck=25MPa", 24, 25),
        ("Concreto fck 40", 32, 40),
        ("Concrete, Normal Weight - 4 ksi", 24.9, 27.6),  # ACI 318: 3,605 ksi
        ("4000Psi", 24.9, 27.6),
        ("Concreto f'c=210 kg/cm²", 21.3, 20.6),
        ("混凝土C30", 30, 24),  # GB 50010, table 4.1.5
        ("Concrete M25", 25, 20),  # IS 456, 6.2.3.1
        ("Бетон В30", 32.5, 24),  # SP 63.13330, table 6.11
        ("Hormigón HA-30", 28.6, 30),
        ("S355J2", 210, 355),
        ("Steel ASTM A992", 200, 345),
    ],
)
def test_grades(name, gigapascals, megapascals):
    material = resolved(name)
    assert material.modulus == approx(gigapascals * 1e9, abs=0.5e9)
    assert material.strength == approx(megapascals * 1e6, abs=0.05e6)


@pytest.mark.parametrize(
    "label", ["C40", "Concrete column C40", "B25", "C25x40", "Concrete C40x60", "C12-20", "Block A"]
)
def test_a_mark_or_size_is_no_grade_and_no_material(label):
    assert resolved("Concrete", label).strength is None
    assert (resolved(None, label).kind, resolved(None, label).strength) == ("concrete", None)


def test_labels_tell_what_the_material_does_not():
    assert resolved("Concrete", "Wall 300 (C20/25)").strength == 20e6
    assert resolved("钢筋混凝土", "剪力墙-现浇钢筋混凝土C25-200mm").modulus == approx(28e9, rel=0.01)
    assert resolved("Concrete C50/60", "Wall C20/25").strength == 50e6
    assert resolved(None, "Mark:M52 Material:S235JR").kind == "steel"
    assert resolved("Default", "Basic Wall:Brick 230").kind == "masonry"
    assert resolved("Concrete", "Beam under steel roof").kind == "concrete"


def test_properties_tell_the_kind_when_words_do_not():
    kinds = [resolved("X", modulus=modulus).kind for modulus in (205e9, 31e9, 11e9, 3e9)]
    assert kinds == ["steel", "concrete", "timber", "masonry"]
    assert resolved("C30", modulus=12e9).kind == "timber"


def test_each_property_has_its_own_precedence():
    by_kind = {"modulus": "20 GPa", "poisson": 0.1, "unit_weight": "23 kN/m^3"}
    library, notes = materials({"concrete": by_kind, "Mine C30/37": {"modulus": "40 GPa"}})

    def values(name, **stored):
        material = library.resolve(StoredMaterial(name, **stored), (), "concrete")
        return material.modulus / 1e9, material.poisson, material.unit_weight

    assert values("Concrete") == approx((20, 0.1, 23e3))
    assert values("Mine C30/37", modulus=35e9, poisson=0.15) == approx((40, 0.15, 23e3))
    assert values("C30/37", modulus=35e9) == approx((35, 0.1, 23e3))
    assert notes.assumptions == []
    assert values("C30/37") == approx((32.84, 0.1, 23e3), rel=1e-3)
    assert ["EN 1992" in text and 'materials."C30/37"' in text for text in notes.assumptions] == [True]


def test_a_default_is_stated_once_with_its_key():
    library, notes = materials()
    assert len({id(library.resolve(None, (f"Column {number}",), "concrete")) for number in range(50)}) == 1
    assert ["30 GPa" in text and "materials.concrete" in text for text in notes.assumptions] == [True]


def test_implausible_values_are_warned_of_and_not_used():
    library, notes = materials()
    material = library.resolve(StoredMaterial("Concrete", modulus=30e12, unit_weight=24.5), (), "concrete")
    assert (material.modulus, material.unit_weight) == (30e9, 25e3)
    assert [warning.code for warning in notes.warnings] == ["implausible-material"] * 2


def test_a_modulus_from_the_job_makes_a_material_structural():
    library, _ = materials({"gips": {"modulus": "3 GPa"}, "Unknown": {"modulus": "200 GPa"}})
    gypsum = library.resolve(StoredMaterial("Gips"), (), "concrete")
    assert (gypsum.kind != "other", gypsum.modulus, gypsum.unit_weight) == (True, 3e9, 9e3)
    assert library.is_recognised(StoredMaterial("Unknown"))
    assert library.resolve(StoredMaterial("Unknown"), (), "concrete").kind == "steel"


def test_an_entry_that_matches_nothing_is_warned_of():
    library, notes = materials({"Concret C30": {"poisson": 0.1}, "Finish": {"poisson": 0.1}, "steel": {"poisson": 0.3}})
    library.resolve(StoredMaterial("Concrete C30"), (), "concrete")
    library.warn_of_unused([Layer(StoredMaterial("Finish"))])
    assert ['Did you mean "Concrete C30"' in warning.message for warning in notes.warnings] == [True]


@pytest.mark.parametrize(
    ("layers", "bearing"),
    [
        ({"Insulation": 0.3, "Concrete": 0.15, "Brick": 0.1}, "Concrete"),
        ({"Unknown": 0.2, "Concrete": 0.15}, "Concrete"),
        ({"Concrete": 0.03, "Default Wall": 0.2}, "Default Wall"),
        ({"Insulation": 0.3, "Default Roof": 0.1}, "Default Roof"),
        ({"Steel": None, "Concrete": None}, "Concrete"),
        ({}, None),
    ],
)
def test_bearing_layer(layers, bearing):
    layer = bearing_layer(tuple(Layer(StoredMaterial(name), thickness) for name, thickness in layers.items()))
    assert (layer and layer.material.name) == bearing


def test_the_jobs_strength_fills_in_by_kind_and_overrides_by_name():
    found, _ = materials({"concrete": {"strength": "25 MPa"}, "Concrete C50/60": {"strength": "45 MPa"}})
    names = "Concrete", "Concrete C40/50", "Concrete C50/60"
    assert [found.resolve(StoredMaterial(name), (), "concrete").strength for name in names] == [25e6, 40e6, 45e6]
