"""Find the outer envelope of the building, on which the wind acts, and the level of the ground around it."""

from ifc2tall.idealize.levels.ground import Ground
from ifc2tall.idealize.parts import Context, Parts
from ifc2tall.model.building import Building


def with_envelope(building: Building, parts: Parts, ground: Ground, context: Context) -> Building:
    """Return the building with its envelope."""
    return building
