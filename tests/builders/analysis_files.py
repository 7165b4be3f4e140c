"""Small IFC analysis models for the tests, given in SI and written in any schema, units and placement."""

import math

import ifcopenshell
import ifcopenshell.guid
import numpy as np

from ifc2tall.pipeline import run_analysis
from ifc2tall.read.job.job_file import read_job
from ifc2tall.timing import Stages

FIXED = (True,) * 6
PINNED = (True, True, True, False, False, True)
HINGE = (True, True, True, True, False, False)
E = 30e9
BENDING = {"model": {"shear_deformation": False}, "analysis": {"p_delta": False}}


class Model:
    """An IFC file with one analysis model, to which members, supports and loads are added in SI units.

    `length` and `force` are the sizes of the file's units, and `origin` and `turn` (rad) place the model. Without
    `labelled`, its representations lack the standard labels, as in some exports.
    """

    def __init__(self, schema="IFC4", length=1.0, force=1.0, origin=(0, 0, 0), turn=0.0, labelled=True):
        self.file = ifcopenshell.file(schema=schema)
        self.old = schema == "IFC2X3"
        self.length, self.force, self.labelled = length, force, labelled
        self.items, self.nodes, self._count, self._profiles = [], {}, 0, {}
        new = self.file.create_entity
        metre = new("IfcSIUnit", None, "LENGTHUNIT", None, "METRE")
        kilogram = new("IfcSIUnit", None, "MASSUNIT", "KILO", "GRAM")
        density = [new("IfcDerivedUnitElement", kilogram, 1), new("IfcDerivedUnitElement", metre, -3)]
        units = [
            new("IfcSIUnit", None, "LENGTHUNIT", {1.0: None, 1e-3: "MILLI"}[length], "METRE"),
            new("IfcSIUnit", None, "FORCEUNIT", {1.0: None, 1e3: "KILO"}[force], "NEWTON"),
            new("IfcSIUnit", None, "PRESSUREUNIT", "MEGA", "PASCAL"),
            kilogram,
            new("IfcDerivedUnit", density, "MASSDENSITYUNIT"),
        ]
        self.context = new("IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, self.axes())
        assignment = new("IfcUnitAssignment", units)
        self.root("IfcProject", Name="Test", RepresentationContexts=[self.context], UnitsInContext=assignment)
        self.placement = new("IfcLocalPlacement", None, self.axes(origin, x=(math.cos(turn), math.sin(turn), 0)))
        shared = {} if self.old else {"SharedPlacement": self.placement}
        self.model = self.root("IfcStructuralAnalysisModel", Name="Model", PredefinedType="LOADING_3D", **shared)
        self.material = self._concrete()

    def root(self, ifc_class, **attributes):
        """Create an entity with the next GlobalId."""
        self._count += 1
        return self.file.create_entity(
            ifc_class, GlobalId=ifcopenshell.guid.compress(f"{self._count:032x}"), **attributes
        )

    def point(self, at):
        """Create an IfcCartesianPoint from coordinates in metres."""
        return self.file.createIfcCartesianPoint([float(value) / self.length for value in at])

    def vertex(self, at):
        """Create an IfcVertexPoint."""
        return self.file.createIfcVertexPoint(self.point(at))

    def direction(self, vector):
        """Create an IfcDirection."""
        return self.file.createIfcDirection([float(value) for value in vector])

    def axes(self, at=(0, 0, 0), z=(0, 0, 1), x=(1, 0, 0)):
        """Create an IfcAxis2Placement3D."""
        return self.file.createIfcAxis2Placement3D(self.point(at), self.direction(z), self.direction(x))

    def placed(self, kind, item):
        """Return the placement and representation attributes of a product with one topological item."""
        labels = ("Reference", kind) if self.labelled else (None, "Undefined")
        shape = self.file.createIfcTopologyRepresentation(self.context, *labels, [item])
        holder = "IfcProductDefinitionShape" if self.labelled else "IfcProductRepresentation"
        return {
            "ObjectPlacement": self.placement,
            "Representation": self.file.create_entity(holder, None, None, [shape]),
        }

    def edge(self, start, end):
        """Create a straight IfcEdge."""
        return self.file.createIfcEdge(self.vertex(start), self.vertex(end))

    def face(self, *loops):
        """Create a plane IfcFaceSurface from its outline and its openings."""
        new, bounds = self.file.create_entity, []
        for loop in loops:
            sides = zip(loop, [*loop[1:], loop[0]], strict=True)
            edges = [new("IfcOrientedEdge", EdgeElement=self.edge(*side), Orientation=True) for side in sides]
            bounds.append(new("IfcFaceBound", new("IfcEdgeLoop", edges), True))
        a, b, c = np.array(loops[0][:3], dtype=float)
        return new("IfcFaceSurface", bounds, new("IfcPlane", self.axes(a, np.cross(b - a, c - b), b - a)), True)

    def _concrete(self):
        """Create the material of all members."""
        new = self.file.create_entity
        material = new("IfcMaterial", "Concrete")
        if self.old:
            new("IfcMechanicalMaterialProperties", material, YoungModulus=E / 1e6, PoissonRatio=0.2)
            new("IfcGeneralMaterialProperties", material, MassDensity=2500.0)
            return material
        values = {"YoungModulus": E / 1e6, "PoissonRatio": 0.2, "MassDensity": 2500.0}
        singles = [new("IfcPropertySingleValue", name, None, new("IfcReal", value)) for name, value in values.items()]
        new("IfcMaterialProperties", "Properties", None, singles, material)
        return material

    def condition(self, values, ifc_class="IfcBoundaryNodeCondition", per=0):
        """Create a boundary condition. Each value is True, False or a stiffness for each length to the power `per`."""
        written = []
        for n, value in enumerate(values):
            size = value / self.force * self.length ** (per + (1 if n < 3 else -1))
            if isinstance(value, bool):
                written.append(-float(value) if self.old else self.file.createIfcBoolean(value))
            else:
                written.append(size if self.old else self.file.createIfcLinearStiffnessMeasure(size))
        return self.file.create_entity(ifc_class, None, *written)

    def node(self, at, support=None, **more):
        """Return the node at a point, creating it if it is new, and give it any support."""
        if tuple(at) not in self.nodes:
            self.nodes[tuple(at)] = self.root(
                "IfcStructuralPointConnection", **self.placed("Vertex", self.vertex(at)), **more
            )
            self.items.append(self.nodes[tuple(at)])
        if support:
            self.nodes[tuple(at)].AppliedCondition = self.condition(support)
        return self.nodes[tuple(at)]

    def line_support(self, start, end, values=FIXED):
        """Add a supported IfcStructuralCurveConnection."""
        condition = self.condition(values, "IfcBoundaryEdgeCondition", per=1)
        placed = self.placed("Edge", self.edge(start, end))
        self.items.append(self.root("IfcStructuralCurveConnection", AppliedCondition=condition, **placed))

    def join(self, member, at, release=None, eccentricity=None, **more):
        """Connect a member to the node at a point."""
        ifc_class = "IfcRelConnectsWithEccentricity" if eccentricity else "IfcRelConnectsStructuralMember"
        more |= {"ConnectionConstraint": eccentricity} if eccentricity else {}
        ends = {"RelatingStructuralMember": member, "RelatedStructuralConnection": self.node(at)}
        return self.root(ifc_class, AppliedCondition=release and self.condition(release), **ends, **more)

    def rectangle(self, sides):
        """Return the shared profile of a (width, depth)."""
        if sides not in self._profiles:
            sizes = [side / self.length for side in sides]
            self._profiles[sides] = self.file.createIfcRectangleProfileDef("AREA", None, None, *sizes)
        return self._profiles[sides]

    def profile_set(self, profile):
        """Create a material profile set from a profile, or from the sides of a rectangle."""
        profile = self.rectangle(profile) if isinstance(profile, tuple) else profile
        return self.file.createIfcMaterialProfileSet(
            None, None, [self.file.createIfcMaterialProfile(None, None, self.material, profile)]
        )

    def bar(self, start, end, sides=(0.4, 0.4), axis=None, releases=(None, None), joined=(True, True), **more):
        """Add a curve member. `edge` replaces its straight edge, and `to` is the profile at the end of a taper."""
        axis = self.direction(axis or ((1, 0, 0) if start[:2] == end[:2] else (0, 0, 1)))
        edge = more.pop("edge", None) or self.edge(start, end)
        cardinal = more.pop("cardinal", 10)
        tapers = more.pop("to", None)
        more = {"PredefinedType": "RIGID_JOINED_MEMBER", **({} if self.old else {"Axis": axis}), **more}
        member = self.root("IfcStructuralCurveMember", **self.placed("Edge", edge), **more)
        self.items.append(member)
        made_of = self.material
        if sides and self.old:
            properties = self.file.createIfcGeneralProfileProperties(None, self.rectangle(sides))
            turned = {"RelatingProfileProperties": properties, "ProfileOrientation": axis}
            self.root("IfcRelAssociatesProfileProperties", RelatedObjects=[member], **turned)
        elif tapers:
            sets = self.profile_set(sides), cardinal, None, self.profile_set(tapers)
            made_of = self.file.createIfcMaterialProfileSetUsageTapering(*sets)
        elif sides:
            made_of = self.file.createIfcMaterialProfileSetUsage(self.profile_set(sides), cardinal)
        self.root("IfcRelAssociatesMaterial", RelatedObjects=[member], RelatingMaterial=made_of)
        for at, release, wanted in zip((start, end), releases, joined, strict=True):
            if wanted:
                self.join(member, at, release)
        return member

    def column(self, at=(0, 0), height=4, sides=(0.4, 0.4), **more):
        """Add a column with a fixed base at z = 0."""
        self.node((*at, 0), FIXED)
        return self.bar((*at, 0), (*at, height), sides, **more)

    def surface(self, *loops, thickness=0.2, **more):
        """Add a surface member from its outline and its openings."""
        placed = self.placed("Face", self.face(*loops))
        size = thickness and thickness / self.length
        member = self.root("IfcStructuralSurfaceMember", PredefinedType="SHELL", Thickness=size, **placed, **more)
        self.items.append(member)
        self.root("IfcRelAssociatesMaterial", RelatedObjects=[member], RelatingMaterial=self.material)
        return member

    def wall(self, start, end, bottom, top, *holes, **more):
        """Add an upright rectangle between two points in plan and two elevations."""
        return self.surface([(*start, bottom), (*end, bottom), (*end, top), (*start, top)], *holes, **more)

    def slab(self, low, high, z, **more):
        """Add a level rectangle between two opposite corners in plan."""
        return self.surface([(*low, z), (high[0], low[1], z), (*high, z), (low[0], high[1], z)], **more)

    def load(self, kind, values):
        """Create a SingleForce, LinearForce or PlanarForce from components in SI."""
        power = {"SingleForce": 0, "LinearForce": 1, "PlanarForce": 2}[kind]
        sizes = [value / self.force * self.length ** (power - (n > 2)) for n, value in enumerate(values)]
        return self.file.create_entity(f"IfcStructuralLoad{kind}", None, *sizes)

    def action(self, item, ifc_class, load, local=False, **more):
        """Create an action with a load, and apply it to an item."""
        action = self.root(
            ifc_class, AppliedLoad=load, GlobalOrLocal="LOCAL_COORDS" if local else "GLOBAL_COORDS", **more
        )
        self.root("IfcRelConnectsStructuralActivity", RelatingElement=item, RelatedStructuralActivity=action)
        return action

    def push(self, item, force, at=None, **more):
        """Apply a point load to a member, or to the node at a point."""
        item = self.node(item) if isinstance(item, tuple) else item
        placed = self.placed("Vertex", self.vertex(at)) if at else {}
        return self.action(item, "IfcStructuralPointAction", self.load("SingleForce", force), **placed, **more)

    def spread(self, item, force, **more):
        """Apply a uniform line load."""
        return self.action(item, "IfcStructuralLinearAction", self.load("LinearForce", force), **more)

    def press(self, item, pressure, **more):
        """Apply a uniform pressure."""
        return self.action(item, "IfcStructuralPlanarAction", self.load("PlanarForce", pressure), **more)

    def group(self, name, kind, contents, source="NOTDEFINED", **more):
        """Create a load group. `contents` are entities, or pairs of a factor and an entity."""
        ifc_class = "IfcStructuralLoadCase" if kind == "LOAD_CASE" and not self.old else "IfcStructuralLoadGroup"
        group = self.root(
            ifc_class, Name=name, PredefinedType=kind, ActionType="NOTDEFINED", ActionSource=source, **more
        )
        for one in contents:
            if isinstance(one, tuple):
                self.root("IfcRelAssignsToGroupByFactor", RelatedObjects=[one[1]], RelatingGroup=group, Factor=one[0])
            else:
                self.root("IfcRelAssignsToGroup", RelatedObjects=[one], RelatingGroup=group)
        return group

    def case(self, *actions, name="A", weight=None, **more):
        """Create a load case, with optional factors on the self-weight along x, y and z."""
        more |= {"SelfWeightCoefficients": [float(value) for value in weight]} if weight else {}
        return self.group(name, "LOAD_CASE", actions, **more)

    def finished(self):
        """Put the new items in the analysis model, and return the file."""
        if self.items:
            self.root("IfcRelAssignsToGroup", RelatedObjects=self.items, RelatingGroup=self.model)
        self.items = []
        return self.file

    def run(self, job=BENDING):
        """Analyse the model with a job."""
        return Outcome(self.finished(), job)


class Outcome:
    """The first-order response to a combination: the first, unless one is named."""

    def __init__(self, file, job):
        self.analysis = run_analysis(file, None, read_job(job), Stages()).analysis
        self.building = self.analysis.building
        self.codes = {warning.code for warning in self.analysis.warnings}
        self.doubts = {warning.code for warning in self.analysis.warnings if warning.doubt}
        self.points = np.array([joint.at for joint in self.building.joints]) + np.append(self.building.origin, 0)

    def response(self, name=None):
        """Return the first-order response to a combination."""
        return next(one.first_order for one in self.analysis.combinations if name in (None, one.name))

    def moved(self, at, name=None):
        """Return the six displacements of the joint at a point."""
        gaps = np.linalg.norm(self.points - at, axis=1)
        assert gaps.min() < 1e-4
        return self.response(name).joints[gaps.argmin()]

    def reaction(self, at, name=None):
        """Return the six reactions of the supports at a point."""
        places = self.points[[support.joint for support in self.building.supports]]
        return self.response(name).reactions[np.linalg.norm(places - at, axis=1) < 1e-4].sum(axis=0)

    def resultant(self, name=None):
        """Return the resultant of the loads about the world's origin, from the reactions."""
        positions = self.points[[support.joint for support in self.building.supports]]
        reactions = self.response(name).reactions
        forces = reactions[:, :3]
        moments = reactions[:, 3:] + np.cross(positions, forces)
        return -np.append(forces.sum(axis=0), moments.sum(axis=0))
