"""Changes to a physical model that must not change its idealization, and a comparison of two runs."""

import math
import random
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ifc2tall.analysis.solve.stiffness_sets import StiffnessSets
from ifc2tall.analysis.steps.load import load
from ifc2tall.common.errors import Ifc2TallError
from ifc2tall.common.notes import Notes
from ifc2tall.idealize import idealize
from ifc2tall.job import Job
from ifc2tall.model.building import Building
from ifc2tall.model.source.physical import Mesh, PhysicalModel

MAX_SHIFT_M = 0.001  # of an element, along each axis
PERIOD_TOLERANCE = 0.01
PLACE_TOLERANCE_M = 0.02  # a joint where two lines meet at a slant moves further than either of them
AREA_TOLERANCE = 0.01


@dataclass(frozen=True)
class Disturbed:
    """A changed model, with the (3, 3) matrix that turned or mirrored it."""

    model: PhysicalModel
    matrix: np.ndarray


def random_turn(seed):
    """Return the matrix of a turn about the vertical by a random angle."""
    angle = random.Random(seed).uniform(0.1, 2 * math.pi - 0.1)
    cosine, sine = math.cos(angle), math.sin(angle)
    return np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])


def turned(model, seed):
    """Turn the model about the vertical by a random angle."""
    return _transformed(model, random_turn(seed))


def mirrored(model, seed):
    """Mirror the model: in x for an even seed, in y for an odd one."""
    return _transformed(model, np.diag([1.0, -1.0, 1.0] if seed % 2 else [-1.0, 1.0, 1.0]))


def renumbered(model, seed):
    """Shuffle the elements."""
    elements = random.Random(seed).sample(model.elements, len(model.elements))
    return Disturbed(replace(model, elements=tuple(elements)), np.eye(3))


def shifted(model, seed, limit=MAX_SHIFT_M):
    """Move each element, with its openings, by up to `limit` along each axis."""
    elements = []
    for element in model.elements:
        chance = random.Random(f"{seed} {element.guid}")
        shift = np.array([chance.uniform(-limit, limit) for _ in range(3)])
        elements.append(_moved(element, np.eye(3), shift))
    return Disturbed(replace(model, elements=tuple(elements)), np.eye(3))


DISTURBANCES = {"turn": turned, "mirror": mirrored, "renumber": renumbered, "shift": shifted}


def disturbed_in_every_way(model, seed):
    """Shift, renumber, mirror and turn the model, which tests all four for the cost of one run."""
    mirror = mirrored(renumbered(shifted(model, seed).model, seed).model, seed)
    turn = turned(mirror.model, seed)
    return Disturbed(turn.model, turn.matrix @ mirror.matrix)


def _transformed(model, matrix):
    elements = tuple(_moved(element, matrix, np.zeros(3)) for element in model.elements)
    claddings = tuple(_moved(element, matrix, np.zeros(3)) for element in model.claddings)
    return Disturbed(replace(model, elements=elements, claddings=claddings), matrix)


def _moved(element, matrix, shift):
    bodies = tuple(_moved_body(body, matrix, shift) for body in element.bodies)
    openings = tuple(_moved_body(opening, matrix, shift) for opening in element.openings)
    return replace(element, bodies=bodies, openings=openings)


def _moved_body(body, matrix, shift):
    if isinstance(body, Mesh):
        triangles = body.triangles if np.linalg.det(matrix) > 0 else body.triangles[:, ::-1].copy()
        return replace(body, vertices=body.vertices @ matrix.T + shift, triangles=triangles)
    vectors = np.array([body.origin, body.x_axis, body.y_axis, body.sweep]) @ matrix.T
    vectors[0] += shift
    origin, x_axis, y_axis, sweep = map(tuple, vectors.tolist())
    return replace(body, origin=origin, x_axis=x_axis, y_axis=y_axis, sweep=sweep)


@dataclass(frozen=True)
class Outcome:
    """What a run gave. A model that is refused has no building, and an unstable one has no periods."""

    building: Building | None
    periods: tuple[float, ...]
    matrix: np.ndarray
    error: str = ""

    def places(self, joints):
        """The coordinates of joints in the axes of the undisturbed model, shape (joints, 3)."""
        return np.array([self.building.joints[joint].at for joint in joints]).reshape(-1, 3) @ self.matrix


def outcome(model, job=None):
    """Idealize a PhysicalModel or a Disturbed, and find its three longest periods."""
    disturbed = model if isinstance(model, Disturbed) else Disturbed(model, np.eye(3))
    job = job or Job()
    notes = Notes()
    building = None
    try:
        building = idealize(disturbed.model, job, notes)
        loaded = load(building, job, notes)
        modes = StiffnessSets(loaded.context, loaded.weights, notes).factorized("service").modes(3)
    except Ifc2TallError as error:
        return Outcome(building, (), disturbed.matrix, str(error))
    return Outcome(building, tuple(mode.period for mode in modes), disturbed.matrix)


def differences(before, after):
    """Describe how two outcomes differ in fates, floors, supports and periods. The list is empty if they agree."""
    if before.building is None or after.building is None:
        return [] if before.building is after.building else [f"refused once: {before.error or after.error}"]
    return [
        *_fate_differences(before.building, after.building),
        *_floor_differences(before.building, after.building),
        *_support_differences(before, after),
        *_period_differences(before, after),
    ]


def unmatched(places, others, tolerance=PLACE_TOLERANCE_M):
    """Return those of the places that have none of the others within the tolerance."""
    return [place for place in places if not (np.linalg.norm(others - place, axis=1) <= tolerance).any()]


def _fate_differences(before, after):
    old, new = (Counter((entry.guid, entry.fate) for entry in building.elements) for building in (before, after))
    changed = {guid for guid, _ in (old - new) + (new - old)}
    entries = {entry.guid: entry for entry in after.elements}
    return [
        f"fate of {entry.ifc_class} {entry.guid} {entry.name!r}: {entry.fate} ({entry.reason}) -> "
        f"{entries[entry.guid].fate} ({entries[entry.guid].reason})"
        for entry in before.elements
        if entry.guid in changed
    ]


def _floor_differences(before, after):
    old, new = ([(floor.elevation, floor.outline.area) for floor in building.floors] for building in (before, after))
    lost = [floor for floor in old if not any(_is_same_floor(floor, other) for other in new)]
    gained = [floor for floor in new if not any(_is_same_floor(floor, other) for other in old)]
    if len(old) == len(new) and not lost and not gained:
        return []
    return [f"floors (elevation, area): {len(old)} -> {len(new)}, lost {_rounded(lost)}, gained {_rounded(gained)}"]


def _is_same_floor(floor, other):
    is_level = abs(floor[0] - other[0]) <= PLACE_TOLERANCE_M
    return is_level and math.isclose(floor[1], other[1], rel_tol=AREA_TOLERANCE, abs_tol=0.1)


def _support_differences(before, after):
    old, new = (run.places(support.joint for support in run.building.supports) for run in (before, after))
    lost, gained = unmatched(old, new), unmatched(new, old)
    if len(old) == len(new) and not lost and not gained:
        return []
    return [f"supports: {len(old)} -> {len(new)}, lost {_rounded(lost)}, gained {_rounded(gained)}"]


def _period_differences(before, after):
    if len(before.periods) != len(after.periods):
        return [f"periods: {before.periods} -> {after.periods} {before.error or after.error}"]
    changes = [new / old - 1 for old, new in zip(before.periods, after.periods, strict=True)]
    if all(abs(change) <= PERIOD_TOLERANCE for change in changes):
        return []
    return ["periods: " + ", ".join(f"{change:+.1%}" for change in changes)]


def _rounded(rows):
    return np.round(rows, 2).tolist()
