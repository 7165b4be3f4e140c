"""Sound buildings at random, and the clutter of real exports to add to them.

A building and its cluttered twin are one structure. They must get the same supports and nearly the same periods, and
differ in weight by no more than the clutter weighs.
"""

import math
import random
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import shapely

from builders.site_kit import Site, box, upright
from ifc2tall.common.errors import Ifc2TallError
from ifc2tall.common.notes import Notes
from ifc2tall.job import Job
from ifc2tall.model.source.physical import Layer, PhysicalModel, StoredMaterial
from ifc2tall.pipeline import analyse_physical

SYSTEMS = ("frame", "flat slab", "masonry", "concrete walls", "infilled frame")
CONCRETE = 25e3  # N/m³: no clutter is heavier
PERIOD_TOLERANCE = 0.05
WEIGHT_TOLERANCE = 0.01
SUPPORT_TOLERANCE_M = 0.15


@dataclass
class Sample:
    """A model with what the generator knows of it."""

    system: str
    xs: list
    ys: list
    levels: list  # the ground floor, then each floor above
    site: Site = field(default_factory=Site)
    columns: dict = field(default_factory=dict)  # by place in plan: the size, and the foot's level
    walls: list = field(default_factory=list)  # (GUID, start, end, bottom, top, thickness) of those that bear
    clutter: list = field(default_factory=list)  # the kinds that were added
    clutter_weight: float = 0.0  # at most, in N

    def edit(self, guid, **changes):
        index = next(n for n, element in enumerate(self.site.elements) if element.guid == guid)
        self.site.elements[index] = replace(self.site.elements[index], **changes)

    def elements(self, *families):
        return [element for element in self.site.elements if element.family in families]

    def add(self, family, body, material, unit_weight=CONCRETE, **labels):
        """Add a piece of clutter that may weigh on the building."""
        self.clutter_weight += unit_weight * body.profile.area * math.hypot(*body.sweep)
        return self.site.add(family, body, material, **labels)

    def perimeter(self):
        """The sides of the plan, anticlockwise, each with its outward normal."""
        x0, x1, y0, y1 = self.xs[0], self.xs[-1], self.ys[0], self.ys[-1]
        corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)]
        normals = [(0, -1), (1, 0), (0, 1), (-1, 0)]
        return [(np.array(a), np.array(b), np.array(n)) for (a, b), n in zip(pairwise(corners), normals, strict=True)]


def band(start, end, width):
    return shapely.LineString([start, end]).buffer(width / 2, cap_style="flat")


def square(x, y, size):
    return shapely.box(x - size / 2, y - size / 2, x + size / 2, y + size / 2)


def sound_building(seed):
    """Return a plainly written building of 2 to 5 storeys. Some have their columns founded at several depths."""
    rng = random.Random(f"building {seed}")
    system = rng.choice(SYSTEMS)
    spans = (3.6, 4.2, 4.8) if system in ("masonry", "concrete walls") else (4.8, 5.5, 6.0, 7.2)
    xs = np.cumsum([0] + [rng.choice(spans) for _ in range(rng.randint(2, 4))]).tolist()
    ys = np.cumsum([0] + [rng.choice(spans) for _ in range(rng.randint(2, 3))]).tolist()
    ground = rng.choice([0.0, 0.0, 0.0, -0.15, 12.4])
    height = rng.choice([2.8, 3.0, 3.3, 3.6])
    sample = Sample(system, xs, ys, [ground + height * n for n in range(rng.randint(2, 5) + 1)])
    if system in ("masonry", "concrete walls"):
        _add_wall_storeys(sample, rng)
    else:
        _add_frame_storeys(sample, rng)
    return sample


def _add_frame_storeys(sample, rng):
    site, xs, ys = sample.site, sample.xs, sample.ys
    size = rng.choice([0.35, 0.4, 0.5])
    depths = rng.choice([[0.0], [0.0], [0.6], [0.3, 0.6, 1.2]])
    for x in xs:
        for y in ys:
            sample.columns[x, y] = size, sample.levels[0] - rng.choice(depths)
    for bottom, top in pairwise(sample.levels):
        for (x, y), (_, foot) in sample.columns.items():
            site.column(x, y, foot if bottom == sample.levels[0] else bottom, top, size)
        site.slab((xs[0] - size / 2, ys[0] - size / 2, xs[-1] + size / 2, ys[-1] + size / 2), top, 0.2)
        if sample.system == "flat slab":
            x, y = xs[1] + 1.0, ys[0] + 1.0
            for start, end in pairwise([(x + 2.5, y), (x, y), (x, y + 2.8), (x + 2.5, y + 2.8)]):
                sample.walls.append((site.wall(start, end, bottom, top), start, end, bottom, top, 0.2))
            continue
        bays = [((a + size / 2, y), (b - size / 2, y)) for y in ys for a, b in pairwise(xs)]
        bays += [((x, a + size / 2), (x, b - size / 2)) for x in xs for a, b in pairwise(ys)]
        for start, end in bays:
            site.beam(start, end, top)
            if sample.system == "infilled frame" and start[1] == end[1] == ys[0]:
                site.wall(start, end, bottom, top - 0.5, 0.15, material="Brick masonry", load_bearing=False)


def _add_wall_storeys(sample, rng):
    site, xs, ys = sample.site, sample.xs, sample.ys
    material, thickness = ("Brick masonry", 0.24) if sample.system == "masonry" else ("Concrete", 0.18)
    has_windows = rng.random() < 0.7
    lines = [((xs[0], y), (xs[-1], y)) for y in (ys[0], ys[-1])] + [((x, ys[0]), (x, ys[-1])) for x in xs]
    for bottom, top in pairwise(sample.levels):
        for start, end in lines:
            windows = [((a + b) / 2 - 0.6, (a + b) / 2 + 0.6, bottom + 0.9, bottom + 2.1) for a, b in pairwise(xs)]
            openings = windows if has_windows and start[1] == end[1] else ()
            guid = site.wall(start, end, bottom, top - 0.2, thickness, openings, material=material)
            sample.walls.append((guid, start, end, bottom, top - 0.2, thickness))
        edge = thickness / 2
        site.slab((xs[0] - edge, ys[0] - edge, xs[-1] + edge, ys[-1] + edge), top, 0.2)


def add_casings(sample, rng):
    """Linings round the columns: hollow or solid, by storey or through all, named as what they are or not at all."""
    material = rng.choice(["Gypsum board", "Plaster", None, "<Unnamed>", "Default"])
    flag = rng.choice([False, None])
    is_hollow = rng.random() < 0.6
    storeys = [(sample.levels[0], sample.levels[-1] - 0.5)]
    if rng.random() < 0.5:
        storeys = [(bottom, top - 0.5) for bottom, top in pairwise(sample.levels)]
    lining = rng.choice([0.0125, 0.015, 0.025])
    for (x, y), (size, _) in sample.columns.items():
        shell = square(x, y, size + 2 * lining) - square(x, y, size)
        for bottom, top in storeys:
            outline = shell if is_hollow else square(x, y, size + 2 * lining)
            sample.site.add("column", upright(outline, bottom, top), material, load_bearing=flag)
            sample.clutter_weight += CONCRETE * shell.area * (top - bottom)


def add_pergola(sample, rng):
    """Four posts with beams and slats, on the ground and clear of the building."""
    start, end, outwards = rng.choice(sample.perimeter())
    along = (end - start) / np.linalg.norm(end - start)
    material, size = rng.choice([("Timber", 0.14), ("Concrete", 0.25), (None, 0.2)])
    corner = start + rng.uniform(0.5, 2.0) * along + rng.choice([1.0, 1.5, 2.5]) * outwards
    bottom = sample.levels[0]
    top = rng.choice([bottom + 2.4, sample.levels[1]])
    for row in (corner, corner + 3.0 * outwards):
        for post in (row, row + 4.0 * along):
            sample.site.column(*post, bottom, top - 0.2, size, material=material)
        sample.site.beam(row, row + 4.0 * along, top, size, 0.2, material=material)
    for distance in np.linspace(0.0, 4.0, 5):
        first = corner + distance * along
        sample.site.beam(first, first + 3.0 * outwards, top + 0.12, 0.06, 0.12, material=material)


def add_garden_walls(sample, rng):
    """A low wall that starts at the building or clear of it and turns a corner, with a path beside it."""
    start, end, outwards = rng.choice(sample.perimeter())
    along = (end - start) / np.linalg.norm(end - start)
    ground = sample.levels[0]
    bottom = ground - rng.choice([0.0, 0.15, 0.6])
    top = ground + rng.choice([0.6, 1.2, 1.8, 2.0])
    material = rng.choice(["Brick masonry", "Concrete", None])
    first = start + 1.5 * along + rng.choice([0.25, 1.0, 3.0]) * outwards
    second = first + rng.uniform(4.0, 10.0) * outwards
    for a, b in ((first, second), (second, second + 6.0 * along)):
        sample.site.wall(a, b, bottom, top, rng.choice([0.2, 0.3]), material=material)
    if rng.random() < 0.6:
        path = band(first + along, second + along, 1.2)
        sample.site.add("slab", upright(path, ground - 0.12, ground), "Concrete")


def add_plinths(sample, rng):
    """A ring of low precast panels at grade, just outside the structure, as beams or as walls."""
    family = rng.choice(["beam", "wall"])
    top = sample.levels[0] + rng.choice([0.4, 0.8])
    clearance = max((size / 2 for size, _ in sample.columns.values()), default=0.12)
    for start, end, outwards in sample.perimeter():
        shift = (clearance + 0.06) * outwards
        middle = top - 0.45
        body = box((*(start + shift), middle), (*(end + shift), middle), 0.12, 0.9)
        sample.add(family, body, "Concrete")


def add_foundations(sample, rng):
    """Pads and strips of several depths and classes, perhaps on piles and under a slab on grade."""
    family, labels = rng.choice(
        [("foundation", {}), ("slab", {"predefined_type": "BASESLAB"}), ("slab", {}), ("proxy", {})]
    )
    pile_family = rng.choice([None, None, "column", "foundation"])
    for (x, y), (_, foot) in sample.columns.items():
        bottom = foot - rng.choice([0.4, 0.6, 1.0])
        sample.site.add(family, upright(square(x, y, 1.8), bottom, foot), "Concrete", **labels)
        for dx in (-0.5, 0.5) if pile_family else ():
            sample.site.add(pile_family, upright(square(x + dx, y, 0.3), bottom - 9.0, bottom), "Concrete")
    ground = sample.levels[0]
    for _, start, end, bottom, _, _ in sample.walls:
        if bottom == ground:
            strip = upright(band(start, end, 0.7), ground - rng.choice([0.3, 0.5, 0.8]), ground)
            sample.site.add(family, strip, "Concrete", **labels)
    if rng.random() < 0.6:
        sample.site.slab((sample.xs[0], sample.ys[0], sample.xs[-1], sample.ys[-1]), ground, 0.15)


def add_layers(sample, rng):
    """Insulation on one side of the bearing walls and plaster on the other, in the same elements."""
    wool = rng.choice(["Mineral wool", "Mineralull", "Dämmung", "Isolatie", "EPS", "Lã de rocha"])
    plaster = rng.choice(["Plaster", "Gips", "Putz", "Reboco"])
    insulation = rng.choice([0.06, 0.1, 0.16])
    for guid, start, end, bottom, top, thickness in sample.walls:
        core = next(element for element in sample.site.elements if element.guid == guid).layers[0].material
        layers = (Layer(StoredMaterial(wool), insulation), Layer(core, thickness), Layer(StoredMaterial(plaster), 0.01))
        axis = shapely.LineString([start, end]).offset_curve((insulation - 0.01) / 2)
        outline = axis.buffer((thickness + insulation + 0.01) / 2, cap_style="flat")
        openings = next(element for element in sample.site.elements if element.guid == guid).openings
        deeper = tuple(replace(cut, profile=_widened(cut.profile)) for cut in openings)
        sample.edit(guid, bodies=(upright(outline, bottom, top),), layers=layers, openings=deeper)
        sample.clutter_weight += axis.length * (top - bottom) * (2e3 * insulation + CONCRETE * 0.01)


def _widened(opening):
    """The windows are in walls along x, and must go through the added layers."""
    left, front, right, back = opening.bounds
    return shapely.box(left, front - 0.3, right, back + 0.3)


def add_trim(sample, rng):
    """Fins on the facade and damp-proof strips under the floors, as beams and proxies."""
    start, end, outwards = rng.choice(sample.perimeter())
    for share in (0.2, 0.45, 0.8):
        x, y = start + share * (end - start) + 0.45 * outwards
        fin = upright(band((x, y) - 0.2 * outwards, (x, y) + 0.2 * outwards, 0.06), sample.levels[1], sample.levels[-1])
        sample.add("proxy", fin, rng.choice([None, "Aluminium"]))
    level = sample.levels[1] - 0.2
    sample.add("beam", box((*start, level), (*end, level), 0.25, 0.001), None)


def change_classes(sample, rng):
    """Some members under another IFC class."""
    others = {"column": ["beam", "member", "proxy"], "beam": ["member", "column", "proxy"], "wall": ["proxy"]}
    classes = {"beam": "IfcBeam", "member": "IfcMember", "column": "IfcColumn", "proxy": "IfcBuildingElementProxy"}
    share = rng.choice([0.05, 0.2, 0.5])
    for element in sample.elements(*others):
        is_concrete = [layer.material.name for layer in element.layers] == ["Concrete"]
        if is_concrete and rng.random() < share:
            family = rng.choice(others[element.family])
            sample.edit(element.guid, family=family, ifc_class=classes[family])


def change_flags(sample, rng):
    """LoadBearing as exporters leave it: false throughout, true throughout, or true with a few slips."""
    share_true = rng.choice([0.0, 0.95, 1.0])
    for element in sample.elements("column", "beam", "wall", "slab"):
        sample.edit(element.guid, load_bearing=rng.random() < share_true)


def rename_materials(sample, rng):
    """The concrete of one class of elements under a foreign name, a code, a placeholder or no name."""
    name = rng.choice(["Betong", "Hormigón armado", "Żelbet", "混凝土", "MAT-017", "Default", "<Unnamed>", None])
    for element in sample.elements(rng.choice(["column", "beam", "slab", "wall"])):
        if [layer.material.name for layer in element.layers] == ["Concrete"]:
            sample.edit(element.guid, layers=(Layer(StoredMaterial(name)),) if name else ())


# Those that change the building's own elements come first, so that they leave the clutter as it is.
CLUTTER = (
    rename_materials,
    change_classes,
    add_layers,
    change_flags,
    add_casings,
    add_pergola,
    add_garden_walls,
    add_plinths,
    add_foundations,
    add_trim,
)


def cluttered_building(seed, only=None):
    """Return the sound building of this seed with about four kinds of clutter, or with those named in `only`."""
    sample = sound_building(seed)
    for add in CLUTTER:
        rng = random.Random(f"{add.__name__} {seed}")
        is_drawn = rng.random() < 0.4
        if add.__name__ in only if only is not None else is_drawn:
            add(sample, rng)
            sample.clutter.append(add.__name__)
    return sample


def physical_model(sample):
    return PhysicalModel("site.ifc", (0.0, 0.0), tuple(sample.site.elements))


def analysed(sample):
    """Return the analysis under self-weight alone, with the guesses weighed and the audit made."""
    job = Job.model_validate({"cases": {"G": {"self_weight": True}}, "analysis": {"p_delta": False}})
    return analyse_physical(physical_model(sample), job, Notes())


def doubts(analysis):
    return [warning.code for warning in analysis.warnings if warning.doubt]


def differences(analysis, twin, clutter_weight):
    """Return in words how an analysis differs from that of its clean twin."""
    faults = []
    supports, wanted = (each.arrays.points[each.arrays.supports] for each in (analysis, twin))
    distances = np.linalg.norm(supports[:, None] - wanted[None], axis=2)
    extra = int((distances.min(axis=1) > SUPPORT_TOLERANCE_M).sum())
    missing = int((distances.min(axis=0) > SUPPORT_TOLERANCE_M).sum())
    if extra or missing:
        faults.append(f"{extra} supports too many and {missing} missing")
    periods, wanted = ([mode.period for mode in each.modes] for each in (analysis, twin))
    if len(periods) != len(wanted) or not np.allclose(periods, wanted, rtol=PERIOD_TOLERANCE, atol=0):
        faults.append(f"periods {np.round(periods, 3)} for {np.round(wanted, 3)}")
    weight, wanted = (each.combinations[0].first_order.reactions[:, 2].sum() for each in (analysis, twin))
    if not (1 - WEIGHT_TOLERANCE) * wanted <= weight <= (1 + WEIGHT_TOLERANCE) * wanted + clutter_weight:
        faults.append(f"{weight / 1e3:.0f} kN for {wanted / 1e3:.0f} kN and {clutter_weight / 1e3:.0f} kN of clutter")
    return faults


def try_seed(seed, only=None):
    """Return how one cluttered building differs from its twin, and its doubts. A refusal counts as both."""
    twin = analysed(sound_building(seed))
    sample = cluttered_building(seed, only)
    try:
        analysis = analysed(sample)
    except Ifc2TallError as error:
        return [f"refused: {error}"], ["refused"]
    return differences(analysis, twin, sample.clutter_weight), doubts(analysis)
