"""Tells which elements have the same solids but for their place, so that these need be measured only once."""

from collections.abc import Hashable

import numpy as np

from ifc2tall.common.geometry import XYZ, ZERO
from ifc2tall.model.source.physical import Body, Element, Prism

_DECIMALS = 9  # of a metre


def form_of(element: Element) -> tuple[Hashable, XYZ]:
    """A key that shifted copies share for as long as the element lives, and the point by which this one is placed."""
    first = element.bodies[0]
    if isinstance(first, Prism):
        at = first.origin
        if len(element.bodies) == 1 and not element.openings:
            return _swept(first), at
    else:
        at = tuple(first.vertices[0].tolist()) if len(first.vertices) else ZERO
    return (len(element.bodies), *(_seen_from(at, body) for body in (*element.bodies, *element.openings))), at


def _swept(prism: Prism) -> Hashable:
    return id(prism.profile), prism.profile_name, prism.x_axis, prism.y_axis, prism.sweep


def _seen_from(at: XYZ, body: Body) -> Hashable:
    points, rest = (body.origin, _swept(body)) if isinstance(body, Prism) else (body.vertices, body.triangles.tobytes())
    with np.errstate(all="ignore"):  # a point may be out of all range
        return (np.subtract(points, at).round(_DECIMALS) + 0.0).tobytes(), rest
