import weakref
from dataclasses import replace

from ifc2tall.model.building import Joint
from ifc2tall.write.placing import joint_points


def test_each_building_has_its_own_array_which_goes_with_it(analysis):
    for x in range(20):  # a new building often takes the address of the last
        building = replace(analysis.building, joints=(Joint((x, 0.0, 0.0)),))
        points = weakref.ref(joint_points(building))
        assert points() is joint_points(building)
        assert points().tolist() == [[x, 0, 0]] and not points().flags.writeable
        del building
        assert points() is None
