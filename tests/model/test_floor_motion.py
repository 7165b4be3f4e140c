"""The movement of points on rigid floors, against the closed form."""

import numpy as np
from pytest import approx

from ifc2tall.model.floor_motion import FloorMotion

CENTRES = np.array([[1.0, 2.0], [4.0, -1.0], [9.0, 3.0]])
MOTION = FloorMotion(CENTRES, np.array([[0.01, 0.02, 0.001], [0.03, -0.01, -0.002], [0.05, 0.04, 0.004]]))
POINTS = np.tile([[0.0, 0.0], [10.0, 0.0], [7.0, 6.0]], (3, 1, 1))  # the same in plan on every floor


def test_a_point_moves_with_the_translation_and_the_twist_of_its_floor():
    moves = MOTION.at(POINTS)
    for floor, ((x0, y0), (ux, uy, rz)) in enumerate(zip(CENTRES, MOTION.at_centres, strict=True)):
        expected = [(ux - rz * (y - y0), uy + rz * (x - x0)) for x, y in POINTS[floor]]
        assert moves[floor] == approx(np.array(expected))


def test_a_drift_is_the_difference_between_points_one_above_the_other():
    moves = MOTION.at(POINTS)
    drifts = MOTION.relative_to(np.array([-1, 0, 0])).at(POINTS)  # two towers on a podium
    assert drifts == approx(np.array([moves[0], moves[1] - moves[0], moves[2] - moves[0]]))


def test_motions_superpose():
    other = FloorMotion(CENTRES, MOTION.at_centres[::-1])
    assert (MOTION + other).at(POINTS) == approx(MOTION.at(POINTS) + other.at(POINTS))
    assert (MOTION - other).at(POINTS) == approx(MOTION.at(POINTS) - other.at(POINTS))


def test_a_building_without_floors_has_no_motion():
    motion = FloorMotion(np.zeros((0, 2)), np.zeros((0, 3)))
    assert motion.relative_to(np.zeros(0, dtype=int)).at(np.zeros((0, 1, 2))).shape == (0, 1, 2)
