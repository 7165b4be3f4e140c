"""Files as they are saved give what clean ones give."""

import io
import zipfile

import ifcopenshell
import numpy as np
import pytest
from pytest import approx

from builders.step_files import StepFile, extent, read, volume
from ifc2tall.common.errors import InputError
from ifc2tall.common.notes import Notes
from ifc2tall.read import detect_format, open_ifc

NAME = "Térreo “1” €"


def column(schema="IFC4", name=NAME):
    """Return a file with one column."""
    step = StepFile(schema)
    step.product("IFCCOLUMN", step.box(0.2, 0.5, 3), name=f"'{name}'")
    return step.text()


def zipped(**files):
    """Return a zip archive of these files."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(f"export/folder/{name}", content)
    return buffer.getvalue()


FORMS = {
    **{encoding: column().encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "two encodings": column().encode().replace(b"FILE_NAME(''", b"FILE_NAME('\xe9'"),
    "crlf": column().replace("\n", "\r\n").encode(),
    "one line": column().replace("\n", "").encode(),
    "comments": f"\n/* it's; */\n{column()}/* end */\x1a".replace("DATA;", "DATA; /* #1=X('); */").encode(),
    "zip": zipped(readme="text", model=column().encode("cp1252")),
    "whole numbers": column().replace(".000000000000", "").encode(),
    "path in the header": column().replace("FILE_NAME(''", r"FILE_NAME('C:\Users\é\x.ifc'").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_element(form):
    notes = Notes()
    (element,) = read(FORMS[form], notes).elements
    assert (element.name, volume(element), notes.warnings) == (NAME, approx(0.3), [])
    assert open_ifc(FORMS[form], None, notes).text.isascii()


@pytest.mark.parametrize(
    ("written", "meant"),
    [("混凝土 😀", "混凝土 😀"), (r"\X2\00e9\X0\\X\E9\S\i", "ééé"), (r"a\\b\c", r"a\b\c"), ("it''s; #9=", "it's; #9=")],
)
def test_names_come_through_intact(written, meant):
    assert read(column(name=written)).elements[0].name == meant


@pytest.mark.parametrize(
    ("header", "schema"),
    [("IFC2X_FINAL", "IFC2X3"), ("IFC2X2_FINAL", "IFC2X3"), ("ifc4", "IFC4"), ("IFC4X1", "IFC4"), ("IFC4X2", "IFC4")]
    + [(header, "IFC4X3_ADD2") for header in ("IFC4X3", "IFC4X3_ADD1", "IFC4X3_TC1", "IFC4X3_ADD2")],
)
def test_other_editions_are_read_as_the_nearest_schema(header, schema):
    text = column(schema).replace(f"'{schema}'", f"'{header}'")
    source = open_ifc(text.encode(), None, Notes())
    assert (source.file.schema_identifier, f"(('{schema}'))" in source.text) == (schema, True)
    assert volume(read(text).elements[0]) == approx(0.3)


def test_an_edition_between_two_schemas_is_read_as_the_one_that_has_its_classes():
    assert len(read(column("IFC4X3").replace("IFCCOLUMN", "IFCCOLUMNSTANDARDCASE")).elements) == 1
    assert len(read(column("IFC4X2").replace("IFCCOLUMN", "IFCCAISSONFOUNDATION")).elements) == 1


def test_a_path_of_any_suffix_and_an_open_file(tmp_path):
    (tmp_path / "Model.XML").write_bytes(FORMS["zip"])
    source = open_ifc(tmp_path / "Model.XML", None, Notes())
    assert source.name == "Model.XML"
    again = open_ifc(source.file, None, Notes())
    assert (again.text, again.units, isinstance(again.file, ifcopenshell.file)) == (None, {"LENGTHUNIT": 1}, True)


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (FORMS["utf-16"], "step"),
        (FORMS["zip"], "zip"),
        (b" \n", "empty"),
        (b"%PDF-1.7", "unknown"),
        ("<?xml version='1.0'?><!-- <ifcXML> --><building/>".encode("utf-16"), "xml:building"),
        (b"<ex:iso_10303_28 xmlns:ex='e'/>", "ifcxml"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_sniff(data, kind):
    assert detect_format(data) == kind


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        open_ifc(tmp_path / "none.ifc", None, Notes())
    with pytest.raises(InputError, match="is a folder"):
        open_ifc(tmp_path, None, Notes())


REFUSED = {
    "is empty": b"",
    "not an IFC file": b"\x89PNG\0\0",
    "root element <ifc>": b"<ifc/>",
    "no IFC model in it": zipped(a="text"),
    "holds 2 models": zipped(a=column(), b=column()),
    "damaged or cut short": FORMS["zip"][:-30],
    "schema 'AUTOMOTIVE_DESIGN'": column("AUTOMOTIVE_DESIGN").encode(),
    "document type": b"<!DOCTYPE ifcXML [<!ENTITY a 'b'>]><ifcXML>&a;</ifcXML>",
}


@pytest.mark.parametrize("reason", REFUSED)
def test_what_is_no_model_is_refused_with_its_reason(reason):
    with pytest.raises(InputError, match=f"test.ifc.*{reason}"):
        read(REFUSED[reason])


IFC4_XML = """<?xml version="1.0" encoding="utf-8"?>
<ifcXML xmlns="http://www.buildingsmart-tech.org/ifcXML/IFC4/Add2" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<header><name>a</name></header>
<IfcProject GlobalId="0000000000000000000001"><UnitsInContext><Units>
  <IfcSIUnit UnitType="lengthunit" Prefix="milli" Name="metre"/></Units></UnitsInContext></IfcProject>
<IfcWall id="wall" GlobalId="0000000000000000000002" Name="Térreo's \\ wall" PredefinedType="shear">
  <IsDefinedBy><IfcRelDefinesByProperties GlobalId="0000000000000000000003"><RelatingPropertyDefinition>
    <IfcPropertySet GlobalId="0000000000000000000004"><HasProperties><IfcPropertySingleValue Name="LoadBearing">
      <NominalValue><IfcBoolean-wrapper>false</IfcBoolean-wrapper></NominalValue>
    </IfcPropertySingleValue></HasProperties></IfcPropertySet>
  </RelatingPropertyDefinition></IfcRelDefinesByProperties></IsDefinedBy>
  <ObjectPlacement xsi:type="IfcLocalPlacement" id="i7"><RelativePlacement><IfcAxis2Placement3D>
    <Location Coordinates="1000 0 1e3"/></IfcAxis2Placement3D></RelativePlacement></ObjectPlacement>
  <Representation xsi:type="IfcProductDefinitionShape" id="shape"><Representations>
    <IfcShapeRepresentation RepresentationIdentifier="Body"><Items><IfcExtrudedAreaSolid Depth="3000">
      <SweptArea xsi:type="IfcArbitraryClosedProfileDef" ProfileType="area"><OuterCurve xsi:type="IfcIndexedPolyCurve">
        <Points xsi:type="IfcCartesianPointList2D" CoordList="0 0 4000 0 4000 200 0 200"/>
        <Segments><IfcLineIndex-wrapper>1 2 3 4 1</IfcLineIndex-wrapper></Segments>
      </OuterCurve></SweptArea>
      <ExtrudedDirection ref="up" xsi:nil="true"/>
    </IfcExtrudedAreaSolid></Items></IfcShapeRepresentation></Representations></Representation>
  <HasOpenings GlobalId="0000000000000000000005">
    <RelatedOpeningElement xsi:type="IfcOpeningElement" GlobalId="0000000000000000000006">
      <ObjectPlacement href="#i7" xsi:nil="true"/><Representation ref="shape" xsi:nil="true"/>
    </RelatedOpeningElement></HasOpenings>
</IfcWall>
<IfcDirection id="up" DirectionRatios="0 0 1"/>
</ifcXML>"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "windows-1252"])
def test_ifc4_xml_with_nested_relationships(encoding):
    (wall,) = read(IFC4_XML.replace("utf-8", encoding).encode(encoding)).elements
    assert (wall.name, wall.predefined_type, wall.load_bearing) == ("Térreo's \\ wall", "SHEAR", False)
    assert (extent(wall), len(wall.openings)) == (approx(np.array([[1, 0, 1], [5, 0.2, 4]])), 1)


def test_ifc2x3_xml_with_lists_by_position():
    xml = """<ex:iso_10303_28 xmlns:ex="urn:ex"><uos xmlns="http://www.iai-tech.org/ifcXML/IFC2x3/FINAL">
    <IfcCartesianPoint id="i5"><Coordinates ex:cType="list">
      <IfcLengthMeasure ex:pos="1">2</IfcLengthMeasure><IfcLengthMeasure ex:pos="0">1e-7</IfcLengthMeasure>
    </Coordinates></IfcCartesianPoint>
    <IfcAxis2Placement2D id="i6"><Location><IfcCartesianPoint ref="i5"/></Location></IfcAxis2Placement2D>
    </uos></ex:iso_10303_28>"""
    source = open_ifc(zipped(model=xml), None, Notes())
    assert (source.file.schema, source.file.by_id(6).Location.Coordinates) == ("IFC2X3", (1e-7, 2))


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("1000 0 1e3", "1000,5 0 1e3", "line 13.*decimal point"),
        ('id="up"', 'id="down"', "IfcExtrudedAreaSolid.*missing"),
        ("</ifcXML>", "", "cut short.*line"),
    ],
)
def test_damaged_xml_is_refused(old, new, reason):
    with pytest.raises(InputError, match=reason):
        read(IFC4_XML.replace(old, new))
