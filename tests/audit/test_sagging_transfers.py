"""A slab that sags under a column or wall is screened for the whole load, not for what the floors above leave."""

import re
from itertools import product

import pytest

from builders.site_kit import Site
from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.model.source.physical import PhysicalModel
from ifc2tall.pipeline import analyse_physical


def tower(storeys, moved_from, transfer_thickness=0.22, is_wall=False):
    """Analyse flat slabs on nine columns, of which the middle one moves by 3.2 m from some storey up."""
    site, moved = Site(), []
    for storey in range(storeys):
        bottom, top = 3.2 * storey, 3.2 * storey + 3.2
        for x, y in product((0, 7, 14), repeat=2):
            if (x, y) != (7, 7) or storey < moved_from:
                site.column(x, y, bottom, top, 0.5)
            elif is_wall:
                moved.append(site.wall((9, 9), (10, 9), bottom, top, 0.25))
            else:
                moved.append(site.column(9.5, 9, bottom, top, 0.5))
        site.slab((-0.25, -0.25, 14.25, 14.25), top, transfer_thickness if storey == moved_from - 1 else 0.22)
    job = Job.model_validate({"cases": {"G": {"self_weight": True}}, "analysis": {"p_delta": False}})
    analysis = analyse_physical(PhysicalModel("site.ifc", (0.0, 0.0), tuple(site.elements)), job, Notes())
    return [warning for warning in analysis.warnings if warning.doubt], moved[0]


@pytest.mark.parametrize("is_wall", [False, True])
def test_eleven_floors_on_a_thin_slab_are_a_doubt_with_most_of_their_tributary_load(is_wall):
    (doubt,), foot = tower(12, 1, is_wall=is_wall)
    assert doubt.code == "audit-slab-stress"
    assert foot in doubt.elements
    tributary_kn = 11 * 25 * (7 * 7 * 0.22 + 0.25 * 3.2)
    quoted_kn = float(re.search(r"([\d,]+) kN", doubt.message)[1].replace(",", ""))
    assert 2 / 3 * tributary_kn < quoted_kn < tributary_kn  # a lower bound, as the slab sags by its own weight too


@pytest.mark.parametrize(("moved_from", "thickness"), [(1, 1.2), (11, 0.22)])
def test_a_transfer_plate_and_a_single_floor_are_no_doubt(moved_from, thickness):
    assert not tower(12, moved_from, thickness)[0]
