"""Small IFC files written as STEP text, so that a test can say exactly what stands in them."""

import ifcopenshell.guid
import numpy as np

from ifc2tall.common.notes import Notes
from ifc2tall.read import open_ifc
from ifc2tall.read.ifc.geometry.measures import corners_of, volume_of
from ifc2tall.read.ifc.physical import read_physical


def reals(values):
    """Return numbers as a STEP list of reals."""
    return "(" + ",".join(f"{float(value):.12f}" for value in values) + ")"


def listed(references):
    """Return references as a STEP list."""
    return "(" + ",".join(references) + ")"


class StepFile:
    """A STEP file under construction. Each method that adds an entity returns its reference, such as "#12"."""

    def __init__(self, schema="IFC4", prefix="$", units=()):
        self.schema, self.lines = schema, []
        self.length = self.add(f"IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.)")
        self.units = self.add(f"IFCUNITASSIGNMENT({listed([self.length, *map(self.add, units)])})")
        self.context = self.add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{self.axes()},$)")
        self.rooted("IFCPROJECT", f"'P',$,$,$,$,({self.context}),{self.units}")

    def add(self, entity):
        """Add an entity, given as its STEP text without the id."""
        self.lines.append(entity)
        return f"#{len(self.lines)}"

    def next(self, ahead=1):
        """Return the reference that a later entity will get, for building cycles."""
        return f"#{len(self.lines) + ahead}"

    def declare(self, unit):
        """Add a unit to the project's units."""
        number = int(self.units[1:]) - 1
        self.lines[number] = self.lines[number].replace("))", f",{unit}))")

    def rooted(self, ifc_class, rest):
        """Add an entity with a GlobalId. `rest` holds its attributes from the name on."""
        return self.add(f"{ifc_class}('{ifcopenshell.guid.compress(f'{len(self.lines):032x}')}',$,{rest})")

    def point(self, *at):
        """Add a point in the plane or in space."""
        return self.add(f"IFCCARTESIANPOINT({reals(at)})")

    def direction(self, ratios):
        """Add a direction. None leaves it unset."""
        return "$" if ratios is None else self.add(f"IFCDIRECTION({reals(ratios)})")

    def axes(self, at=(0, 0, 0), z=None, x=None):
        """Add an IfcAxis2Placement3D."""
        return self.add(f"IFCAXIS2PLACEMENT3D({self.point(*at)},{self.direction(z)},{self.direction(x)})")

    def plane_axes(self, at=(0, 0), x=None):
        """Add an IfcAxis2Placement2D."""
        return self.add(f"IFCAXIS2PLACEMENT2D({self.point(*at)},{self.direction(x)})")

    def placement(self, at=(0, 0, 0), z=None, x=None, within="$"):
        """Add a local placement, relative to the placement `within`."""
        return self.add(f"IFCLOCALPLACEMENT({within},{self.axes(at, z, x)})")

    def polyline(self, *points):
        """Add a polyline through these coordinates."""
        return self.add(f"IFCPOLYLINE({listed([self.point(*at) for at in points])})")

    def extrusion(self, profile, depth, at=(0, 0, 0), along=(0, 0, 1)):
        """Add an extrusion of a profile."""
        return self.add(f"IFCEXTRUDEDAREASOLID({profile},{self.axes(at)},{self.direction(along)},{float(depth)})")

    def box(self, x, y, z, at=(0, 0, 0), along=(0, 0, 1)):
        """Add a box whose base, x by y, is centred on `at`."""
        profile = self.add(f"IFCRECTANGLEPROFILEDEF(.AREA.,$,{self.plane_axes()},{float(x)},{float(y)})")
        return self.extrusion(profile, z, at, along)

    def representation(self, *items, label="'Body'"):
        """Add a shape representation of these items."""
        return self.add(f"IFCSHAPEREPRESENTATION({self.context},{label},'SweptSolid',{listed(items)})")

    def mapped(self, *items, origin=(0, 0, 0), to=(0, 0, 0), operator=None):
        """Add a representation map of these items, and a mapped item that uses it."""
        source = self.add(f"IFCREPRESENTATIONMAP({self.axes(origin)},{self.representation(*items)})")
        operator = operator or self.add(f"IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,{self.point(*to)},$,$)")
        return self.add(f"IFCMAPPEDITEM({source},{operator})")

    def product(self, ifc_class, *items, placement=None, name="$", label="'Body'", tail=None):
        """Add a product with these items as its shape. `tail` holds its attributes from the tag on."""
        shape = (
            self.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({self.representation(*items, label=label)}))") if items else "$"
        )
        tail = tail or ("$" if self.schema == "IFC2X3" else "$,$")
        return self.rooted(ifc_class, f"{name},$,$,{placement or self.placement()},{shape},{tail}")

    def opening(self, host, item, **options):
        """Add an opening in a host element."""
        opening = self.product("IFCOPENINGELEMENT", item, **options)
        self.rooted("IFCRELVOIDSELEMENT", f"$,$,{host},{opening}")
        return opening

    def aggregate(self, whole, *parts):
        """Make some elements the parts of a whole."""
        self.rooted("IFCRELAGGREGATES", f"$,$,{whole},{listed(parts)}")

    def material(self, name):
        """Add a material without properties."""
        return self.add(f"IFCMATERIAL('{name}'{'' if self.schema == 'IFC2X3' else ',$,$'})")

    def made_of(self, material, *objects):
        """Associate a material definition with some objects."""
        self.rooted("IFCRELASSOCIATESMATERIAL", f"$,$,{listed(objects)},{material}")

    def text(self):
        """Return the whole file."""
        body = "".join(f"#{number}={line};\n" for number, line in enumerate(self.lines, 1))
        return (
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"
            f"FILE_SCHEMA(('{self.schema}'));\nENDSEC;\nDATA;\n{body}ENDSEC;\nEND-ISO-10303-21;\n"
        )

    def read(self, notes=None):
        """Read the physical model of the file."""
        return read(self.text(), notes)


def read(data, notes=None):
    """Read the physical model of the file."""
    notes = Notes() if notes is None else notes
    return read_physical(open_ifc(data.encode() if isinstance(data, str) else data, "test.ifc", notes), notes)


def volume(element):
    """Return the volume of an element's bodies (m³)."""
    return sum(map(volume_of, element.bodies))


def extent(element):
    """Return the lowest and the highest corner of an element's bounding box (m)."""
    corners = corners_of(element.bodies)
    return np.array([corners.min(axis=0), corners.max(axis=0)])
