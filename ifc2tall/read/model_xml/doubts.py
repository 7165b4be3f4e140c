"""What a model may state, but more often states by a slip."""

import math
from collections import Counter, defaultdict

import numpy as np
import shapely

from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names, pluralize
from ifc2tall.model.building import Bar, Role
from ifc2tall.model.load_cases import ModelLoadCase, ModelLoads
from ifc2tall.read.model_xml.draft import TOUCH, Draft

_OFF_FLOOR = 2.0  # m: a joint further from its floor's level is taken for a slip
_OUT_OF_PLUMB = 0.5  # m: more than a wall's centre line steps where its thickness changes
_MOSTLY, _HARDLY = 0.75, 0.25  # of the area within a floor's joints, that its slabs reach over


def raise_doubts(draft: Draft, notes: Notes) -> None:
    _hanging_columns(draft, notes)
    _floor_ties(draft, notes)
    _supports_on_floors(draft, notes)
    _empty_storeys(draft, notes)
    _small_slabs(draft, notes)
    _coincident_bars(draft, notes)
    _leaning_panels(draft, notes)


def _floor_ties(draft: Draft, notes: Notes) -> None:
    """Which <joint>s sway with a floor is the file's to say, and a slip there is easily overlooked."""
    gaps = [abs(draft.places[joint][2] - draft.floors[floor].level) for joint, floor in draft.floor_of.items()]
    if off := [gap for gap in gaps if gap > 1e-4]:
        notes.assume(
            f"Rigid floors also hold {pluralize(len(off), 'joint')} off their level, by up to {1000 * max(off):.0f} mm."
        )
    if max(gaps, default=0.0) > _OFF_FLOOR:
        joint = list(draft.floor_of)[int(np.argmax(gaps))]
        name = next((name for name, number in draft.joint_ids.items() if number == joint), "")
        message = (
            f'Joint {name} lies {max(gaps):.1f} m from the level of floor "{draft.floor_of[joint]}", which holds it.'
        )
        notes.warn("joint-off-floor", f"{message} Check its z and its floor.", doubt=True)
    levels = np.array([floor.level for floor in draft.floors.values()])
    free = (
        (name, joint)
        for name, joint in draft.joint_ids.items()
        if joint is not None and joint not in draft.floor_of and joint not in draft.supports
    )
    if names := [name for name, joint in free if (np.abs(levels - draft.places[joint][2]) < 0.05).any()]:
        notes.assume(
            f'No rigid floor holds {list_names(names)}, though one lies at that level. Add floor="..." if it should.'
        )


def _hanging_columns(draft: Draft, notes: Notes) -> None:
    """A plan's column whose foot meets nothing hangs from the floor above, which the solver would allow."""
    met = Counter(joint for bar in draft.bars for joint in (bar.start, bar.end))
    met.update(joint for p in draft.panels for joint in (*p.bottom, *p.top, *p.on_bottom, *p.on_top))
    feet = (draft.bars[member.bars[0]] for members in draft.columns.values() for member in members)
    if loose := [bar for bar in feet if met[bar.start] == 1 and bar.start not in draft.supports]:
        notes.warn(
            "loose-end",
            f"Nothing lies under the foot of {pluralize(len(loose), 'column')}, such as {loose[0].name} at level "
            f"{draft.places[loose[0].start][2]:+.2f} m. Add a column, a beam or a <support> there.",
            doubt=True,
        )


def _supports_on_floors(draft: Draft, notes: Notes) -> None:
    """A joint that is held rigidly in plan leaves its floor, so such a support does not prop the floor."""
    held = (joint for joint, springs in draft.supports.items() if math.inf in springs[:2])
    if floors := [f'"{floor}"' for floor in dict.fromkeys(map(draft.floor_of.get, held)) if floor is not None]:
        notes.warn(
            "support-on-floor",
            f"A rigid support on floor {list_names(floors)} holds its own joint, and the floor only through the members that "
            'meet there. To prop the floor itself, give it stiff springs, such as ux="1e9 kN/m" uy="1e9 kN/m".',
        )


def _empty_storeys(draft: Draft, notes: Notes) -> None:
    """A count of storeys is easily raised without the ranges of the plans."""
    top, levels = max(place[2] for place in draft.places), draft.grid.levels
    if empty := sum(foot > top - TOUCH for foot in levels[:-1]):
        notes.warn(
            "empty-storey",
            f"Nothing stands in the top {pluralize(empty, 'storey')} of {draft.grid.storeys}, so the building ends at "
            f'{top:+.2f} m. Let the ranges of the plans reach the top, as in storeys="7-top".',
            doubt=True,
        )


def _small_slabs(draft: Draft, notes: Notes) -> None:
    """A floor without an outline of its own is as large as its slabs, for the wind and for the floor loads."""
    slabs, places = defaultdict(list), defaultdict(list)
    for slab, floor in draft.slabs:
        if floor is not None and draft.floors[floor].outline is None:
            slabs[floor].append(slab.outline)
    for joint, floor in draft.floor_of.items():
        places[floor].append(draft.places[joint][:2])
    shares = {
        floor: shapely.GeometryCollection(outlines).convex_hull.area / area
        for floor, outlines in slabs.items()
        if (area := shapely.MultiPoint(places[floor]).convex_hull.area) > 1
    }
    if small := [f'"{floor}"' for floor, share in shares.items() if share < _MOSTLY]:
        notes.warn(
            "small-slab",
            f"The slabs of floor {list_names(small)} reach over as little as {min(shares.values()):.0%} of the area within "
            "its joints. The rest takes no floor load and no wind. Check their corners and their unit.",
            doubt=min(shares.values()) < _HARDLY,
        )


def _coincident_bars(draft: Draft, notes: Notes) -> None:
    """Those that stand for different IFC elements were judged when the file was converted."""
    between: dict[object, list[Bar]] = defaultdict(list)
    for bar in draft.bars:
        if bar.role is not Role.SLAB_STRIP:
            between[frozenset(zip((bar.start, bar.end), bar.offsets, strict=True))].append(bar)
    twins = [bars for bars in between.values() if len({bar.guids for bar in bars if bar.guids}) < len(bars) > 1]
    if twins:
        names = list_names(list(dict.fromkeys(f'"{bar.name}"' for bars in twins for bar in bars)))
        message = f"Bars lie in each other at {pluralize(len(twins), 'place')}, and all count: {names}."
        notes.warn("coincident-members", f"{message} Delete what is stated twice.")


def _leaning_panels(draft: Draft, notes: Notes) -> None:
    """A panel is solved as an upright rectangle, wherever its corners are."""
    askew = []
    for panel in draft.panels:
        a, b, c, d = (draft.places[joint] for joint in (*panel.bottom, *panel.top))
        if max(math.dist(a[:2], c[:2]), math.dist(b[:2], d[:2]), abs(a[2] - b[2]), abs(c[2] - d[2])) > _OUT_OF_PLUMB:
            askew.append(panel)
    if askew:
        notes.warn(
            "leaning-panel",
            f"The corners of {list_names(list(dict.fromkeys(panel.name for panel in askew)))} do not make an upright "
            "rectangle, and a wall panel is stiff as if they did. Check its joints.",
            (guid for panel in askew for guid in panel.guids),
            doubt=True,
        )


def note_missing_loads(loading: ModelLoads, notes: Notes) -> None:
    """For cases that were written by hand, and that the run uses."""
    if empty := [f'"{case.name}"' for case in loading.cases if case == ModelLoadCase(case.name, case.kind)]:
        notes.warn("empty-case", f"The model has no load in {list_names(empty)}. Fill the <case>, or delete it.")
    if any(case.kind == "permanent" for case in loading.cases) and not any(case.self_weight for case in loading.cases):
        notes.assume(
            'No load case holds the self-weight, and none is added. If one should, give it self_weight="true".'
        )
