"""The work for each element, counted in calls of functions, does not grow with the building."""

import sys
from dataclasses import replace
from itertools import pairwise, product

import pytest

from builders.site_kit import Site


def partitions(storeys):
    """Return a frame with four thin partitions in each storey."""
    site = Site().frame(levels=range(0, 3 * storeys + 1, 3))
    for storey, y in product(range(storeys), (1, 2, 3, 4)):
        site.wall((1, y), (11, y), 3 * storey, 3 * storey + 2.8, thickness=0.06)
    return site


def twisted(storeys):
    """Return a frame in which each storey is turned a little further."""
    site = Site()
    for storey in range(storeys):
        turned = Site().storey((-6, 0, 6), (-6, 0, 6), 3 * storey, 3 * storey + 3).moved(0.6 * storey, (0, 0, 0))
        site.elements += [replace(element, guid=f"{storey}-{element.guid}") for element in turned.elements]
    return site


def houses(count):
    """Return a row of separate houses of one storey."""
    site = Site()
    for x in range(0, 20 * count, 20):
        for start, end in pairwise([(x, 0), (x + 8, 0), (x + 8, 8), (x, 8), (x, 0)]):
            site.wall(start, end, 0, 3)
        site.column(x + 4, 4, 0, 3)
        site.slab((x, 0, x + 8, 8), 3)
    return site


def calls_for_each_element(site):
    """Return the number of Python calls that idealizing the site takes, for each of its elements."""
    calls = 0
    earlier = sys.getprofile()

    def count(_frame, event, _argument):
        nonlocal calls
        calls += event == "call"

    sys.setprofile(count)
    try:
        site.idealized()
    finally:
        sys.setprofile(earlier)
    return calls / len(site.elements)


@pytest.mark.parametrize("site_of", [partitions, twisted, houses])
def test_a_larger_building_takes_no_more_work_for_each_element(site_of):
    site_of(2).idealized()  # what is done once in a process is not counted
    small, large = (calls_for_each_element(site_of(size)) for size in (16, 64))
    assert large < 1.02 * small
