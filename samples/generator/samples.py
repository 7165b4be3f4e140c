"""The sample buildings that ship with ifc2tall."""

from .description import Building, Opening, Rectangle
from .layout import grid, ring, storeys


def office() -> Building:
    """Describe twelve storeys of concrete frames, set back above the eighth, with a lift core that has doors."""
    building = Building("office")
    ys = (0, 6, 12, 18)
    for storey in storeys(building, [4.2] + [3.4] * 11):
        xs = (0, 6, 12, 18, 24) if storey.number <= 8 else (0, 6, 12, 18)
        column = Rectangle(0.6, 0.6) if storey.number <= 4 else Rectangle(0.5, 0.5)
        beam = Rectangle(0.25, 0.6)
        interior_xs = [x for x in xs[:-1] if x > 12]
        storey.columns(ring(xs, ys)[:-1] + grid(interior_xs, (6, 12)), column)
        storey.beams(ring(xs, ys), beam)
        for line in (6, 12):  # the grid lines of the core, whose walls take the place of beams
            storey.beams([(0, line), (6, line)], beam)
            storey.beams([(x, line) for x in xs[2:]], beam)
            storey.beams([(line, 0), (line, 6)], beam)
            storey.beams([(line, 12), (line, 18)], beam)
        for x in interior_xs:
            storey.beams([(x, y) for y in ys], beam)
        storey.wall((6, 6), (12, 6), 0.25, Opening(2.0, 2.0, 2.4))
        storey.walls([(12, 6), (12, 12), (6, 12), (6, 6)], 0.25)
        storey.slab(ring(xs, ys))
    return building


def frame() -> Building:
    """Describe six storeys of concrete frames, three bays by two."""
    building = Building("frame")
    xs = (0, 6, 11, 17)
    ys = (0, 5, 11)
    for storey in storeys(building, [3.8] + [3.0] * 5):
        storey.columns(grid(xs, ys), Rectangle(0.4, 0.5))
        storey.beam_grid(xs, ys, Rectangle(0.2, 0.55))
        storey.slab(ring(xs, ys), edge=0.25)
    return building
