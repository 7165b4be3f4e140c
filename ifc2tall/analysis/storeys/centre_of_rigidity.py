"""The centre of rigidity of each floor."""

from ifc2tall.common.geometry import XY, Floats


def rigidity_centres(centres: Floats, flexibility: Floats) -> list[XY | None]:
    """Where a force on a floor alone does not twist that floor. `flexibility` is (floors, 3, 3), at the `centres`.

    By reciprocity it is the point about which a torque on that floor turns it.
    """
    return [
        (x - uy / twist, y + ux / twist) if twist > 0 else None
        for (x, y), (ux, uy, twist) in zip(centres.tolist(), flexibility[:, :, 2].tolist(), strict=True)
    ]
