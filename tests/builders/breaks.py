"""Breaks sound models after their idealization, as a wrong rule would, to measure what the audit catches.

`python -m builders.breaks 1000 2000` prints the figures for that range of seeds.
"""

import math
import random
import sys
from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache

from builders.clutter import sound_building
from ifc2tall.analysis.audit import audit_solution
from ifc2tall.analysis.solve.stiffness_sets import StiffnessSets
from ifc2tall.analysis.steps.load import load
from ifc2tall.common.errors import Ifc2TallError
from ifc2tall.common.notes import Fate, Notes
from ifc2tall.idealize import idealize
from ifc2tall.idealize.audit import audit_building
from ifc2tall.job import Job
from ifc2tall.model.building import COLUMNS, DeadWeight, Material
from ifc2tall.model.source.physical import Layer, PhysicalModel, StoredMaterial

BUILDINGS = 40
LARGE_CHANGE = 0.1  # of a period
OTHER_MATERIALS = (
    Material("concrete", "concrete", 30e9, 0.2, 25e3),
    Material("steel", "steel", 200e9, 0.3, 77e3),
    Material("timber", "timber", 11e9, 0.3, 5e3),
    Material("masonry", "masonry", 4e9, 0.2, 18e3),
)
# A file says more or less about its materials: a bare name, a grade, or the values.
CONCRETES = (StoredMaterial("Concrete"), StoredMaterial("C30/37"), StoredMaterial("Mix 4", "", 32e9, 0.2, 25e3))


def audited(model, building, job=None):
    """Both audits of a building: the notes, the first three periods and the transfers."""
    job = job or Job()
    notes = Notes()
    audit_building(model, building, job, notes)
    loaded = load(building, job, Notes())
    factorized = StiffnessSets(loaded.context, loaded.weights, Notes()).factorized("service")
    transfers = audit_solution(factorized, loaded.self_weight, (), notes)
    return notes, [mode.period for mode in factorized.modes(3)], transfers


def without(building, members, *, fates=False):
    """The building less some bars and panels. With `fates`, their elements become load, as a wrong rule leaves them."""
    gone = set(map(id, members))
    weights, elements = list(building.dead_weights), building.elements
    if fates:
        guids = {guid for member in members for guid in member.guids}
        elements = tuple(replace(e, fate=Fate.LOAD, reason="a rule") if e.guid in guids else e for e in elements)
        for member in members:
            top = max((building.joints[joint] for joint in _joints_of(member)), key=lambda joint: joint.at[2])
            weight = member.volume * member.material.unit_weight
            weights.append(DeadWeight(top.at[:2], top.at[:2], top.at[2], weight, top.floor, member.guids))
    bars = [bar for bar in building.bars if id(bar) not in gone]
    panels = [panel for panel in building.panels if id(panel) not in gone]

    used = {joint for member in (*bars, *panels) for joint in _joints_of(member)}
    number = {joint: index for index, joint in enumerate(sorted(used))}

    def renumbered(panel):
        edges = {key: getattr(panel, key) for key in ("bottom", "top", "on_bottom", "on_top")}
        return replace(panel, **{key: tuple(number[j] for j in edge if j in used) for key, edge in edges.items()})

    return replace(
        building,
        joints=tuple(building.joints[joint] for joint in number),
        bars=tuple(replace(bar, start=number[bar.start], end=number[bar.end]) for bar in bars),
        panels=tuple(map(renumbered, panels)),
        supports=tuple(replace(s, joint=number[s.joint]) for s in building.supports if s.joint in used),
        dead_weights=tuple(weights),
        elements=elements,
        cores=(),
        frames=(),
        foundations=(),
    )


def _joints_of(member):
    return (member.start, member.end) if hasattr(member, "start") else (*member.bottom, *member.top)


def _members_of(building, guids):
    return [member for member in (*building.bars, *building.panels) if not guids.isdisjoint(member.guids)]


def _level(building, member):
    return round(max(building.joints[joint].at[2] for joint in _joints_of(member)), 2)


def take_out_supports(building, rng):
    """One support, or a few that are neighbours."""
    centre = building.joints[rng.choice(building.supports).joint].at
    nearest_first = sorted(building.supports, key=lambda s: math.dist(building.joints[s.joint].at, centre))
    return replace(building, supports=tuple(nearest_first[rng.choice([1, 1, 2, 4]) :]), foundations=())


def take_out_columns(building, rng):
    """One column of a storey, or a few, or one through all storeys."""
    columns = [bar for bar in building.bars if bar.role in COLUMNS]
    if not columns:
        return None
    first = rng.choice(columns)
    storey = [bar for bar in columns if _level(building, bar) == _level(building, first)]
    stack = [bar for bar in columns if building.joints[bar.end].at[:2] == building.joints[first.end].at[:2]]
    chosen = rng.choice([[first], stack, rng.sample(storey, min(3, len(storey)))])
    return without(building, _members_of(building, {bar.guids[0] for bar in chosen}), fates=rng.random() < 0.5)


def drop_walls(building, rng):
    """All the walls of a storey, or some of them."""
    if not building.panels:
        return None
    level = _level(building, rng.choice(building.panels))
    guids = sorted({panel.guids[0] for panel in building.panels if _level(building, panel) == level})
    chosen = rng.sample(guids, rng.choice([len(guids), rng.randint(1, len(guids))]))
    return without(building, _members_of(building, set(chosen)), fates=rng.random() < 0.5)


def change_material(building, rng):
    """Another kind of material, or another modulus: for all members of a material, or those of one role or storey."""
    first = rng.choice([member for member in (*building.bars, *building.panels) if member.role != "slab_strip"])
    old = first.material
    new = rng.choice([material for material in OTHER_MATERIALS if material.kind != old.kind])
    if rng.random() < 0.5:
        new = replace(old, modulus=old.modulus * 10 ** rng.uniform(-1, 1))
    key = rng.choice([lambda _: 0, lambda member: member.role, lambda member: _level(building, member)])

    def changed(members):
        return tuple(replace(m, material=new) if m.material == old and key(m) == key(first) else m for m in members)

    return replace(building, bars=changed(building.bars), panels=changed(building.panels))


def move_joint(building, rng):
    """By up to 3 m: a joint of a floor in plan, and any other in any direction."""
    number = rng.randrange(len(building.joints))
    joint = building.joints[number]
    direction = [rng.gauss(0, 1), rng.gauss(0, 1), rng.gauss(0, 1) if joint.floor is None else 0.0]
    scale = rng.uniform(0.1, 3.0) / math.hypot(*direction)
    moved = replace(joint, at=tuple(at + scale * step for at, step in zip(joint.at, direction, strict=True)))
    joints = (*building.joints[:number], moved, *building.joints[number + 1 :])
    return replace(building, joints=joints, cores=(), frames=())


BREAKS = (take_out_supports, take_out_columns, drop_walls, change_material, move_joint)


@lru_cache(maxsize=BUILDINGS)
def sound_model(seed):
    """The solids and the building of a sound model, with the notes and periods of its audit."""
    layers = (Layer(CONCRETES[seed % len(CONCRETES)]),)
    elements = sound_building(seed).site.elements
    elements = [replace(e, layers=layers) if e.layers[0].material.name == "Concrete" else e for e in elements]
    model = PhysicalModel("sound.ifc", (0.0, 0.0), tuple(elements))
    building = idealize(model, Job(), Notes())
    notes, periods, _ = audited(model, building)
    return model, building, notes, periods


@dataclass
class Outcome:
    """What came of one break that left a structure that can be solved."""

    seed: int
    kind: str
    change: float  # the greatest, of the first three periods
    is_caught: bool
    is_doubt: bool


def try_break(seed, buildings=BUILDINGS):
    """The outcome of a break, or None if it does not apply or if the analysis refuses the result."""
    rng = random.Random(f"break {seed}")
    model, building, _, periods = sound_model(rng.randrange(buildings))
    breaker = BREAKS[seed % len(BREAKS)]
    broken = breaker(building, rng)
    if broken is None:
        return None
    try:
        notes, broken_periods, _ = audited(model, broken)
    except (Ifc2TallError, ValueError):  # a mechanism, or a panel that is turned inside out
        return None
    change = max(abs(after / before - 1) for before, after in zip(periods, broken_periods, strict=True))
    return Outcome(seed, breaker.__name__, change, bool(notes.warnings), any(w.doubt for w in notes.warnings))


def large_breaks(seeds, buildings=BUILDINGS):
    """The outcomes of the breaks that move a period by over a tenth."""
    outcomes = (try_break(seed, buildings) for seed in seeds)
    return [outcome for outcome in outcomes if outcome and outcome.change > LARGE_CHANGE]


if __name__ == "__main__":
    large = large_breaks(range(*map(int, sys.argv[1:])))
    for kind, count in Counter(outcome.kind for outcome in large).items():
        of_kind = [outcome for outcome in large if outcome.kind == kind]
        caught, doubts = sum(o.is_caught for o in of_kind), sum(o.is_doubt for o in of_kind)
        print(f"{kind}: {count} move a period by over 10%, {caught} are caught, {doubts} with a doubt")
    print("Missed:", *(f"{o.seed} ({o.kind}, {o.change:.0%})" for o in large if not o.is_caught))
