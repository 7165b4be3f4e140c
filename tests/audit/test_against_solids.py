"""The audit of a building against its solids: each fault is put into a sound model, and must be named."""

import math
from dataclasses import replace
from itertools import pairwise

import pytest
import shapely

from builders.breaks import without
from builders.site_kit import Site, bars_of
from ifc2tall.common.notes import Notes
from ifc2tall.idealize import idealize
from ifc2tall.idealize.audit import audit_building
from ifc2tall.job import Job
from ifc2tall.model.building import Envelope, Support
from ifc2tall.model.source.physical import Layer, PhysicalModel, StoredMaterial


class Audited:
    """A site's solids and building. Calling it audits that building, or a changed one."""

    def __init__(self, site, **tables):
        self.model = PhysicalModel("site.ifc", (0.0, 0.0), tuple(site.elements))
        self.job = Job.model_validate(tables)
        self.building = idealize(self.model, self.job, Notes())

    def __call__(self, building=None, **changes):
        self.notes = Notes()
        audit_building(self.model, replace(building or self.building, **changes), self.job, self.notes)
        return {finding.name: finding for finding in self.notes.audit if not finding.passed}

    @property
    def doubts(self):
        return {warning.code for warning in self.notes.warnings if warning.doubt}

    def members(self, *guids):
        return [m for m in (*self.building.bars, *self.building.panels) if set(guids) & set(m.guids)]

    def joint_at(self, point):
        return min(range(len(self.building.joints)), key=lambda n: math.dist(self.building.joints[n].at, point))

    def moved(self, point, to):
        joints = list(self.building.joints)
        joints[self.joint_at(point)] = replace(joints[self.joint_at(point)], at=to)
        return tuple(joints)


def box_of_walls(material="Concrete", levels=(0, 3, 6)):
    """Four walls of 6 m under each slab, and the GUIDs of each storey's."""
    site, storeys = Site(), []
    corners = [(0, 0), (6, 0), (6, 6), (0, 6), (0, 0)]
    for bottom, top in pairwise(levels):
        storeys.append([site.wall(a, b, bottom, top - 0.2, material=material) for a, b in pairwise(corners)])
        site.slab((-0.1, -0.1, 6.1, 6.1), top, 0.2)
    return site, storeys


@pytest.fixture(scope="module")
def frame():
    """Six columns in each of two storeys. "column-0" stands at the origin."""
    return Audited(Site().frame())


@pytest.mark.parametrize("degrees", [0, 37])
def test_sound_models_pass_every_finding(degrees):
    for site in (Site().frame(), box_of_walls()[0], Site().frame(beams=False)):
        audit = Audited(site.moved(degrees, (100.0, -40.0, 7.0)))
        assert audit() == {}
        assert len(audit.notes.audit) == 10
        assert not audit.notes.warnings


def test_a_column_at_the_bottom_needs_a_support(frame):
    supports = tuple(s for s in frame.building.supports if s.joint != frame.joint_at((0, 0, 0)))
    finding = frame(supports=supports)["unsupported_feet"]
    assert (finding.value, finding.elements) == (1, ("column-0",))
    assert frame.doubts == {"audit-unsupported-feet"}


def test_a_column_on_a_higher_pad_needs_a_support():
    site = Site().frame()
    site.slab((12, 0, 18, 5), 6)
    columns = [site.column(18, y, 2.2, 6) for y in (0, 5)]
    for y in (0, 5):
        site.footing((17, y - 1, 19, y + 1), 2.2)
    audit = Audited(site)
    assert audit() == {}
    supports = tuple(s for s in audit.building.supports if audit.building.joints[s.joint].at[2] < 1)
    assert set(audit(supports=supports)["unsupported_feet"].elements) == set(columns)


def test_a_support_over_a_storey_is_a_doubt():
    audit = Audited(Site().frame(ys=(0, 5, 10), levels=(0, 3, 6, 9)))
    finding = audit(supports=(*audit.building.supports, Support(audit.joint_at((6, 5, 6)))))["supports_over_void"]
    assert finding.value == 1
    assert audit.doubts == {"audit-supports-over-void"}


def test_a_model_that_lacks_its_top_storey_is_too_low(frame):
    upper = [bar for bar in frame.building.bars if frame.building.joints[bar.end].at[2] > 4]
    assert frame(without(frame.building, upper, fates=True))["missing_height"].value == pytest.approx(5.85 - 3)


def test_the_wind_must_reach_the_top_of_a_parapet():
    site = Site().frame()
    parapet = site.wall((0, 0), (12, 0), 6, 7.2, predefined_type="PARAPET")
    audit = Audited(site)
    assert audit() == {}
    finding = audit(envelope=Envelope())["missing_wind_height"]
    assert (finding.value, finding.elements) == (pytest.approx(1.2), (parapet,))


@pytest.mark.parametrize(("fates", "name"), [(True, "dropped_area"), (False, "missing_area")])
def test_one_column_of_six_is_a_sixth_of_the_storey(frame, fates, name):
    finding = frame(without(frame.building, bars_of(frame.building, "column-0"), fates=fates))[name]
    assert (finding.value, finding.elements) == (pytest.approx(1 / 6), ("column-0",))
    assert f"audit-{name.replace('_', '-')}" in frame.doubts


@pytest.mark.parametrize("material", ["Concrete", "Brick masonry"])
@pytest.mark.parametrize("storey", [0, 1])
def test_a_wall_that_is_dropped_from_its_stack_is_named(material, storey):
    site, storeys = box_of_walls(material)
    audit = Audited(site)
    wall = storeys[storey][0]
    finding = audit(without(audit.building, audit.members(wall), fates=True))["dropped_area"]
    assert (finding.value, finding.elements) == (pytest.approx(1 / 4), (wall,))


def test_infill_copies_and_casings_are_rightly_dropped():
    site = Site().frame()
    site.wall((0.2, 0), (5.8, 0), 0, 2.5, material="Brick masonry", load_bearing=False)
    site.column(0, 0, 0, 3)
    site.column(12, 5, 0, 2.5, size=0.45, material="Gypsum board")
    assert Audited(site)() == {}


@pytest.mark.parametrize("key", ["exclude", "load_only"])
def test_what_the_job_leaves_out_is_no_fault(key):
    site = Site().frame()
    walls = [site.wall((2, 2), (5, 2), bottom, bottom + 2.85) for bottom in (0, 3)]
    assert Audited(site, model={key: walls})() == {}


def test_what_lies_under_the_jobs_base_level_is_no_fault():
    assert Audited(Site().frame(levels=(-3, 0, 3, 6)), model={"base_level": "0 m"})() == {}


@pytest.mark.parametrize("family", ["wall", "proxy"])
def test_layers_that_weigh_little_are_no_lost_weight(family):
    site, _ = box_of_walls()
    layers = Layer(StoredMaterial("Mineral wool"), 0.06), Layer(StoredMaterial("Concrete"), 0.14)
    site.elements = [replace(e, layers=layers, family=family) if e.family == "wall" else e for e in site.elements]
    assert Audited(site)() == {}


def test_slabs_of_half_their_weight_do_not_fit_their_volume(frame):
    halved = tuple(replace(slab, weight=slab.weight / 2) for slab in frame.building.slabs)
    assert set(frame(slabs=halved)["weight_error"].elements) == {slab.guids[0] for slab in halved}


@pytest.mark.parametrize(
    ("stored", "factor", "passes"),
    [
        (StoredMaterial("Concrete"), 1.1, True),
        (StoredMaterial("Concrete"), 0.3, False),
        (StoredMaterial("C30/37"), 0.75, False),
        (StoredMaterial("Mix 4", modulus=32e9, unit_weight=25e3), 0.9, False),
    ],
)
def test_a_modulus_is_held_to_as_much_as_the_file_says(stored, factor, passes):
    audit = Audited(Site([replace(e, layers=(Layer(stored),)) for e in Site().frame().elements]))
    assert audit() == {}
    material = audit.building.bars[0].material
    changed = replace(material, modulus=factor * material.modulus)
    assert (
        "material_error" not in audit(bars=tuple(replace(b, material=changed) for b in audit.building.bars))
    ) == passes


def test_mineral_wool_is_not_concrete(frame):
    audit = Audited(Site().frame())
    column = replace(audit.model.elements[0], layers=(Layer(StoredMaterial("Mineral wool")),))
    audit.model = replace(audit.model, elements=(column, *audit.model.elements[1:]))
    assert audit()["material_error"].elements == ("column-0",)


def test_a_material_from_the_job_is_no_fault():
    assert Audited(Site().frame(), materials={"Concrete": {"modulus": "9 GPa", "unit_weight": "12 kN/m^3"}})() == {}


def test_a_joint_is_as_far_off_as_it_is_from_its_column(frame):
    finding = frame(joints=frame.moved((0, 0, 0), (-1.5, 0.0, 0.0)))["joint_shift"]
    assert (finding.value, finding.elements) == (pytest.approx(1.5 - 0.2), ("column-0",))
    assert frame.doubts == {"audit-joint-shift"}


def test_a_panel_is_turned_from_its_wall():
    site = Site().frame(levels=(0, 3))
    wall = site.wall((2, 2), (4, 2), 0, 2.85)
    audit = Audited(site)
    finding = audit(joints=audit.moved((4, 2, 0), (4.0, 2.4, 0.0)))["panel_turn"]
    assert (finding.value, finding.elements) == (pytest.approx(math.atan(0.4 / 2)), (wall,))


def test_elements_without_a_volume_or_with_one_guid_do_no_harm():
    site = Site().frame()
    flat = replace(site.elements[0].bodies[0], profile=shapely.Polygon())
    site.elements.append(replace(site.elements[0], guid="flat", bodies=(flat,)))
    site.elements[1] = replace(site.elements[1], guid="column-2")
    assert Audited(site)() == {}
