"""Descriptions of the two reference buildings frame12 and core20, whose answers were found independently."""

from samples.generator.description import Building, Opening, Rectangle
from samples.generator.layout import grid, ring, storeys


def frame12():
    building, xs, ys = Building("frame12"), (0, 6, 11, 18), (0, 5, 12)
    for storey in storeys(building, [4.0] + [3.0] * 11):
        storey.columns(grid(xs[:1], ys), Rectangle(0.35, 0.8))
        storey.columns(grid(xs[1:], ys), Rectangle(0.5, 0.4))
        storey.beam_grid(xs, ys, Rectangle(0.25, 0.55))
        storey.slab(ring(xs, ys), edge=0)
    return building


def core20():
    building, edge = Building("core20"), ring((0, 6, 12, 18, 24), (0, 6, 12, 18))
    for storey in storeys(building, [3.2] * 20):
        storey.columns(edge[:-1], Rectangle(0.6, 0.6))
        storey.beams(edge, Rectangle(0.3, 0.5))
        storey.wall((7, 7), (14, 7), 0.25, Opening(2.5, 2.0, 2.4))
        storey.walls([(14, 7), (14, 12), (7, 12), (7, 7)], 0.25)
        storey.slab(edge, edge=0)
    return building
