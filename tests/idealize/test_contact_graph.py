"""The contact graph, against contacts worked out by hand and against a comparison of all solids with all."""

import random
from itertools import combinations

import pytest

from builders.site_kit import Site
from ifc2tall.common.notes import Notes
from ifc2tall.idealize.classify.elements import classify_elements
from ifc2tall.idealize.contact_graph import ContactGraph, Relation
from ifc2tall.idealize.find_parts import find_parts
from ifc2tall.idealize.materials.properties import Materials
from ifc2tall.idealize.parts import Context, elements_of
from ifc2tall.job import Job
from ifc2tall.model.source.physical import PhysicalModel

REACH, RISE = 0.154, 0.507
OPPOSITE = {
    Relation.RESTS_ON: Relation.CARRIES,
    Relation.CARRIES: Relation.RESTS_ON,
    Relation.INSIDE: Relation.AROUND,
    Relation.AROUND: Relation.INSIDE,
}


def graph_of(site):
    """Return the graph of a site's solids as they are, and the solids by GUID."""
    context = Context(Job(), Notes())
    parts, _ = classify_elements(tuple(site.elements), Materials(context.job, context.notes), context)
    solids = [*parts.frame_members, *parts.walls, *parts.slabs, *parts.footings]
    return ContactGraph(solids, REACH, RISE), {elements_of(solid)[0].guid: solid for solid in solids}


def contact_of(site, guid, other):
    """Return the contact of one element with another, or None."""
    graph, solids = graph_of(site)
    return next((contact for contact in graph.contacts(solids[guid]) if contact.other is solids[other]), None)


@pytest.mark.parametrize(
    ("add", "relation", "area", "clearance"),
    [
        (lambda site: site.slab((-1, -1, 5, 5), 3.2, 0.2), Relation.CARRIES, 0.16, 0.0),
        (lambda site: site.slab((0, 0, 5, 5), 3.0, 0.2), Relation.CARRIES, 0.04, 0.0),
        (lambda site: site.slab((-1, -1, 5, 5), 3.5, 0.2), Relation.CARRIES, 0.16, 0.3),
        (lambda site: site.slab((-1, -1, 5, 5), 1.5, 0.2), Relation.BESIDE, 0.16, 0.0),
        (lambda site: site.footing((-1, -1, 1, 1), 0.0), Relation.RESTS_ON, 0.16, 0.0),
        (lambda site: site.column(0, 0, 0, 6, 0.5), Relation.INSIDE, 0.16, 0.0),
        (lambda site: site.column(0, 0, 1, 2.5, 0.2), Relation.AROUND, 0.04, 0.0),
        (lambda site: site.column(0, 0, 0, 3, 0.41), Relation.COINCIDES, 0.16, 0.0),
        (lambda site: site.wall((0.3, 0), (4, 0), 0, 3), Relation.BESIDE, 0.0, 0.0),
    ],
)
def test_how_a_column_lies_to_another_solid(add, relation, area, clearance):
    site = Site()
    contact = contact_of(site, site.column(0, 0, 0, 3), add(site))
    assert contact.relation is relation
    assert (contact.area, contact.clearance) == pytest.approx((area, clearance), abs=1e-9)


def test_a_brace_touches_only_what_is_at_its_own_height_there():
    site = Site()
    brace = site.brace((0, 0, 0), (6, 0, 6))
    at_its_foot, under_its_head = site.column(0, 0, -1, 1), site.column(6, 0, -1, 1)
    assert contact_of(site, brace, at_its_foot) is not None
    assert contact_of(site, brace, under_its_head) is None


def scattered(seed):
    """Return columns, walls and slabs at random places."""
    rng = random.Random(seed)
    site = Site()
    for _ in range(15):
        x, y, z = (rng.uniform(0, 5) for _ in range(3))
        site.column(x, y, z, z + rng.uniform(1, 4))
        site.wall((y, z), (y + rng.uniform(1, 3), z + rng.uniform(-2, 2)), x, x + 2.5)
        site.slab((z, x, z + 2, x + 3), y)
    return site


@pytest.mark.parametrize("seed", range(3))
def test_the_graph_holds_every_pair_that_touches_and_agrees_from_both_sides(seed):
    graph, _ = graph_of(scattered(seed))
    solids = graph.solids
    expected = []
    for (i, a), (j, b) in combinations(enumerate(solids), 2):
        if a.footprint.distance(b.footprint) <= REACH and max(a.bottom - b.top, b.bottom - a.top) <= RISE:
            expected.append([i, j])
    assert graph.pairs_among(solids).tolist() == expected
    relations = {(a, contact.other): contact.relation for a in solids for contact in graph.contacts(a)}
    assert len(relations) == 2 * len(expected)
    assert all(relations[b, a] is OPPOSITE.get(relation, relation) for (a, b), relation in relations.items())


def test_a_solid_that_replaces_others_touches_what_they_touched():
    graph, _ = graph_of(scattered(0))
    first, second, third = graph.solids[:3]
    whole = graph_of(scattered(1))[0].solids[0]
    expected = {*graph.near(first), *graph.near(second)} - {first, second, third}
    graph.replace([first, second], whole)
    graph.remove([third])
    assert set(graph.near(whole)) == expected
    assert all(whole in graph.near(other) and first not in graph.near(other) for other in expected)
    assert third not in graph


def test_after_the_repairs_the_graph_holds_just_the_parts():
    site = Site().frame()
    site.column(0, 0, 0, 6, 0.45, material=None)
    for k in range(4):
        site.column(3, 2, 0.75 * k, 0.75 * (k + 1), 0.3)
    model = PhysicalModel("site.ifc", (0.0, 0.0), tuple(site.elements))
    parts, graph, _ = find_parts(model, Context(Job(), Notes()))
    assert set(graph.solids) == {*parts.frame_members, *parts.slabs}
    (merged,) = [column for column in parts.columns if len(column.pieces) == 4]
    assert [contact.other.top for contact in graph.contacts(merged, Relation.CARRIES)] == pytest.approx([3])
