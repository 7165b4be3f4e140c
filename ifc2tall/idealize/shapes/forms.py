"""Recognize elements that are translated copies of each other, so that they need be measured only once."""

from collections.abc import Hashable

import numpy as np

from ifc2tall.common.geometry import XYZ, ZERO
from ifc2tall.model.source.physical import Body, Element, Prism

_DECIMALS = 9  # of a metre


def translation_key(element: Element) -> tuple[Hashable, XYZ]:
    """Return a key that translated copies of the element share, and the point (m) that places this copy.

    The key holds the `id` of each profile, so it is valid only while the element lives.
    """
    first = element.bodies[0]
    if isinstance(first, Prism):
        origin = first.origin
        if len(element.bodies) == 1 and not element.openings:
            return _extrusion_key(first), origin
    elif len(first.vertices):
        origin = tuple(first.vertices[0].tolist())
    else:
        origin = ZERO
    body_keys = [_body_key(body, origin) for body in (*element.bodies, *element.openings)]
    return (len(element.bodies), *body_keys), origin


def _extrusion_key(prism: Prism) -> Hashable:
    """Return all that describes a prism but its position."""
    return id(prism.profile), prism.profile_name, prism.x_axis, prism.y_axis, prism.sweep


def _body_key(body: Body, origin: XYZ) -> Hashable:
    """Return all that describes a body, with its position taken from the origin."""
    if isinstance(body, Prism):
        return _relative_position(body.origin, origin), _extrusion_key(body)
    return _relative_position(body.vertices, origin), body.triangles.tobytes()


def _relative_position(points: XYZ | np.ndarray, origin: XYZ) -> bytes:
    """Return the rounded coordinates of points from the origin, as bytes."""
    with np.errstate(all="ignore"):  # a coordinate may be infinite or overflow
        offsets = np.subtract(points, origin).round(_DECIMALS)
        return (offsets + 0.0).tobytes()  # adding zero turns -0.0 into 0.0
