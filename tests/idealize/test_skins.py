"""A skin that is left where a slab was cut out of a beam is no part of the beam's section."""

import numpy as np
import pytest
import shapely

from builders.site_kit import prism
from ifc2tall.idealize.shapes import bar_shapes
from ifc2tall.idealize.shapes.meshes import solids_of
from ifc2tall.model.source.physical import Element, Mesh


@pytest.mark.parametrize(("upstand", "depth"), [(0.003, 0.16), (0.05, 0.4)])
def test_a_skin_is_left_out_and_an_upstand_is_kept(upstand, depth):
    profile = shapely.box(0, 0, 0.2, 0.16) | shapely.box(0, 0, upstand, 0.4)
    [solid] = solids_of(prism(profile, (0, 0, 0), (0, 1, 0), (0, 0, 1), (4, 0, 0)))
    mesh = Mesh(solid.points, np.arange(len(solid.points)).reshape(-1, 3))
    [bar] = bar_shapes(Element("beam", "IfcBeam", "beam", "beam", (mesh,)))
    assert bar.section.area == pytest.approx(0.2 * 0.16 + upstand * (depth - 0.16), rel=0.002)
    assert bar.volume == pytest.approx(4 * profile.area)
