"""A small building with one of everything and seeded results, and IFC files to write it into."""

import math

import ifcopenshell.guid
import numpy as np
import pytest
import shapely

from ifc2tall.common.notes import ElementFate, Fate, Notes, Notice
from ifc2tall.model.building import (
    RIGID,
    Bar,
    Building,
    Core,
    CoreSection,
    Floor,
    FramePanel,
    Joint,
    Material,
    Role,
    Section,
    Slab,
    Support,
    WallPanel,
)
from ifc2tall.model.building_arrays import building_arrays
from ifc2tall.model.load_arrays import LineLoads, LoadCaseArrays, PointLoads
from ifc2tall.model.results.analysis import Analysis, BuckledShape, Combination, Mode, Response, Storey
from ifc2tall.model.results.bar_results import BarTables
from ifc2tall.model.results.bracing import Advice, Bracing, CoreResponse, CoreStorey, Sway, SwayShare
from ifc2tall.read import open_ifc

COLUMN, BEAM, WALL, SLAB, PROJECT, BUILDING = (ifcopenshell.guid.compress(f"{n:032x}") for n in range(1, 7))
CONCRETE = Material("C30", "concrete", 30e9, 0.2, 24525.0, 30e6)
RECTANGLE = Section("20x60", 0.12, 3.6e-3, 4e-4, 1.2e-3, 0.1, 0.1, 0.2, 0.6, shapely.box(-0.1, -0.3, 0.1, 0.3))
HOLLOW = shapely.box(-0.1, -0.1, 0.1, 0.1) - shapely.box(-0.09, -0.09, 0.09, 0.09)
TUBE = Section("Tube", 0.0076, 4.6e-5, 4.6e-5, 6.9e-5, math.inf, math.inf, 0.2, 0.2, HOLLOW)
SHAPELESS = Section("", 0.05, 1e-3, 2e-3, 1e-4, 0.04, 0.04)


def _building():
    plan = [(0.0, 0.0), (4.0, 0.0), (4.0, 2.0), (8.0, 0.0)]
    joints = [Joint((x, y, z), 0 if z else None) for z in (0.0, 3.0) for x, y in plan]
    hinge = (math.inf, math.inf, math.inf, math.inf, 0.0, 2e6)
    beam = {"offsets": ((0.0, 0.0, -0.3),) * 2, "rigid_ends": (0.1, 0.0), "springs": (RIGID, hinge)}
    corners = ((4.0, 0.0), (4.0, 2.0))
    section = CoreSection(
        0.4, (4.0, 1.0), (3.5, 1.0), 0.5, (0.13, 0.01), 0.005, 14.175, corners, (-1, 1), ((0, 1, 0.2),)
    )
    return Building(
        name="one.ifc",
        origin=(500000.0, 7000000.0),
        floors=(Floor("Roof", 3.0, shapely.box(0, 0, 8, 2) - shapely.box(1, 0.5, 2, 1.5)),),
        joints=tuple(joints),
        bars=(
            Bar(Role.COLUMN, 0, 4, RECTANGLE, CONCRETE, (1.0, 0.0, 0.5), 0.36, (COLUMN,), "C1"),
            Bar(Role.BEAM, 4, 5, SHAPELESS, CONCRETE, (0.0, 0.0, 1.0), 0.2, (BEAM, "not in the file"), "B1", **beam),
            Bar(Role.INDIVIDUAL_COLUMN, 3, 7, TUBE, CONCRETE, (0.0, 1.0, 0.0), 0.02, (COLUMN,), "C2"),
        ),
        panels=(WallPanel(Role.CORE, (1, 2), (5, 6), 0.2, CONCRETE, 1.2, (WALL,), "W1"),),
        supports=(Support(0), Support(1), Support(2), Support(3, (math.inf, math.inf, 5e8, 0.0, 0.0, 0.0))),
        slabs=(Slab(shapely.box(0, 0, 8, 2), 3.0, 0.2, CONCRETE, 8e4, 0, (SLAB,)),),
        cores=(Core("Core 1", 0.0, 3.0, section, (0,)),),
        frames=(FramePanel("Frame 1", (0.0, 0.0), (4.0, 0.0), (0, 1)),),
        elements=(
            ElementFate(COLUMN, "IfcColumn", "C1", Fate.STRUCTURE),
            ElementFate(SLAB, "IfcSlab", "S1", Fate.LOAD, "a floor"),
        ),
    )


def _response(random, sway):
    forces = random.normal(0, 1e4, (3, 3, 6))
    return Response(
        floors=np.array([[sway, -0.0, 1e-5]]),
        joints=random.normal(0, 1e-3, (8, 6)),
        reactions=random.normal(0, 1e5, (4, 6)),
        bars=BarTables(forces, np.stack([forces.min(axis=1), forces.max(axis=1)], axis=1)),
        panel_forces=random.normal(0, 1e4, (1, 2, 6)),
        residual=1e-12,
        drifts=np.array([[sway, 0.0, 1e-5]]),
        worst_drifts=np.array([[1.1 * sway, 4e-5]]),
        shares=random.normal(0, 1e4, (1, 3, 5)),
        cores=(CoreResponse(random.normal(0, 1e5, (1, 2, 9)), random.normal(0, 1e6, (1, 2, 2))),),
    )


@pytest.fixture(scope="session")
def analysis():
    random = np.random.default_rng(1)
    unloaded = LineLoads(np.zeros(0, dtype=int), np.zeros((0, 2)), np.zeros((0, 2, 3)))
    down = np.array([[-3e3, -3e3], [0.0, -8e3]])[..., None] * [0, 0, 1]
    weights = LineLoads(np.array([0, 1]), np.array([[0.0, 1.0], [0.25, 0.75]]), down)
    on_joints = np.zeros((8, 6))
    on_joints[5, 2] = -2e4
    stated = {
        "at_points": PointLoads(np.array([1]), np.array([0.25]), np.array([[0.0, 0.0, -7e3, 2e3, 0.0, 0.0]])),
        "settlements": np.outer([0, 0, 0, 1], [0.0, 0.0, -0.01, 0.0, 0.0, 0.0]),
        "bar_heating": np.array([[20.0, 0.0, 50.0], [0.0, 10.0, 0.0], [0.0, 0.0, 0.0]]),
        "panel_heating": np.array([-15.0]),
    }
    shape = BuckledShape(np.array([[1.0, 0.0, 0.0]]), np.zeros((8, 6)))
    cases = (
        LoadCaseArrays("G", "permanent", np.zeros((1, 3)), on_joints, weights),
        LoadCaseArrays("X", "wind", np.array([[1e4, 0.0, 5e3]]), np.zeros((8, 6)), unloaded),
        LoadCaseArrays("Idle", "variable", np.zeros((1, 3)), np.zeros((8, 6)), unloaded),
        LoadCaseArrays("Stated", "variable", np.zeros((1, 3)), np.zeros((8, 6)), unloaded, **stated),
    )
    combinations = (
        Combination("G", {"G": 1.0}, _response(random, 0.01), _response(random, 0.001), math.inf, None),
        Combination(
            "G+X", {"G": 1.4, "X": 0.84}, _response(random, 0.0075), _response(random, -0.008), 12.5, 1.07, shape
        ),
    )
    modes = (Mode(1.25, np.array([[0.01, 0.0, 0.0]]), (1.0, 0.0, 0.0), np.zeros((8, 6))),)
    warnings = (Notice("afloat", "A column stands in mid-air.", (COLUMN,), doubt=True),)
    storeys = (Storey((4.0, 1.0), 1e5, None, 3.0, (3.0, 1.5)),)
    shares = SwayShare("Core 1", "core", 0.006, None, 1.2, (), (0,)), SwayShare("Beams", "beam", 0.002, 0.0, 0.2, (1,))
    return Analysis(
        *(building_arrays(_building()), storeys, cases, combinations, modes, ("A default.",), warnings),
        bracings=(
            Bracing("Frame 1", "frame", (0, 1)),
            Bracing("Core 1", "core", (), (0,)),
            Bracing("C", "columns", (2,)),
        ),
        core_storeys=((CoreStorey(0.0, 3.0, (0,), vlasov=True),),),
        advice=Advice(
            Sway("G+X", 0, (8.0, 0.0), (-1.0, 0.0)), 0.008, shares, np.array([0, 0.002, 0]), np.array([0.006])
        ),
    )


UNITS = {
    "m": ["IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)"],
    "mm": ["IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)", "IFCSIUNIT(*,.FORCEUNIT.,.KILO.,.NEWTON.)"],
    None: [],
}


def _host(schema, units):
    declared = "".join(f"#{number}={text};\n" for number, text in enumerate(units, 31))
    if units:
        declared += f"#30= IFCUNITASSIGNMENT(({','.join(f'#{31 + n}' for n in range(len(units)))}));\n"
    typed = "" if schema == "IFC2X3" else ",$"
    return f"""ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition [StructuralAnalysisView]'),'2;1');
FILE_NAME('one.ifc','2020-01-01T00:00:00',(''),(''),'','','');
FILE_SCHEMA(('{schema}'));
ENDSEC;
DATA;
/* a comment; with 'a quote and #999999=IFCWALL(); in it */
#1=IFCPERSON($,'Nobody',$,$,$,$,$,$);
#2=IFCORGANIZATION($,'None',$,$,$);
#3=IFCPERSONANDORGANIZATION(#1,#2,$);
#4=IFCAPPLICATION(#2,'1','Modeller','modeller');
#5=IFCOWNERHISTORY(#3,#4,$,.NOCHANGE.,$,$,$,0);
#6=IFCCARTESIANPOINT((0.,0.,0.));
#7=IFCAXIS2PLACEMENT3D(#6,$,$);
#8=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#7,$);
{declared}#9=IFCPROJECT('{PROJECT}',#5,'It''s; ENDSEC; #77777777777=',$,$,$,$,
  (#8),{"#30" if units else "$"});
#10=IFCBUILDING('{BUILDING}',#5,'Tower',$,$,$,$,$,.ELEMENT.,$,$,$);
#11=IFCRELAGGREGATES('{ifcopenshell.guid.compress("f" * 32)}',#5,$,$,#9,(#10));
#12=IFCCOLUMN('{COLUMN}',#5,'C1',$,$,$,$,${typed});
#13=IFCBEAM('{BEAM}',#5,'B1',$,$,$,$,${typed});
#14=IFCWALL('{WALL}',#5,'W1',$,$,$,$,${typed});
#15=IFCSLAB('{SLAB}',#5,'S1',$,$,$,$,$,.FLOOR.);
ENDSEC;
END-ISO-10303-21;
"""


@pytest.fixture(scope="session")
def host():
    """Makes the source of a file with the building's elements, in "m", in "mm" and kN, or with no units."""

    def make(schema="IFC4", units="m", text=None):
        return open_ifc((text or _host(schema, UNITS[units])).encode(), "one.ifc", Notes())

    return make


@pytest.fixture(params=["IFC2X3", "IFC4", "IFC4X3_ADD2"])
def schema(request):
    return request.param
