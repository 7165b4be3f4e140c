"""Running on a results file replaces our earlier results, and only those."""

import random
import re
from collections import Counter
from dataclasses import replace

import ifcopenshell
import ifcopenshell.guid
import ifcopenshell.validate
import pytest

from ifc2tall.common.notes import ElementFate, Fate
from ifc2tall.model.building_arrays import building_arrays
from ifc2tall.write import add_results, results_ifc


def census(file):
    return Counter(entity.is_a() for entity in file)


def new(file, ifc_class, **attributes):
    history = file.by_type("IfcProject")[0].OwnerHistory
    return file.create_entity(ifc_class, GlobalId=ifcopenshell.guid.new(), OwnerHistory=history, **attributes)


def findings(file):
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(file, log)
    return log.statements


@pytest.fixture(params=["as text", "in the open file"])
def run(request, analysis):
    def add(source):
        if request.param == "as text":
            return ifcopenshell.file.from_string(results_ifc(analysis, source).decode())
        add_results(analysis, source)
        return source.file

    return add


@pytest.mark.parametrize("units", ["mm", None])
def test_twice_gives_the_same_bytes_as_once(analysis, host, schema, units):
    other_job = results_ifc(replace(analysis, combinations=analysis.combinations[:1]), host(schema, units), full=True)
    once = results_ifc(analysis, host(schema, units))
    assert results_ifc(analysis, host(schema, units, other_job.decode())) == once != other_job


def test_results_are_found_after_a_re_save(analysis, host, schema, run):
    """The other program renumbers and reorders the entities, gives new GlobalIds and spaces its text out."""
    first = host(schema, text=results_ifc(analysis, host(schema)).decode()).file
    for entity in first.by_type("IfcRoot"):
        if not entity.is_a("IfcElement"):
            entity.GlobalId = ifcopenshell.guid.new()
    first.by_type("IfcProject")[0].Name = "Saved again"
    numbers = random.Random(1).sample(range(1, 9000), 2000)
    lines = re.sub(r"#(\d+)", lambda found: f"#{numbers[int(found[1])]}", first.to_string()).splitlines()
    entities = sorted(line.replace("=", " = ", 1).replace(",", ",\n ") for line in lines if line.startswith("#"))
    saved = "\n".join([*lines[: lines.index("DATA;") + 1], *entities, "ENDSEC;", "END-ISO-10303-21;"])
    second = run(host(schema, text=saved))
    assert census(second) == census(first)
    assert findings(second) == []


def test_the_work_of_others_stays(analysis, host, run):
    file = host(text=results_ifc(analysis, host()).decode()).file
    ours, beam = file.by_type("IfcStructuralCurveMember")[0], file.by_type("IfcBeam")[0]
    model = new(file, "IfcStructuralAnalysisModel", Name="ifc2tall: a check", PredefinedType="LOADING_3D")
    model.LoadedBy = file.by_type("IfcStructuralLoadCase")[:1]
    theirs = new(file, "IfcStructuralSurfaceMember", Name="Theirs", PredefinedType="SHELL")
    theirs.ObjectPlacement = ours.ObjectPlacement
    new(file, "IfcRelAssignsToGroup", RelatedObjects=[ours, theirs], RelatingGroup=model)
    new(file, "IfcRelAssociatesMaterial", RelatedObjects=[beam], RelatingMaterial=file.by_type("IfcMaterial")[0])
    declares = file.by_type("IfcRelDeclares")[0]
    declares.RelatedDefinitions = [*declares.RelatedDefinitions, model]
    guid = model.GlobalId

    second = run(host(text=file.to_string()))
    assert len(second.by_type("IfcStructuralAnalysisModel")) == 2
    assert len(second.by_type("IfcStructuralCurveMember")) == 3
    model = second.by_guid(guid)
    (theirs,) = model.IsGroupedBy[0].RelatedObjects
    assert (theirs.Name, theirs.ObjectPlacement.RelativePlacement.Location.Coordinates) == ("Theirs", (0, 0, 0))
    assert model.HasContext[0].RelatedDefinitions == (model,)
    assert len(second.by_type("IfcBeam")[0].HasAssociations[0].RelatingMaterial.HasProperties) == 2
    assert findings(second) == []


def test_global_ids_avoid_those_of_the_input(analysis, host):
    taken = host(text=results_ifc(analysis, host()).decode()).file.by_type("IfcStructuralItem")[0].GlobalId
    source = host(text=host().text.replace(host().file.by_type("IfcBuilding")[0].GlobalId, taken))
    file = host(text=results_ifc(analysis, source).decode()).file
    assert max(Counter(entity.GlobalId for entity in file.by_type("IfcRoot")).values()) == 1


def test_a_building_read_from_our_results_keeps_their_links(analysis, host, schema):
    """As when the results of an XML model are run: its parts then bear the GlobalIds of the earlier members."""

    def links(file):
        found = file.by_type("IfcRelAssignsToProduct")
        return {link.RelatingProduct.Name: [member.Name for member in link.RelatedObjects] for link in found}

    first = host(schema, text=results_ifc(analysis, host(schema)).decode())
    guids = {member.Name: member.GlobalId for member in first.file.by_type("IfcStructuralMember")}
    building = analysis.building
    bars, panels = ([replace(p, guids=(guids[p.name],)) for p in parts] for parts in (building.bars, building.panels))
    elements = [ElementFate(guid, "IfcStructuralMember", name, Fate.STRUCTURE) for name, guid in guids.items()]
    again = replace(
        analysis, arrays=building_arrays(replace(building, bars=bars, panels=panels, slabs=(), elements=elements))
    )
    as_text = ifcopenshell.file.from_string(results_ifc(again, first).decode())
    without_slabs = results_ifc(replace(analysis, arrays=building_arrays(replace(building, slabs=()))), first)
    add_results(again, first)
    assert links(as_text) == links(first.file) == {"C1": ["C1", "C2"], "B1": ["B1"], "W1": ["W1"], "S1": ["Roof"]}
    assert "S1" not in links(ifcopenshell.file.from_string(without_slabs.decode()))
