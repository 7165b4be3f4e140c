"""Seeded buildings with setbacks, braces, transfer beams, releases and sloping columns, and loads of every kind."""

import math
from itertools import pairwise, product

import numpy as np

from builders.solver_kit import FIXED, HINGE, INF, PINNED, Kit
from tallsolver import LineLoads, LoadCase, PointLoads

BENT = (INF, INF, INF, INF, 0, INF)


def random_frame(seed):
    rng = np.random.default_rng(seed)
    levels = np.cumsum([0, *rng.uniform(2.8, 4.5, rng.integers(4, 7))]).round(2)
    xs, ys = (np.cumsum([0, *rng.uniform(4, 7, bays)]).round(2) for bays in (3, 2))
    kit = Kit(levels[1:], rng.uniform(0, 10, 2))
    setback, sloping, braced = rng.integers(2, len(levels) - 1), rng.integers(2, len(levels)), rng.integers(3)
    shift = rng.uniform(0.4, 1.2, 2).round(2)

    def place(i, j, k):
        return (*((xs[i], ys[j]) + shift * (i == j == 0 and k >= sloping)), levels[k])

    def add(start, end, width, depth, springs=FIXED, **given):
        areas = rng.uniform(0.7, 0.9, 2) * width * depth if rng.random() < 0.7 and np.isinf(springs).all() else INF
        sizes = {"area": width * depth, "inertia_y": width * depth**3 / 12, "inertia_z": depth * width**3 / 12}
        kit.bar(
            start, end, **sizes, torsion_constant=0.2 * depth * width**3, shear_areas=areas, springs=springs, **given
        )

    for k in range(1, len(levels)):
        lines = range(3 if k > setback else 4)
        for i, j in product(lines, range(3)):
            if (i, j, k) != (1, 1, 1):  # this column stands on transfer beams
                turn = rng.uniform(0, math.pi)
                add(
                    place(i, j, k - 1),
                    place(i, j, k),
                    *rng.uniform(0.4, 0.7, 2),
                    z_axis=(np.cos(turn), np.sin(turn), 0),
                )
        spans = [((i, j), (i + 1, j)) for i in lines[:-1] for j in range(3)]
        for a, b in spans + [((i, j), (i, j + 1)) for i in lines for j in range(2)]:
            transfer = k == 1 and (1, 1) in (a, b)
            ends = [BENT if not transfer and rng.random() < 0.15 else FIXED for _ in "ab"]
            add(place(*a, k), place(*b, k), 0.3, 1.4 if transfer else rng.uniform(0.5, 0.8), springs=ends)
        feet = place(1, 2, k - 1), place(2, 2, k - 1)
        # A chevron meets a beam of its own in mid-span; a cross meets off the floors.
        middle = np.mean([*feet, place(1, 2, k), place(2, 2, k)], axis=0)
        heads = place(2, 2, k), place(1, 2, k)
        if braced == 0:
            add(feet[0], heads[0], 0.15, 0.2, springs=HINGE)
        elif braced == 1:
            for end in (*feet, *heads):
                add(end, middle, 0.2, 0.2)
        else:
            apex = np.mean(heads, axis=0)
            for end in (*feet, *heads):
                add(end, apex, 0.2, 0.25)
    kit.fix_base()
    kit.support(place(3, 0, 0), PINNED)
    kit.support(place(3, 2, 0), (INF, INF, *rng.uniform(1e5, 1e6, 3), INF))
    return kit


def random_building(seed):
    """A frame with all that OpenSees lacks as well: a Vlasov core, walls, lintels, rigid ends, offsets and springs."""
    kit, rng = random_frame(seed), np.random.default_rng(seed)
    for bar in kit.bars:
        if rng.random() < 0.3:
            bar["rigid_ends"] = rng.uniform(0, 0.3, 2)
        if rng.random() < 0.1:
            bar["offsets"] = rng.uniform(-0.1, 0.1, (2, 3))
        if rng.random() < 0.1:
            bar["springs"] = [rng.uniform(1e5, 1e6, 6), FIXED]
    levels = [0, *(floor[2] for floor in kit.floors)]
    core = [(-3, 1), (-3, 0), (-6, 0), (-6, 5), (-3, 4), (-3, 3)]
    wall = [(0, -3), (4, -3), (4, -5), (6, -6)]
    kit.core(core, levels)
    for low, high in pairwise(levels):
        for ends in pairwise(wall):
            kit.panel(*ends, low, high, continuous=bool(seed), clear_share=0.8)
        kit.on_edges.append((len(kit.panels) - 3, 1, kit.joint((1, -3, high))))
        kit.bar((*core[0], high), (*core[-1], high))
        kit.bar((*core[1], high), (1, -3, high))
    for point in core + wall:
        kit.support((*point, 0))
    return kit


def gravity_and_wind(kit, seed):
    rng, structure = np.random.default_rng(seed), kit.structure()
    beams = np.flatnonzero(np.diff(structure.joints[structure.bars.joints, 2])[:, 0] == 0)
    forces = np.zeros((len(beams), 2, 3))
    forces[:, :, 2] = -rng.uniform(10, 40, (len(beams), 1))
    on_joints = np.zeros((len(structure.joints), 6))
    on_joints[:, 2] = -rng.uniform(100, 500, len(on_joints)) * (structure.joint_floors >= 0)
    gravity = LoadCase(on_joints=on_joints, line_loads=LineLoads(beams, forces=forces))
    return gravity, LoadCase(on_floors=rng.uniform(50, 150, (len(kit.floors), 3)) * [1, 1, 3])


def anything(kit, seed):
    rng, count = np.random.default_rng(seed), len(kit.bars)
    return LoadCase(
        on_floors=rng.normal(0, 50, (len(kit.floors), 3)),
        on_joints=rng.normal(0, 10, (len(kit.joints), 6)),
        line_loads=LineLoads(rng.integers(count, size=60), np.sort(rng.random((60, 2))), rng.normal(0, 5, (60, 2, 3))),
        point_loads=PointLoads(rng.integers(count, size=40), rng.random(40), rng.normal(0, 10, (40, 6))),
        settlements=rng.normal(0, 1e-4, (len(kit.supports), 6)),
        bar_strains=rng.normal(0, 1e-5, (count, 3)),
        panel_strains=rng.normal(0, 1e-5, len(kit.panels)),
        core_strains=rng.normal(0, 1e-5, len(kit.cores)),
    )
