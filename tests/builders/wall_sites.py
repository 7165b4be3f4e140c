"""Small buildings of walls: a box with openings in its long sides, and random layouts."""

from builders.site_kit import Site
from ifc2tall.model.source.physical import PhysicalModel

STOREY = 3.0
SLAB = 0.2
THREE_BAYS = ((1.0, 2.6), (3.3, 4.9), (5.6, 7.2))  # along the long sides, from x = -0.1


def model_of(site):
    return PhysicalModel("site.ifc", (0.0, 0.0), tuple(site.elements), ())


def box(sill, head, bays=(THREE_BAYS,), storeys=5):
    """A box of 8 m by 4 m on centre lines, with walls between its slabs. The storeys take the `bays` in turn."""
    site = Site()
    for storey in range(storeys):
        floor = storey * STOREY
        openings = [(start, end, floor + sill, floor + head) for start, end in bays[storey % len(bays)]]
        for y in (0, 4):
            site.wall((-0.1, y), (8.1, y), floor, floor + STOREY - SLAB, openings=openings)
        for x in (0, 8):
            site.wall((x, 0.1), (x, 3.9), floor, floor + STOREY - SLAB)
        site.slab((-0.1, -0.1, 8.1, 4.1), floor + STOREY, SLAB)
    return site


def random_walls(rng, storeys=3):
    """Return a site and the volume of its walls, which are all along x or y and have round dimensions.

    The long walls change thickness on one face, along their length and from storey to storey. Cross walls butt against
    them, pass them or stop short, and the openings differ in each storey.
    """
    site = Site()
    volume = 0.0
    step = rng.choice([3.0, 4.0, 5.0])
    cross_walls = [(x, rng.choice([-0.3, 0.0, 0.3, 0.4])) for x in (0.1, step + rng.choice([-0.2, 0.0, 0.1]), 8.9)]
    for storey in range(storeys):
        floor = storey * STOREY
        height = STOREY - rng.choice([0.0, SLAB])
        for face, inwards in ((0.0, 1), (5.0, -1)):
            for start, end in ((0.0, step), (step, 9.0)):
                thickness = rng.choice([0.2, 0.25, 0.3])
                y = face + inwards * thickness / 2
                first = rng.choice([0.2, 0.5, 1.0])
                width = rng.choice([0.9, 1.0, 1.5])
                sill, head = rng.choice([(0.0, 2.1), (0.9, 2.4), (1.0, 2.8), (0.0, 2.8)])
                opening = first, first + width, floor + sill, floor + head
                site.wall((start, y), (end, y), floor, floor + height, thickness, [opening])
                volume += thickness * ((end - start) * height - width * (head - sill))
        for x, start in cross_walls:
            site.wall((x, start), (x, 4.7), floor, floor + height)
            volume += 0.2 * (4.7 - start) * height
        site.slab((0, 0, 9, 5), floor + STOREY, SLAB)
    return site, volume
