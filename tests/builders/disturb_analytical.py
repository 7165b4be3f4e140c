"""Changes to an analysis model that must not change its idealization. They mirror those of `disturb`."""

import random
from dataclasses import replace

import numpy as np
import shapely

from builders.disturb import MAX_SHIFT_M, Outcome, random_turn
from ifc2tall.analysis.solve.stiffness_sets import StiffnessSets
from ifc2tall.analysis.steps.load import load
from ifc2tall.common.notes import Notes
from ifc2tall.idealize.analytical import idealize_analytical
from ifc2tall.job import Job
from ifc2tall.model.source.analytical import CurveMember

# The cardinal points that change places when a section's y is reversed.
_OPPOSITE_POINTS = {1: 3, 3: 1, 4: 6, 6: 4, 7: 9, 9: 7, 12: 13, 13: 12, 17: 18, 18: 17}


def turned(model, seed):
    """Turn the model about the vertical by a random angle. Return it with the matrix."""
    return _transformed(model, random_turn(seed))


def mirrored(model, seed):
    """Mirror the model: in x for an even seed, in y for an odd one."""
    return _transformed(model, np.diag([1.0, -1.0, 1.0] if seed % 2 else [-1.0, 1.0, 1.0]))


def renumbered(model, seed):
    """Shuffle the members, their attachments and the connections."""
    chance = random.Random(seed)
    order = chance.sample(range(len(model.connections)), len(model.connections))
    new_numbers = np.argsort(order).tolist()
    members = []
    for member in chance.sample(model.members, len(model.members)):
        attachments = [replace(one, connection=new_numbers[one.connection]) for one in member.attachments]
        members.append(replace(member, attachments=tuple(chance.sample(attachments, len(attachments)))))
    connections = tuple(model.connections[number] for number in order)
    return replace(model, members=tuple(members), connections=connections), np.eye(3)


def shifted(model, seed):
    """Move each member and each connection by up to 1 mm along each axis."""
    chance = np.random.default_rng(seed)

    def shift():
        return chance.uniform(-MAX_SHIFT_M, MAX_SHIFT_M, 3)

    members = tuple(_moved(member, np.eye(3), shift()) for member in model.members)
    connections = tuple(replace(connection, points=connection.points + shift()) for connection in model.connections)
    return replace(model, members=members, connections=connections), np.eye(3)


DISTURBANCES = {"turn": turned, "mirror": mirrored, "renumber": renumbered, "shift": shifted}


def _transformed(model, matrix):
    is_mirrored = np.linalg.det(matrix) < 0
    profiles = {None: None}
    members = []
    for member in model.members:
        moved = _moved(member, matrix, np.zeros(3))
        members.append(_with_y_reversed(moved, profiles) if is_mirrored and isinstance(moved, CurveMember) else moved)
    connections = []
    for connection in model.connections:
        axes = (np.eye(3) if connection.axes is None else connection.axes) @ matrix.T
        if is_mirrored:
            axes[1] *= -1
        connections.append(replace(connection, points=connection.points @ matrix.T, axes=axes))
    return replace(model, members=tuple(members), connections=tuple(connections)), matrix


def _moved(member, matrix, shift):
    if isinstance(member, CurveMember):
        return replace(member, path=member.path @ matrix.T + shift, z_axis=tuple(matrix @ member.z_axis))
    return replace(member, loops=tuple(loop @ matrix.T + shift for loop in member.loops))


def _with_y_reversed(member, profiles):
    for profile in {member.profile, member.end_profile} - profiles.keys():
        parts = tuple(shapely.transform(part, lambda points: points * (-1, 1)) for part in profile.parts)
        profiles[profile] = replace(profile, parts=parts)
    return replace(
        member,
        profile=profiles[member.profile],
        end_profile=profiles[member.end_profile],
        cardinal_point=_OPPOSITE_POINTS.get(member.cardinal_point, member.cardinal_point),
    )


def without_loads(model):
    """Return the model without its load cases, which the disturbances do not move. Its mass is then its own."""
    return replace(model, cases=(), combinations=())


def outcome(model, matrix=None):
    """Idealize an AnalyticalModel, and find its three longest periods."""
    job, notes = Job(), Notes()
    building = idealize_analytical(model, job, notes)
    loaded = load(building, job, notes)
    modes = StiffnessSets(loaded.context, loaded.weights, notes).factorized("service").modes(3)
    return Outcome(building, tuple(mode.period for mode in modes), np.eye(3) if matrix is None else matrix)
