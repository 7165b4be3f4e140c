"""Framed buildings of the kinds that practice brings."""

from samples.generator.description import STEEL, Building, Circle, IShape, Rectangle
from samples.generator.layout import grid, ring, storeys

BEAM = Rectangle(0.25, 0.55)


def setback():
    """Two setbacks, with columns and beams that get smaller on the way up."""
    building = Building("setback")
    for storey in storeys(building, [4.5] + [3.2] * 11):
        part = (storey.number - 1) // 4
        xs, ys = (0, 6, 12, 17, 23)[: 5 - part], (0, 5.5, 12, 17)[: 3 if part == 2 else 4]
        storey.columns(grid(xs, ys), (Rectangle(0.5, 0.7), Rectangle(0.45, 0.55), Rectangle(0.35, 0.4))[part])
        storey.beam_grid(xs, ys, (Rectangle(0.3, 0.6), BEAM, Rectangle(0.2, 0.5))[part])
        storey.slab(ring(xs, ys), edge=0.35)
    return building


def transfer():
    """Every other column of the upper frames stands on a deep beam of the second floor."""
    building, wide, close, ys = Building("transfer"), (0, 9, 18), (0, 4.5, 9, 13, 18), (0, 6, 13)
    for storey in storeys(building, [4.0, 5.0] + [3.0] * 8):
        if storey.number > 2:
            storey.columns(grid(close, ys), Rectangle(0.4, 0.45))
            storey.beam_grid(close, ys, Rectangle(0.2, 0.5))
        else:
            storey.columns(grid(wide, ys), Rectangle(0.8, 0.7))
            for y in ys:
                storey.beams(grid(wide, [y]), Rectangle(0.6, 1.5) if storey.number == 2 else Rectangle(0.3, 0.75))
            for x in close if storey.number == 2 else wide:
                storey.beams(grid([x], ys), Rectangle(0.3, 0.6))
        storey.slab(ring(wide, ys), edge=0.4)
    return building


def secondary():
    """Joists on girders, a trimmer on the joists, and a balcony on cantilevers."""
    building, xs, ys = Building("secondary"), (0, 9, 18), (0, 7, 13)
    for storey in storeys(building, [4.0] + [3.4] * 7):
        storey.columns(grid(xs, ys), Rectangle(0.6, 0.55))
        storey.beam_grid(xs, ys, Rectangle(0.35, 0.75))
        for x in (3, 6, 12, 15):
            storey.beams(grid([x], ys), Rectangle(0.18, 0.45))
        storey.beams([(3, 3), (6, 3)], Rectangle(0.15, 0.35))
        for y in ys:
            storey.beams([(18, y), (20, y)], Rectangle(0.25, 0.5))
        storey.slab(ring((0, 19.7), ys))
    return building


def ell():
    """An L in plan, with round columns, and oblong ones turned three ways."""
    building = Building("ell")
    for storey in storeys(building, [4.0] + [3.1] * 8):
        storey.columns([(6, 6), (12, 6), (0, 6), (6, 12), (6, 0)], Circle(0.6))
        for point, turn in (((0, 0), 45), ((18, 0), 30), ((18, 6), -30), ((0, 17), 90), ((6, 17), 90)):
            storey.column(point, Rectangle(0.7, 0.35), turn)
        storey.columns([(12, 0), (0, 12)], Rectangle(0.4, 0.6))
        storey.beam_grid((0, 6, 12, 18), (0, 6), BEAM)
        for x in (0, 6):
            storey.beams(grid([x], (6, 12, 17)), BEAM)
        for y in (12, 17):
            storey.beams(grid((0, 6), [y]), BEAM)
        storey.slab([(0, 0), (18, 0), (18, 6), (6, 6), (6, 17), (0, 17)], edge=0.4)
    return building


def braced():
    """Steel I-sections with rigid joints: single diagonals along x, inverted Vs along y."""
    building, xs, ys = Building("braced"), (0, 6, 12, 18), (0, 6, 12)
    brace = IShape(0.15, 0.15, 0.007, 0.01)
    for storey in storeys(building, [4.2] + [3.6] * 9, STEEL):
        column = IShape(0.3, 0.34, 0.014, 0.024) if storey.number <= 5 else IShape(0.26, 0.26, 0.01, 0.017)
        for x, y in grid(xs, ys):
            storey.column((x, y), column, turn=90 if y == 6 else 0)
        storey.beam_grid(xs, ys, IShape(0.18, 0.4, 0.009, 0.014))
        foot, head = (6, 12) if storey.number % 2 else (12, 6)
        for y in (0, 12):
            storey.brace((foot, y), (head, y), brace)
        for x, y in ((0, 0), (18, 6)):
            storey.brace((x, y), (x, y + 3), brace)
            storey.brace((x, y + 6), (x, y + 3), brace)
        storey.slab(ring(xs, ys), edge=0.2, thickness=0.12)
    return building


def sloping():
    """The columns of one face lean in over the whole height; those opposite lean out in the lowest two storeys."""
    building, ys = Building("sloping"), (0, 6, 11)

    def lines(floor):
        return 0.75 * max(0, 2 - floor), 6, 12, round(20 - 0.5 * floor, 6)

    for storey in storeys(building, [3.5] * 8):
        feet, heads = lines(storey.number - 1), lines(storey.number)
        for foot, head in zip(grid(feet, ys), grid(heads, ys), strict=True):
            storey.column(foot, Rectangle(0.5, 0.45), head=head)
        storey.beam_grid(heads, ys, BEAM)
        storey.slab(ring(heads, ys))
    return building


def towers():
    """Two towers of unequal height on a podium of two storeys."""
    building, xs, ys = Building("towers"), (0, 6, 12, 19, 24, 29), (0, 6, 11)
    for storey in storeys(building, [4.0, 4.0] + [3.0] * 8):
        blocks = [xs] if storey.number <= 2 else [xs[:3], xs[3:]] if storey.number <= 7 else [xs[:3]]
        for block in blocks:
            storey.columns(grid(block, ys), Rectangle(0.55, 0.55) if storey.number <= 2 else Rectangle(0.5, 0.4))
            storey.beam_grid(block, ys, BEAM)
            storey.slab(ring(block, ys))
    return building


FRAMES = (setback, transfer, secondary, ell, braced, sloping, towers)
