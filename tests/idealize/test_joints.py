"""Joints lie where the solids meet: rafters, wall plates, purlins, trusses, links, short columns and pads."""

import math
from itertools import pairwise

import numpy as np
import pytest

from builders.disturb import differences, disturbed_in_every_way, outcome
from builders.site_kit import Site, bars_of, box, fate
from ifc2tall.model.source.physical import PhysicalModel


def places(building, guid):
    """The joints of an element's bars, in order."""
    bars = bars_of(building, guid)
    return np.array([building.joints[joint].at for joint in [bars[0].start, *(bar.end for bar in bars)]])


def joints_of(building, guid):
    return {joint for bar in bars_of(building, guid) for joint in (bar.start, bar.end)}


def on_walls(building):
    return {joint for panel in building.panels for joint in (*panel.top, *panel.on_top)}


def timber(site, start, end, width=0.08, depth=0.18):
    return site.add("beam", box(start, end, width, depth), "Timber")


def house(spacing=0.6, overhang=0.0, plate=False, ridge=True, knee=0.0):
    """Four walls under a slab at 3 m, and a roof of 8 m span that rises 2 m. Returns it with its rafters, by x."""
    site = Site()
    for y in (0, 8):
        site.wall((-0.15, y), (6.15, y), 0, 3 + knee, 0.3)
    for x in (0, 6):
        site.wall((x, 0.15), (x, 7.85), 0, 3, 0.3)
    site.slab((0.15, 0.15, 5.85, 7.85), 3, 0.2)
    eaves = 3.1 + knee + (0.1 if plate else 0.0)
    for y in (0, 8) if plate else ():
        timber(site, (0, y, 3.05), (6, y, 3.05), 0.14, 0.1)
    if ridge:
        timber(site, (0, 4, eaves + 1.85), (6, 4, eaves + 1.85), 0.16, 0.3)
        for x in (0, 6):
            site.column(x, 4, 3, eaves + 1.7, 0.16, material="Timber")
    rafters = []
    for x in np.arange(0.7, 5.5, spacing).tolist():
        for y in (-overhang, 8 + overhang):
            rafters.append((x, timber(site, (x, y, eaves - overhang / 2), (x, 4, eaves + 2))))
    return site, rafters


ROOFS = [
    {},
    {"spacing": 0.3},
    {"spacing": 0.4, "ridge": False},
    {"spacing": 0.5, "plate": True},
    {"overhang": 0.3},
    {"overhang": 0.9},
    {"overhang": 0.9, "plate": True, "ridge": False},
]


@pytest.mark.parametrize("roof", ROOFS, ids=str)
def test_each_rafter_runs_from_its_own_joint_on_the_wall_to_its_own_at_the_ridge(roof):
    site, rafters = house(**roof)
    building, _ = site.idealized()
    for x, guid in rafters:
        foot, head = places(building, guid)
        assert foot == pytest.approx((x, 0 if foot[1] < 4 else 8, 3))
        assert head == pytest.approx((x, 4, 5.15), abs=0.06)
        assert joints_of(building, guid) & on_walls(building)


def test_a_rafter_on_a_knee_wall_keeps_its_slope():
    site, rafters = house(knee=0.8)
    building, _ = site.idealized()
    for x, guid in rafters:
        [bar] = bars_of(building, guid)
        foot = np.add(building.joints[bar.start].at, bar.offsets[0])
        assert foot == pytest.approx((x, 0 if foot[1] < 4 else 8, 3.9))


def roof_with_purlins():
    site, rafters = house(spacing=2.3, ridge=False)
    lift = 0.14 / math.cos(math.atan(0.5))
    purlins = [
        timber(site, (0.5, y, 3.1 + y / 2 + lift), (5.5, y, 3.1 + y / 2 + lift), 0.06, 0.1) for y in (1.4, 2, 2.6, 3.2)
    ]
    return site, rafters, purlins


def test_each_purlin_is_joined_to_each_rafter_under_it():
    site, rafters, purlins = roof_with_purlins()
    building, _ = site.idealized()
    for purlin in purlins:
        for _, rafter in rafters[::2]:
            assert len(joints_of(building, purlin) & joints_of(building, rafter)) == 1


def braced_bay(link, beams=True):
    """A storey with an inverted V under one beam, whose braces are `link` apart at its axis."""
    site = Site().frame(xs=(0, 6), levels=(0, 3), beams=beams)
    top = 2.75 if beams else 2.9
    return site, [site.brace((x, 0, 0), (3 + side * link / 2, 0, top)) for x, side in ((0, -1), (6, 1))]


@pytest.mark.parametrize("link", [0.0, 0.6, 1.0])
def test_the_link_between_eccentric_braces_is_kept(link):
    site, braces = braced_bay(link)
    building, _ = site.idealized()
    heads = [places(building, guid)[-1] for guid in braces]
    assert heads == [pytest.approx((3 - link / 2, 0, 3)), pytest.approx((3 + link / 2, 0, 3))]


def test_braces_that_meet_in_a_flat_slab_sway_with_it():
    site, braces = braced_bay(0.0, beams=False)
    building, _ = site.idealized()
    [head] = joints_of(building, braces[0]) & joints_of(building, braces[1])
    assert building.joints[head].at == pytest.approx((3, 0, 3))
    assert building.joints[head].floor == 0


def trussed_hall(depth, pitch=0.0, panel=1.0):
    """Two Warren trusses of 12 m on columns, with level ties at 6 m. Returns it with the webs' ends, by GUID."""
    site = Site()
    webs = {}

    def top(x):
        return 6 + depth + pitch * min(x, 12 - x)

    def steel(start, end, size):
        return site.add("beam", box(start, end, size, size), "Steel")

    for y in (0, 5):
        for x in (0, 12):
            site.column(x, y, 0, top(0) + 0.05, 0.3, material="Steel")
        steel((0, y, 6), (12, y, 6), 0.1)
        for a, b in pairwise((0, 6, 12)):
            steel((a, y, top(a)), (b, y, top(b)), 0.1)
        nodes = [(x, y, 6 if number % 2 else top(x)) for number, x in enumerate(np.arange(0, 12.1, panel).tolist())]
        for start, end in pairwise(nodes):
            webs[steel(start, end, 0.06)] = sorted((start, end), key=lambda node: node[2])
    for x in (0, 12):
        steel((x, 0, top(0)), (x, 5, top(0)), 0.1)
    if not pitch:
        site.slab((0, 0, 12, 5), top(0) + 0.15, 0.1)
    return site, webs


TRUSSES = [
    (0.3, 0.0, 0.3),
    (0.4, 0.0, 0.5),
    (0.7, 0.0, 0.5),
    (1.0, 0.0, 1.0),
    (1.5, 0.0, 1.5),
    (0.6, 0.2, 1.0),
    (1.2, 0.3, 0.5),
]


@pytest.mark.parametrize(("depth", "pitch", "panel"), TRUSSES)
def test_a_truss_keeps_its_nodes(depth, pitch, panel):
    site, webs = trussed_hall(depth, pitch, panel)
    building, _ = site.idealized()
    for guid, nodes in webs.items():
        found = places(building, guid)
        assert found[:, :2] == pytest.approx(np.array(nodes)[:, :2], abs=0.03)
        assert found[:, 2] == pytest.approx(np.array(nodes)[:, 2], abs=0.16)  # chords lie at the level of their floor


@pytest.mark.parametrize("depth", [0.4, 0.5, 0.6, 1.0])
def test_a_column_that_passes_a_ground_beam_stands_on_its_pad(depth):
    site = Site()
    for x, foot in ((0, -1.6), (7, -depth), (14, -1.6)):
        for y in (0, 6):
            site.column(x, y, foot, 3.5)
            site.footing((x - 0.9, y - 0.9, x + 0.9, y + 0.9), foot)
    for y in (0, 6):
        site.beam((0, y), (14, y), 0, depth=0.4)
    for level in (0, 3.5):
        site.slab((-0.2, -0.2, 14.2, 6.2), level, 0.2)
    building, _ = site.idealized()
    supports = [building.joints[support.joint].at for support in building.supports]
    for y in (0, 6):
        assert pytest.approx((7, y, -depth)) in supports


@pytest.mark.parametrize("height", [0.3, 0.45, 0.8])
def test_rafters_stay_on_columns_that_pass_a_little_through_the_roof_slab(height):
    site = Site().frame(xs=(0, 8), levels=(0, 3), short=-height)
    rafters = [site.brace((x, y, 3 + height), (4, y, 5 + height), 0.2) for x in (0, 8) for y in (0, 5)]
    building, _ = site.idealized()
    for guid in rafters:
        assert places(building, guid)[:, 2] == pytest.approx((3 + height, 5 + height), abs=0.01)
        assert fate(building, guid) == "structure"


@pytest.mark.parametrize("spacing", [0.2, 0.25, 0.35])
def test_close_joists_each_have_their_own_joints_on_the_girders(spacing):
    site = Site().frame(xs=(0, 6), levels=(0, 3))
    joists = {
        x: site.beam((x, 0.15), (x, 4.85), 3, 0.2, 0.45, material="Timber")
        for x in (2 + spacing * np.arange(6)).tolist()
    }
    building, _ = site.idealized()
    for x, guid in joists.items():
        assert places(building, guid) == pytest.approx(np.array([(x, 0, 3), (x, 5, 3)]))


def test_a_flat_rafter_is_joined_to_the_tie_beam_on_whose_end_it_lies():
    site = Site().frame(xs=(0, 6), levels=(0, 3), slab=False)
    tie = timber(site, (3, -1.5, 2.9), (3, 6.5, 2.9), 0.1, 0.2)
    rafters = [timber(site, (3, y, 3.05), (3, 2.5, 3.7), 0.1, 0.1) for y in (-1.5, 6.5)]
    building, _ = site.idealized()
    for rafter in rafters:
        assert joints_of(building, rafter) & joints_of(building, tie)


def grillage():
    """Joists that lap over a girder, lie flush with its end, and stop at the snap distance from it."""
    site = Site().frame(xs=(0, 6, 12), ys=(0, 6), levels=(0, 3))
    for y, lap, gap in ((1, 0.0, 0.0), (2, 0.15, 0.0), (3, 0.2, 0.15), (4, 0.5, 0.0), (5, 0.1, 0.5)):
        site.beam((0.15 + gap, y), (5.85, y), 3, 0.2, 0.4)
        site.beam((6.15, y + lap), (11.85, y + lap), 3, 0.2, 0.4)
    return site


def twin_columns():
    """Two blocks that touch along a movement joint, each with its own columns and beams there."""
    site = Site()
    for ys in ((0, 5), (5.42, 10)):
        site.frame(xs=(0, 6), ys=ys, levels=(0, 3), slab=False)
    site.slab((0, 0, 6, 10), 3)
    return site


def test_a_beam_beside_twin_columns_is_joined_to_its_own():
    site = twin_columns()
    site.elements.reverse()
    building, _ = site.idealized(snap="0.25 m")
    beams = [bar for bar in building.bars if bar.role == "beam"]
    along_x = [bar for bar in beams if building.joints[bar.start].at[0] != building.joints[bar.end].at[0]]
    assert sorted(building.joints[bar.start].at[1] for bar in along_x) == pytest.approx([0, 5, 5.42, 10])


MODELS = {
    "twin columns": twin_columns,
    "rafters": lambda: house(spacing=0.3)[0],
    "wall plates": lambda: house(spacing=0.5, overhang=0.5, plate=True)[0],
    "purlins": lambda: roof_with_purlins()[0],
    "link": lambda: braced_bay(0.5)[0],
    "level truss": lambda: trussed_hall(1.0)[0],
    "pitched truss": lambda: trussed_hall(0.5, 0.2)[0],
    "grillage": grillage,
    "flat slab": lambda: Site().frame(xs=(0, 5, 10, 15), ys=(0, 5, 10), beams=False),
    "short columns": lambda: Site().frame(short=0.5),
}


@pytest.mark.parametrize("name", MODELS)
def test_a_turn_a_mirror_a_renumbering_or_a_millimetre_changes_nothing(name):
    model = PhysicalModel("site.ifc", (0.0, 0.0), tuple(MODELS[name]().elements))
    expected = outcome(model)
    assert expected.periods
    for seed in range(3):
        assert differences(expected, outcome(disturbed_in_every_way(model, seed))) == [], seed
