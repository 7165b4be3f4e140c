"""Members that were exported in short pieces are made whole again."""

import math
from dataclasses import replace

from ifc2tall.common.wording import pluralize
from ifc2tall.idealize.geometry import plan
from ifc2tall.idealize.geometry.contact import touching
from ifc2tall.idealize.geometry.pairs import groups
from ifc2tall.idealize.parts import Context, LinearPart, Parts, Piece

SHORT = 1.0  # longer pieces simply meet at a joint


def merge_pieces(parts: Parts, context: Context) -> None:
    sticks = parts.sticks
    short = [number for number, stick in enumerate(sticks) if stick.length < SHORT]
    near = touching([sticks[number] for number in short], sticks, context.snap).tolist()
    links = [(short[i], j) for i, j in near if short[i] != j and _continues(sticks[short[i]], sticks[j], context.snap)]
    if not links:
        return
    chains = groups(sticks, links)
    parts.sticks = [chain[0] if len(chain) == 1 else _merged(chain) for chain in chains]
    merged = sum(len(chain) for chain in chains if len(chain) > 1)
    context.notes.assume(f"{pluralize(merged, 'piece')} in line and of one section were merged into whole members.")


def _continues(a: LinearPart, b: LinearPart, snap: float) -> bool:
    alike = (a.role, a.material) == (b.role, b.material) and all(
        math.isclose(getattr(a.shape.section, key), getattr(b.shape.section, key), rel_tol=0.01)
        for key in ("area", "inertia_y", "inertia_z")
    )
    if not alike or abs(sum(p * q for p, q in zip(a.shape.z_axis, b.shape.z_axis, strict=True))) < 0.99:
        return False
    places = [b.distance_to(end) for end in (a.shape.start, a.shape.end)]
    aside = max(math.dist(b.point(place), end) for place, end in zip(places, (a.shape.start, a.shape.end), strict=True))
    return aside < 0.02 and min(places) < b.length + snap and max(places) > -snap


def _merged(chain: list[LinearPart]) -> LinearPart:
    main = max(chain, key=lambda stick: stick.length)
    ends = sorted((end for stick in chain for end in (stick.shape.start, stick.shape.end)), key=main.distance_to)
    shape = replace(
        main.shape,
        start=ends[0],
        end=ends[-1],
        volume=sum(stick.shape.volume for stick in chain),
        hull=plan.hull(stick.footprint for stick in chain),
        bottom=min(stick.bottom for stick in chain),
        top=max(stick.top for stick in chain),
    )
    whole = LinearPart(main.role, shape, main.material, (), main.pinned, name=main.name)
    whole.pieces = tuple(
        Piece(stick.elements[0], *sorted(whole.distance_to(end) for end in (stick.shape.start, stick.shape.end)))
        for stick in chain
    )
    return whole
