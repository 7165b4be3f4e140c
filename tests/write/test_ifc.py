from collections import Counter
from dataclasses import replace

import ifcopenshell
import ifcopenshell.validate
import numpy as np
import pytest
import shapely
from ifcopenshell.util.element import get_pset
from ifcopenshell.util.unit import calculate_unit_scale

from ifc2tall.common.notes import Notes
from ifc2tall.model.building_arrays import building_arrays
from ifc2tall.read.ifc.materials import StoredMaterialReader
from ifc2tall.write import add_results, results_ifc


def written(analysis, source, full=False):
    return ifcopenshell.file.from_string(results_ifc(analysis, source, full).decode("ascii"))


def named(file, ifc_class, name):
    return next(entity for entity in file.by_type(ifc_class) if entity.Name == name)


def topology(item):
    return item.Representation.Representations[0].Items[0]


def point(vertex):
    return np.array(vertex.VertexGeometry.Coordinates)


def members(group):
    relations = group.IsGroupedBy if isinstance(group.IsGroupedBy, tuple) else [group.IsGroupedBy]
    return [member for relation in relations for member in relation.RelatedObjects]


def item_of(activity):
    relation = activity.AssignedToStructuralItem
    return (relation[0] if isinstance(relation, tuple) else relation).RelatingElement


def results(file, name, theory, kind):
    (group,) = (g for g in file.by_type("IfcStructuralResultGroup") if (g.Name, g.TheoryType) == (name, theory))
    assert group.ResultForLoadGroup.Name == name
    return [result for result in members(group) if result.ObjectType == f"ifc2tall:{kind}"]


def test_the_output_is_valid_by_the_express_rules(analysis, host, schema, tmp_path):
    (tmp_path / "out.ifc").write_bytes(results_ifc(analysis, host(schema, "mm")))
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(tmp_path / "out.ifc"), log, express_rules=True)
    assert log.statements == []


def test_a_frame_without_floors_walls_or_loads_is_valid(analysis, host, schema):
    building = analysis.building
    joints = tuple(replace(joint, floor=None) for joint in building.joints)
    post = replace(building.bars[0], start=2, end=6)
    bars = (*building.bars[::2], post, replace(post, start=1, end=5))
    frame = replace(building, floors=(), joints=joints, bars=bars, panels=(), slabs=(), cores=(), frames=())
    bare = replace(
        analysis, arrays=building_arrays(frame), storeys=(), cases=(), combinations=(), modes=(), warnings=()
    )
    bare = replace(bare, core_storeys=())
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(written(bare, host(schema)), log)
    assert log.statements == []


@pytest.mark.parametrize("outline", [shapely.Polygon(), shapely.box(0, 0, 1, 1) | shapely.box(2, 0, 3, 1)])
def test_a_floor_with_no_area_or_in_parts_has_one_face(analysis, host, outline):
    floors = (replace(analysis.building.floors[0], outline=outline),)
    file = written(replace(analysis, arrays=building_arrays(replace(analysis.building, floors=floors))), host())
    (bound,) = topology(named(file, "IfcStructuralSurfaceMember", "Roof")).Bounds
    assert len(bound.Bound.EdgeList) == 4


def test_the_input_stays_whole_but_for_its_list_of_units(analysis, host, schema):
    source = host(schema)
    before = source.file.to_string()
    lost = set(source.text.splitlines()) - set(results_ifc(analysis, source).decode().splitlines())
    assert lost == {"#30= IFCUNITASSIGNMENT((#31));"}
    assert source.file.to_string() == before


@pytest.mark.parametrize(("units", "metre", "newton"), [("m", 1, 1), ("mm", 1000, 0.001), (None, 1, 1)])
def test_values_are_in_the_units_of_the_file(analysis, host, schema, units, metre, newton):
    file = written(analysis, host(schema, units))
    declared = Counter(unit.UnitType for unit in file.by_type("IfcProject")[0].UnitsInContext.Units)
    assert {declared[name] for name in ("PLANEANGLEUNIT", "FORCEUNIT", "TORQUEUNIT", "LINEARFORCEUNIT")} == {1}
    (sway,) = results(file, "G+X", "FIRST_ORDER_THEORY", "floor_displacement")
    assert sway.AppliedLoad.DisplacementX == pytest.approx(0.0075 * metre)
    assert point(topology(item_of(sway))) == pytest.approx(np.array([500004, 7000001, 3]) * metre, abs=1e-6)
    reactions = [tuple(r.AppliedLoad)[1:] for r in results(file, "G+X", "SECOND_ORDER_THEORY", "reaction")]
    sizes = np.repeat([1 / newton, calculate_unit_scale(file, "TORQUEUNIT")], 3)
    assert reactions * sizes == pytest.approx(analysis.combinations[1].second_order.reactions, rel=1e-9)
    (rectangle,) = file.by_type("IfcRectangleProfileDef")
    assert (rectangle.XDim, rectangle.YDim) == pytest.approx((0.2 * metre, 0.6 * metre))


@pytest.mark.parametrize(
    ("units", "extra", "stored"),
    [("m", "", 3e10), ("mm", "", 30.0), ("mm", "", 3e10), ("mm", "PRESSUREUNIT.,.MEGA.,.PASCAL", 3e4)],
)
def test_added_units_leave_stored_values_their_meaning(analysis, host, units, extra, stored):
    material = f"""#40=IFCMATERIAL('Theirs');
#41=IFCMECHANICALMATERIALPROPERTIES(#40,$,{stored:.1f},$,$,$);
#42=IFCSIUNIT(*,.{extra or "TIMEUNIT.,$,.SECOND"}.);
#10="""
    source = host(text=host("IFC2X3", units).text.replace("#10=", material).replace("((#31", "((#42,#31"))
    output = host(text=results_ifc(analysis, source).decode())
    for opened in (source, output):
        for stated in opened.file.by_type("IfcMaterial"):
            assert StoredMaterialReader(opened, Notes()).layers(stated)[0].material.modulus == pytest.approx(30e9)
    assert results_ifc(analysis, output).decode() == output.text


def test_member_forces_lie_at_stations_along_the_member(analysis, host, schema):
    file = written(analysis, host(schema, "mm"))
    found = {"C1": [], "W1": []}
    for result in results(file, "G+X", "SECOND_ORDER_THEORY", "member_forces"):
        assert result.GlobalOrLocal == "LOCAL_COORDS"
        load = result.AppliedLoad
        if schema == "IFC2X3":
            stations = [(point(topology(result))[2], load)]
        else:
            stations = [(at[0], value) for at, value in zip(load.Locations, load.Values, strict=True)]
        found.get(item_of(result).Name, []).extend((at, value.ForceX) for at, value in stations)
    response = analysis.combinations[1].second_order
    assert np.array(found["C1"]) == pytest.approx(np.c_[[0, 1500, 3000], response.bar_forces[0, :, 0] / 1000])
    assert np.array(found["W1"]) == pytest.approx(np.c_[[0, 3000], response.panel_forces[0, :, 0] / 1000])


@pytest.mark.parametrize("full", [False, True])
def test_the_largest_second_order_sway_has_the_details(analysis, host, full):
    file = written(analysis, host(), full)
    for theory in ("FIRST_ORDER_THEORY", "SECOND_ORDER_THEORY"):
        assert len(results(file, "G+X", theory, "displacement")) == 8
        assert len(results(file, "G", theory, "member_forces")) == (4 if full else 0)
        assert len(results(file, "G", theory, "reaction")) == 4


def test_with_p_delta_off_there_is_first_order_only(analysis, host):
    linear = replace(analysis, combinations=tuple(replace(c, second_order=None) for c in analysis.combinations))
    file = written(linear, host())
    assert [group.IsLinear for group in file.by_type("IfcStructuralAnalysisModel")[0].HasResults] == [True, True]
    assert results(file, "G", "FIRST_ORDER_THEORY", "member_forces")


def test_members_meet_their_joints_and_have_axes_across_them(analysis, host):
    file = written(analysis, host())
    (model,) = file.by_type("IfcStructuralAnalysisModel")
    assert {item.ObjectPlacement for item in members(model)} == {model.SharedPlacement}
    assert set(members(model)) == set(file.by_type("IfcStructuralItem"))
    for bar in file.by_type("IfcStructuralCurveMember"):
        ends = topology(bar)
        assert np.dot(point(ends[1]) - point(ends[0]), bar.Axis.DirectionRatios) == pytest.approx(0)
        for end, relation in zip(ends, sorted(bar.ConnectedBy, key=lambda r: r.id()), strict=True):
            joint = topology(relation.RelatedStructuralConnection)
            if bar.Name == "B1":
                assert tuple(relation.ConnectionConstraint)[:2] == (end, joint)
                assert point(end) - point(joint) == pytest.approx([0, 0, -0.3])
            else:
                assert end == joint


def test_faces_run_anticlockwise_about_their_normal(analysis, host):
    for surface in written(analysis, host()).by_type("IfcStructuralSurfaceMember"):
        face = topology(surface)
        corners = np.array([point(edge.EdgeElement.EdgeStart) for edge in face.Bounds[0].Bound.EdgeList])
        corners -= face.FaceSurface.Position.Location.Coordinates
        area = np.cross(corners, np.roll(corners, -1, axis=0)).sum(axis=0) / 2
        normal = np.array(face.FaceSurface.Position.Axis.DirectionRatios)
        assert area == pytest.approx({"W1": 6, "Roof": 16}[surface.Name] * normal)


def test_releases_and_springs(analysis, host, schema):
    file = written(analysis, host(schema))
    hinged = max(named(file, "IfcStructuralCurveMember", "B1").ConnectedBy, key=lambda relation: relation.id())
    elastic = named(file, "IfcStructuralPointConnection", "J4")
    found = [[getattr(v, "wrappedValue", v) for v in tuple(item.AppliedCondition)[1:]] for item in (hinged, elastic)]
    rigid, free = (-1, 0) if schema == "IFC2X3" else (True, False)
    assert found == [[rigid, rigid, rigid, rigid, free, 2e6], [rigid, rigid, 5e8, free, free, free]]


def test_members_are_linked_to_their_elements(analysis, host, schema):
    links = written(analysis, host(schema)).by_type("IfcRelAssignsToProduct")
    found = {link.RelatingProduct.Name: [member.Name for member in link.RelatedObjects] for link in links}
    assert found == {"C1": ["C1", "C2"], "B1": ["B1"], "W1": ["W1"], "S1": ["Roof"]}


def test_the_actions_are_the_whole_weight(analysis, host, schema):
    """3 kN/m over 3 m, a triangle of 8 kN/m over 2 m, and 20 kN on a joint."""
    file = written(analysis, host(schema))
    (case,) = (g for g in file.by_type("IfcStructuralLoadGroup") if (g.Name, g.PredefinedType) == ("G", "LOAD_CASE"))
    assert not any(getattr(case, "SelfWeightCoefficients", ()))
    weight = 0
    for action in members(case):
        load = action.AppliedLoad
        if action.is_a("IfcStructuralPointAction"):
            weight += load.ForceZ
        elif load.is_a("IfcStructuralLoadConfiguration"):
            weight += np.mean([value.LinearForceZ for value in load.Values]) * np.ptp(load.Locations)
        else:
            edge = topology(action if action.Representation else item_of(action))
            values = [load, *getattr(action, "SubsequentAppliedLoads", ())]
            weight += np.mean([v.LinearForceZ for v in values]) * np.linalg.norm(point(edge[1]) - point(edge[0]))
    assert weight == pytest.approx(-37e3)


def test_combinations_have_their_factors_and_critical_loads(analysis, host, schema):
    file = written(analysis, host(schema))
    (model,) = file.by_type("IfcStructuralAnalysisModel")
    assert [group.Name for group in model.LoadedBy] == ["G", "G", "G+X", "G+X", "Idle", "Stated"]
    combination = model.LoadedBy[3]
    if schema == "IFC2X3":
        factors = {case.Name: part.Coefficient for part in members(combination) for case in members(part)}
    else:
        factors = {case.Name: part.Factor for part in combination.IsGroupedBy for case in part.RelatedObjects}
    assert factors == {"G": 1.4, "X": 0.84}
    assert get_pset(combination, "ifc2tall_Stability", "CriticalLoadFactor") == 12.5
    assert get_pset(model, "ifc2tall_Analysis", "Periods") == [1.25]
    assert get_pset(named(file, "IfcGroup", "Core 1"), "ifc2tall_CoreSection", "WarpingConstant") == 14.175


NAMES = ["It's", "a\\b\\", "\\X2\\00E9\\X0\\", "é\\S\\", "Térreo 柱 🏢", "a\nb\t\x7f", "');#1=X(/*", "'ifc2tall:", "$"]


@pytest.mark.parametrize(
    ("name", "read"), [*((n, n) for n in NAMES), ("x" * 300, "x" * 255), ("\0\ud800", "\ufffd" * 2)]
)
def test_names_stay_text(analysis, host, name, read):
    bars = tuple(replace(bar, name=name) for bar in analysis.building.bars)
    renamed = replace(analysis, arrays=building_arrays(replace(analysis.building, bars=bars)))
    source, output = host(), results_ifc(renamed, host())
    add_results(renamed, source)
    for file in (source.file, written(renamed, host())):
        assert [bar.Name for bar in file.by_type("IfcStructuralCurveMember")] == [read] * 3
    assert results_ifc(renamed, host(text=output.decode())) == output


@pytest.mark.parametrize("units", ["mm", None])
def test_an_open_file_gets_the_same_entities(analysis, host, schema, units):
    source = host(schema, units)
    expected = written(analysis, replace(source, text=None))
    add_results(analysis, source)
    assert sorted(map(str, source.file)) == sorted(map(str, expected))


def test_bimoments_stand_on_the_shear_centre_in_the_files_units(analysis, host, schema):
    file = written(analysis, host(schema, "mm"))
    found = results(file, "G+X", "SECOND_ORDER_THEORY", "core_forces")
    assert [(result.Name, result.Description) for result in found] == [("Core 1", "bottom"), ("Core 1", "top")]
    assert point(topology(found[1])) - point(topology(found[0])) == pytest.approx([0, 0, 3000])
    for result, forces in zip(found, analysis.combinations[1].second_order.cores[0].forces[0], strict=True):
        load = result.AppliedLoad
        assert load.is_a("IfcStructuralLoadSingleForceWarping")
        assert load.WarpingMoment == pytest.approx(1e3 * forces[8])  # in kN·mm²
        assert load.MomentY == pytest.approx(forces[4] - 0.5 * forces[2])  # the centroid is 0.5 m along x
    (unit,) = (unit for unit in file.by_type("IfcDerivedUnit") if unit.UnitType == "WARPINGMOMENTUNIT")
    assert {(part.Unit.Prefix, part.Exponent) for part in unit.Elements} == {("KILO", 1), ("MILLI", 2)}


def test_point_loads_settlements_and_heating_are_actions(analysis, host, schema):
    file = written(analysis, host(schema, "mm"))
    actions = members(named(file, "IfcStructuralLoadGroup", "Stated"))
    assert [(item_of(action).Name, *list(action.AppliedLoad)[1:4]) for action in actions] == [
        ("B1", 0, 0, -7),
        ("J4", 0, 0, -10),
        ("C1", 20, 0, 30),  # 50 K/m over a depth of 0.6 m
        ("B1", 0, pytest.approx(10 * (12 * 2e-3 / 0.05) ** 0.5), 0),
        ("W1", -15, 0, 0),
    ]
    start = point(topology(item_of(actions[0])).EdgeStart)
    assert point(topology(actions[0])) - start == pytest.approx([1000, 0, 0])
