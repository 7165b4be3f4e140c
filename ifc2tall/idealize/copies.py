"""Most columns and beams are shifted copies of a few. One of each kind is measured and judged for all."""

from dataclasses import dataclass, field

import shapely
from shapely import Polygon

from ifc2tall.idealize.parts import Stick
from ifc2tall.model.geometry import XY, XYZ
from ifc2tall.model.solids import Element


@dataclass(eq=False, slots=True)
class Original:
    """The sticks of the first element of a kind, and where that lies."""

    sticks: list[Stick]
    at: XYZ
    _footprints: dict[XY, list[Polygon]] = field(default_factory=dict)  # copies over each other share theirs

    def copy_to(self, at: XYZ, element: Element, sticks: list[Stick]) -> None:
        """Add to `sticks` those of an element that is alike."""
        shift = at[0] - self.at[0], at[1] - self.at[1], at[2] - self.at[2]
        in_plan = shift[:2]
        footprints = self._footprints.get(in_plan)
        if footprints is None:
            footprints = self._footprints[in_plan] = [_shifted(stick.footprint, in_plan) for stick in self.sticks]
        for number, stick in enumerate(self.sticks):
            sticks.append(stick.shifted(shift, footprints[number], element))


def _shifted(hull: Polygon, shift: XY) -> Polygon:
    return shapely.polygons(shapely.get_coordinates(hull) + shift) if any(shift) else hull
