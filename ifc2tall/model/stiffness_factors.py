"""The factors on bending stiffness with which a combination is solved."""

from dataclasses import dataclass

from ifc2tall.model.building import Bar, Role, WallPanel

_CRACKING = ("concrete", "masonry")
_GROUPS = {
    Role.COLUMN: "columns",
    Role.INDIVIDUAL_COLUMN: "columns",
    Role.BRACE: "columns",
    Role.BEAM: "beams",
    Role.COUPLING_BEAM: "beams",
    Role.SLAB_STRIP: "slabs",
    Role.WALL: "walls",
    Role.CORE: "walls",
}


@dataclass(frozen=True, slots=True)
class StiffnessFactors:
    """Factors on the bending stiffness of each group of members, which allow for cracking."""

    beams: float = 1.0
    columns: float = 1.0
    walls: float = 1.0
    slabs: float = 1.0
    any_material: bool = True  # False: only concrete and masonry crack

    def for_member(self, member: Bar | WallPanel) -> float:
        """Return the factor for one bar or wall panel."""
        cracks = self.any_material or member.material.kind in _CRACKING
        return float(getattr(self, _GROUPS[member.role])) if cracks else 1.0
