"""A turn, a mirror, a renumbering or shifts of a millimetre change no fate, floor, support or period."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

from builders.disturb import differences, disturbed_in_every_way, outcome
from builders.site_kit import Site
from ifc2tall.common.notes import Notes
from ifc2tall.model.source.physical import PhysicalModel
from ifc2tall.read import open_ifc
from ifc2tall.read.ifc.physical import read_physical

QUICK_FILES = [
    "real/revit-rc-frame-rebar-2-floors.ifc",
    "real/revit-steel-frame-core-3-floors.ifc",
    "real/revit-walls-box-4-floors.ifc",
    "real/sketchup-ifc4x3-house.ifc",
]
SLOW_FILES = [
    "real/allplan-ifc2x-terrace.ifczip",
    "real/archicad-walls-institute-4-floors.ifc",
    "real/bonsai-rc-frame-duplex.ifc",
    "real/revit-no-storeys-house.ifc",
    "real/revit-rc-flat-slab-hhs-office.ifc",
    "real/revit-rc-frame-9-floors.ifc",
    "real/revit-rc-shear-walls-7-floors.ifc",
    "real/revit-walls-bimcollab-str.ifczip",
    "real/revit-walls-schependomlaan.ifc",
    "real/tecnometal-steel-braced.ifc",
    "exports/bonsai-rc-frame-house-3-floors.ifczip",
]


def physical_model(site):
    return PhysicalModel("site.ifc", (0.0, 0.0), tuple(site.elements))


def round_building(seed):
    """A frame with joists, braces and a wall, whose sizes, gaps and offsets are all round figures."""
    chance = random.Random(seed)
    site = Site()
    xs = [0, chance.choice([4, 5, 6]), 10]
    ys = [0, chance.choice([4, 5, 6]), 12]
    size = chance.choice([0.2, 0.3, 0.4, 0.5, 0.6])
    for bottom, top in pairwise((0, 3, 6)):
        short = chance.choice([0, 0.15, 0.2, 0.5])
        for x in xs:
            for y in ys:
                site.column(x + chance.choice([0, 0, 0, 0.05, 0.1]), y, bottom, top - short, size)
        site.slab((0, 0, xs[-1], ys[-1]), top, chance.choice([0.1, 0.15, 0.2]))
        if chance.random() < 0.8:
            _add_beams(site, xs, ys, size, top, chance)
        if chance.random() < 0.5:
            rise = top - chance.choice([0, 0.25, 0.5])
            link = chance.choice([0, 0.15, 0.25, 0.5])
            site.brace((0, 0, bottom), (xs[1] / 2 - link, 0, rise), 0.1, material="Steel")
            site.brace((xs[1], 0, bottom), (xs[1] / 2 + link, 0, rise), 0.1, material="Steel")
        if seed % 3 == 0:
            site.wall((size / 2, 12), (xs[1] - size / 2, 12), bottom, top, load_bearing=True)
    return site


def _add_beams(site, xs, ys, column_size, level, chance):
    """Add beams on the grid, flush or centred and some short of their columns, and joists between them."""
    width = chance.choice([0.15, 0.2, 0.3])
    for y in ys:
        offset = chance.choice([0, (column_size - width) / 2])
        for a, b in pairwise(xs):
            inset = chance.choice([0, column_size / 2, column_size / 2 + 0.15])
            site.beam((a + inset, y + offset), (b - inset, y + offset), level - chance.choice([0, 0.1]), width)
    for x in xs:
        site.beam((x, 0), (x, ys[-1]), level, width, chance.choice([0.3, 0.5, 0.6]))
    for a, b in pairwise(xs):
        y = 2 + chance.choice([0, 0.1, 0.15, 0.2, 0.3, 0.5])
        site.beam((a + width / 2, y), (b - width / 2 - chance.choice([0, 0.15, 0.3]), y), level, 0.2, 0.3)


@pytest.mark.parametrize("seed", range(12))
def test_a_building_of_round_dimensions_is_invariant(seed):
    model = physical_model(round_building(seed))
    expected = outcome(model)
    assert expected.periods
    assert differences(expected, outcome(disturbed_in_every_way(model, seed))) == []


def test_the_comparison_sees_a_lost_column_and_a_moved_floor():
    site = Site().frame()
    expected = outcome(physical_model(site))
    flagged = Site([replace(site.elements[0], family="foundation", ifc_class="IfcFooting"), *site.elements[1:]])
    found = differences(expected, outcome(physical_model(flagged)))
    assert {line.split()[0].rstrip(":") for line in found} >= {"fate", "supports", "periods"}
    found = differences(expected, outcome(physical_model(Site().frame(levels=(0, 3, 6.1)))))
    assert any(line.startswith("floors") for line in found)


@pytest.mark.parametrize(
    "name", [*QUICK_FILES, *(pytest.param(name, marks=pytest.mark.exhaustive) for name in SLOW_FILES)]
)
def test_a_real_export_is_invariant(shared, name):
    source = open_ifc((shared / name).read_bytes(), name, Notes())
    model = read_physical(source, Notes())
    expected = outcome(model)
    assert expected.periods
    assert differences(expected, outcome(disturbed_in_every_way(model, seed=1))) == []
