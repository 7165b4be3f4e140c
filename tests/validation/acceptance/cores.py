"""Buildings with walls and cores, most of them within a light perimeter frame."""

from samples.generator.description import Building, Opening, Rectangle
from samples.generator.layout import grid, ring, storeys

EDGE = ring((0, 6, 12, 18), (0, 7, 14))
COLUMN, BEAM = Rectangle(0.45, 0.45), Rectangle(0.25, 0.5)
THICKNESS = 0.2


def _framed(building, count):
    for storey in storeys(building, [3.2] * count):
        storey.columns(EDGE[:-1], COLUMN)
        storey.beams(EDGE, BEAM)
        storey.slab(EDGE, edge=0.25, thickness=0.16)
        yield storey


def channel():
    building = Building("channel")
    for storey in _framed(building, 10):
        storey.walls([(6, 5), (6, 8), (11, 8), (11, 5)], THICKNESS)
    return building


def box():
    """A closed cell with walls of two thicknesses."""
    building = Building("box")
    for storey in _framed(building, 12):
        storey.walls([(5, 5), (10, 5), (10, 8)], THICKNESS)
        storey.walls([(10, 8), (5, 8), (5, 5)], 0.3)
    return building


def twin_channels():
    """Two channels face each other, coupled by a lintel on either side."""
    building, door = Building("twin_channels"), Opening(2.0, 2.0, 2.4)
    for storey in _framed(building, 12):
        storey.wall((5, 5), (11, 5), THICKNESS, door)
        storey.wall((5, 9), (11, 9), THICKNESS, door)
        storey.wall((5, 5), (5, 9), THICKNESS)
        storey.wall((11, 5), (11, 9), THICKNESS)
    return building


def two_cells():
    """Two lift shafts side by side, each with its door: an E with lips."""
    building = Building("two_cells")
    for storey in _framed(building, 10):
        storey.wall((5, 6), (11, 6), THICKNESS, Opening(0.8, 1.2, 2.2), Opening(3.8, 1.4, 2.2))
        storey.walls([(11, 6), (11, 9), (5, 9), (5, 6)], THICKNESS)
        storey.wall((7.8, 6), (7.8, 9), THICKNESS)
    return building


def ell_and_tee():
    building = Building("ell_and_tee")
    for storey in _framed(building, 9):
        storey.walls([(3, 7), (3, 3.5), (6, 3.5)], THICKNESS)
        storey.wall((11, 10.5), (15, 10.5), 0.25)
        storey.wall((13, 10.5), (13, 7.5), THICKNESS)
    return building


def coupled_doors():
    """Plane walls with a row of doors: equal piers along x, unequal ones along y."""
    building = Building("coupled_doors")
    for storey in _framed(building, 10):
        storey.wall((6, 10), (13.5, 10), THICKNESS, Opening(3.0, 1.5, 2.4))
        storey.wall((3.5, 3), (3.5, 10), THICKNESS, Opening(1.8, 1.2, 2.2))
    return building


def coupled_windows():
    """Plane walls whose spandrels run from the head of one window to the sill of the next."""
    building = Building("coupled_windows")
    for storey in _framed(building, 10):
        storey.wall((3, 4), (11, 4), THICKNESS, Opening(1.6, 1.6, 1.5, 1.0), Opening(4.8, 1.6, 1.5, 1.0))
        storey.wall((14, 4), (14, 10), THICKNESS, Opening(2.0, 2.0, 1.5, 1.0))
    return building


def _door_core(storey, thickness):
    storey.wall((6, 5), (11, 5), thickness, Opening(1.2, 1.6, 2.4))
    storey.walls([(11, 5), (11, 8.5), (6, 8.5), (6, 5)], thickness)


def short_core():
    """The core stops three storeys under the roof."""
    building = Building("short_core")
    for storey in _framed(building, 10):
        if storey.number <= 7:
            _door_core(storey, THICKNESS)
    return building


def thinning_core():
    building = Building("thinning_core")
    for storey in _framed(building, 12):
        _door_core(storey, (0.35, 0.25, 0.18)[(storey.number - 1) // 4])
    return building


def beams_in_plane():
    """Wall-frames: walls fill a bay of the frames, and the beams carry on from their ends."""
    building, xs, ys = Building("beams_in_plane"), (0, 6, 10, 16), (0, 5, 9, 14)
    for storey in storeys(building, [3.2] * 10):
        storey.columns([*grid((0, 16), (0, 14)), *grid((6, 10), (5, 9, 14)), (16, 5), (16, 9)], COLUMN)
        storey.wall((6, 0), (10, 0), 0.25)
        storey.wall((0, 5), (0, 9), 0.25)
        for line in ([(0, 0), (6, 0)], [(10, 0), (16, 0)], [(0, 0), (0, 5)], [(0, 9), (0, 14)]):
            storey.beams(line, Rectangle(0.25, 0.6))
        for line in (grid(xs, [14]), grid([16], ys), [*ring((6, 10), (5, 9))]):
            storey.beams(line, BEAM)
        storey.slab(ring(xs, ys), edge=0.25, thickness=0.18)
    return building


def beams_at_corners():
    """Beams run from each corner of a core to the perimeter columns, in line with its walls."""
    building, edge = Building("beams_at_corners"), ring((0, 6, 11, 17), (0, 5, 8.5, 14))
    for storey in storeys(building, [3.2] * 12):
        _door_core(storey, 0.25)
        storey.columns(edge[:-1], COLUMN)
        storey.beams(edge, BEAM)
        for x, far_x in ((6, 0), (11, 17)):
            for y, far_y in ((5, 0), (8.5, 14)):
                storey.beams([(far_x, y), (x, y), (x, far_y)], Rectangle(0.25, 0.6))
        storey.slab(edge, edge=0.25, thickness=0.18)
    return building


def beams_across():
    """Beams end on the faces of a channel's walls, which hold them only by bending out of their plane."""
    building = Building("beams_across")
    for storey in _framed(building, 10):
        storey.walls([(8.5, 5), (4, 5), (4, 9), (8.5, 9)], 0.25)
        for line in ([(0, 7), (4, 7)], [(6, 0), (6, 5)], [(6, 9), (6, 14)]):
            storey.beams(line, BEAM)
    return building


CORES = (
    channel,
    box,
    twin_channels,
    two_cells,
    ell_and_tee,
    coupled_doors,
    coupled_windows,
    short_core,
    thinning_core,
    beams_in_plane,
    beams_at_corners,
    beams_across,
)
