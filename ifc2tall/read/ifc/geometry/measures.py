"""The few measures of solids that reading itself needs."""

from collections.abc import Iterable

import numpy as np
import shapely

from ifc2tall.common.geometry import Floats
from ifc2tall.model.source.physical import Body, Mesh

_SLACK = 0.05  # m, by which a part may stick out of its whole


def volume_of(body: Body) -> float:
    if isinstance(body, Mesh):
        return abs(float(np.linalg.det((body.vertices - body.vertices[0])[body.triangles]).sum())) / 6
    return body.profile.area * abs(float(np.linalg.det([body.x_axis, body.y_axis, body.sweep])))


def corners_of(bodies: Iterable[Body]) -> Floats:
    groups = []
    for body in bodies:
        if isinstance(body, Mesh):
            groups.append(body.vertices)
        else:
            face = shapely.get_coordinates(body.profile.exterior)[:-1] @ [body.x_axis, body.y_axis] + body.origin
            groups += [face, face + body.sweep]
    return np.vstack(groups)


def thickness_of(bodies: Iterable[Body]) -> float:
    """The extent in the direction in which the corners spread least."""
    corners = corners_of(bodies)
    corners -= corners.mean(axis=0)
    return float(np.ptp(corners @ np.linalg.eigh(corners.T @ corners)[1][:, 0]))


def encloses(outer: Iterable[Body], inner: Iterable[Body]) -> bool:
    """Whether the box around some solids, along their principal axes, holds the others."""
    around, within = corners_of(outer), corners_of(inner)
    middle = around.mean(axis=0)
    axes = np.linalg.eigh((around - middle).T @ (around - middle))[1]
    around, within = (around - middle) @ axes, (within - middle) @ axes
    return bool((within > around.min(axis=0) - _SLACK).all() and (within < around.max(axis=0) + _SLACK).all())
