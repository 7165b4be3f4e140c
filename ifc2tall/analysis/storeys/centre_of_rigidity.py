"""The centre of rigidity of each floor."""

from ifc2tall.common.geometry import XY, Floats


def rigidity_centres(centres: Floats, flexibility: Floats) -> list[XY | None]:
    """Return the point of each floor where a force on that floor alone does not twist it.

    By reciprocity it is the point about which a torque on that floor turns it.

    Args:
        centres: (floors, 2), m.
        flexibility: (floors, 3, 3): each floor's ux, uy and rz under its own unit fx, fy and mz, at its centre.

    Returns:
        Points in m, with None for a floor that cannot twist.
    """
    under_torque = flexibility[:, :, 2].tolist()
    points: list[XY | None] = []
    for (x, y), (ux, uy, twist) in zip(centres.tolist(), under_torque, strict=True):
        points.append((x - uy / twist, y + ux / twist) if twist > 0 else None)
    return points
