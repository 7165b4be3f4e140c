"""What each member is, as the file and the job have it: a run, a wall, a slab, only a weight, or nothing."""

import math
from dataclasses import dataclass, field, replace

from ifc2tall.common.notes import Fate
from ifc2tall.common.wording import list_names
from ifc2tall.idealize.analytical.runs import MemberRun, RunMaker, above
from ifc2tall.idealize.analytical.surfaces import as_plate, as_walls
from ifc2tall.idealize.classify.selection import selected
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.materials.properties import Materials, bearing_layer
from ifc2tall.idealize.parts import Context, Parts, SlabPart
from ifc2tall.model.building import Material, Role
from ifc2tall.model.sections import forget_measured
from ifc2tall.model.source.analytical import AnalyticalModel, CurveMember, Member, SurfaceMember
from ifc2tall.model.source.physical import Element

LOAD_ONLY = "listed under model.load_only"
STEEP = math.radians(60)  # a surface steeper than this would have braced the building


@dataclass(eq=False)
class Sorted:
    parts: Parts = field(default_factory=Parts)  # all but the runs
    runs: list[MemberRun] = field(default_factory=list)
    plates: dict[SlabPart, int] = field(default_factory=dict)  # the member that each is
    pinned: set[int] = field(default_factory=set)  # members, by the job
    gone: set[int] = field(default_factory=set)  # members that the job leaves out, with their loads


def sort_members(model: AnalyticalModel, context: Context) -> Sorted:
    forget_measured()
    sorter = _Sorter(model, context)
    for number, member in enumerate(model.members):
        sorter.sort(number, member)
    sorter.report()
    return sorter.found


def named(elements: list[Element]) -> str:
    return list_names(list(dict.fromkeys(f'"{one.name}"' if one.name else one.guid for one in elements)))


class _Sorter:
    def __init__(self, model: AnalyticalModel, context: Context) -> None:
        self.found, self._model, self._context = Sorted(), model, context
        self._materials = Materials(context.job, context.notes)
        self._maker = RunMaker(model, context.snap, context.notes)
        self._chosen = {key: self._selected(key) for key in ("exclude", "include", "load_only", "pinned")}

    def _selected(self, key: str) -> set[int]:
        """A member is named by its own class, GUID, name or material, or by those of what it stands for."""
        members = self._model.members
        if not getattr(self._context.job.model, key):
            return set()
        names = [(member.element, *member.wholes, *member.physical) for member in members]
        chosen = selected(key, [element for elements in names for element in elements], self._context)
        return {number for number, elements in enumerate(names) if not chosen.isdisjoint(elements)}

    def sort(self, number: int, member: CurveMember | SurfaceMember) -> None:
        base = self._context.job.model.base_level
        points = member.path if isinstance(member, CurveMember) else next(iter(member.loops), None)
        if number in self._chosen["exclude"] - self._chosen["include"]:
            self._leave_out(number, "listed under model.exclude")
        elif member.element.fault or points is None:
            self._context.ledger.record([member.element], Fate.IGNORED, member.element.fault)
        elif base is not None and points[:, 2].max() < base + self._context.snap:
            self._leave_out(number, "under the job's base level")
        elif isinstance(member, CurveMember):
            self._curve(number, member if base is None else above(member, base, self._model))
        else:
            self._surface(number, member)

    def _leave_out(self, number: int, reason: str) -> None:
        self._context.ledger.record([self._model.members[number].element], Fate.IGNORED, reason)
        self.found.gone.add(number)

    def _material(self, member: Member, fallback: str) -> Material:
        layer = bearing_layer(member.element.layers)
        material = self._materials.resolve(layer.material if layer else None, member.element.labels, fallback)
        if material.kind == "other" and layer and layer.material.modulus:  # in this view the file says what bears
            return replace(material, modulus=layer.material.modulus)
        return material

    def _curve(self, number: int, member: CurveMember) -> None:
        section = self._maker.shape(member.profile).section
        is_thin = section.area < 0.4 * section.width * section.depth or section.area < 0.005
        material = self._material(member, "steel" if is_thin else "concrete")
        runs = self._maker.runs(number, member, material)
        if number in self._chosen["load_only"]:
            self.found.parts.demote([run.stick for run in runs], LOAD_ONLY)
            return
        self.found.runs += runs
        is_steel_beam = material.kind == "steel" and runs[0].role is not Role.COLUMN
        if number in self._chosen["pinned"] or (is_steel_beam and self._context.job.model.steel_joints == "pinned"):
            self.found.pinned.add(number)

    def _surface(self, number: int, member: SurfaceMember) -> None:
        parts = self.found.parts
        material = self._material(member, "concrete") if member.thickness else Material("none", "other", 1.0, 0.0, 0.0)
        reason = LOAD_ONLY if number in self._chosen["load_only"] else None
        reason = reason if member.thickness else "it has no thickness, and only collects load"
        if walls := as_walls(member, material):
            parts.walls += [] if reason else walls
            parts.demote(walls if reason else [], reason or "")
        elif plate := as_plate(member, material):
            self.found.plates[plate] = number
            if reason or plate.shape.slope:
                parts.coverings.append((plate, reason or "it is neither level nor upright"))
            else:
                parts.plates.append(plate)
        else:
            self._context.ledger.record([member.element], Fate.IGNORED, "it has no area")

    def report(self) -> None:
        self._materials.warn_of_unused(layer for member in self._model.members for layer in member.element.layers)
        members = [member for n, member in enumerate(self._model.members) if n not in self.found.gone]
        faulty = [member.element for member in members if member.element.fault]
        self._warn("unread-member", faulty, f"give neither stiffness nor weight. Of the first, {_why(faulty)}", True)
        surfaces = [member for member in members if isinstance(member, SurfaceMember) and not member.role]
        blank = [member.element for member in surfaces if member.loops and not member.thickness]
        self._warn("no-thickness", blank, "have no thickness, so they neither weigh nor stiffen, and only collect load")
        sloping = [plate for plate, why in self.found.parts.coverings if why != LOAD_ONLY and plate.thickness]
        is_wall = any(plate.shape.slope > STEEP for plate in sloping)
        text = "are neither level nor upright, so they weigh and pass their loads on, but stiffen nothing"
        self._warn("sloping-surface", [plate.element for plate in sloping], text, is_wall)
        hinged = [one.element for one in surfaces if any(min(joint.springs) < math.inf for joint in one.attachments)]
        self._warn(
            "surface-release", hinged, "have releases, which walls and slabs cannot have here: they are left out"
        )
        text = "have a release at a node between their ends, which is left out. Divide them at that node"
        self._warn("inner-release", [member.element for member in self._maker.inner_releases], text)
        text = "are cables or act one way only, but here they take both tension and compression. If they are crossed "
        one_way = [member.element for member in members if isinstance(member, CurveMember) and member.one_way]
        self._warn("one-way-member", one_way, f"{text}braces, list one of each cross under model.load_only", True)

    def _warn(self, code: str, elements: list[Element], text: str, doubt: bool = False) -> None:
        if elements:
            self._context.notes.warn(code, f"The members {named(elements)} {text}.", guids(elements), doubt=doubt)


def _why(faulty: list[Element]) -> str:
    return (faulty[0].fault or "").removeprefix("it cannot be read: ") if faulty else ""
