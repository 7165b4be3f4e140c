"""Classify the members of an analysis model, from the file and the job, as runs, walls, slabs, load or nothing."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ifc2tall.common.notes import Fate
from ifc2tall.common.wording import list_names
from ifc2tall.idealize.analytical.copies import find_copies
from ifc2tall.idealize.analytical.runs import MemberRun, RunBuilder, clip_at_level
from ifc2tall.idealize.analytical.surfaces import as_slab, as_walls
from ifc2tall.idealize.classify.selection import select_elements
from ifc2tall.idealize.ledger import guids
from ifc2tall.idealize.materials.properties import Materials, bearing_layer
from ifc2tall.idealize.parts import Context, LinearPart, Parts, SlabPart
from ifc2tall.model.building import Material, Role
from ifc2tall.model.sections import forget_measured
from ifc2tall.model.source.analytical import AnalyticalModel, CurveMember, Member, MemberProfile, SurfaceMember
from ifc2tall.model.source.physical import Element

LOAD_ONLY = "listed under model.load_only"
_MIN_BRACING_SLOPE_RAD = math.radians(59.7)  # a steeper surface would have braced the building
# A member without a known material is steel if it fills little of its bounding box, or is very small.
_MAX_STEEL_FILL_RATIO = 0.4
_MAX_SOLID_STEEL_AREA_M2 = 0.005


@dataclass(eq=False)
class ClassifiedMembers:
    """What the members have become. A member is known by its index in the analysis model."""

    parts: Parts = field(default_factory=Parts)  # the walls, the slabs and what counts as load only
    runs: list[MemberRun] = field(default_factory=list)  # the columns, beams and braces
    slab_members: dict[SlabPart, int] = field(default_factory=dict)  # the member of each slab
    pinned: set[int] = field(default_factory=set)  # the members whose ends the job pins
    excluded: set[int] = field(default_factory=set)  # the members that the job leaves out, with their loads
    originals: dict[int, int] = field(default_factory=dict)  # for each copy that is left out, the member it repeats

    @property
    def linear_parts(self) -> list[LinearPart]:
        """The part of each run."""
        return [run.part for run in self.runs]


def classify_members(model: AnalyticalModel, context: Context) -> ClassifiedMembers:
    """Classify every member, and warn of those that cannot be analysed as the file gives them."""
    forget_measured()
    classifier = _MemberClassifier(model, context)
    for number, member in enumerate(model.members):
        classifier.classify(number, member)
    classifier.report()
    return classifier.members


def element_names(elements: list[Element]) -> str:
    """Return a short list of the elements for a message, by name or else by GUID."""
    names = [f'"{element.name}"' if element.name else element.guid for element in elements]
    return list_names(list(dict.fromkeys(names)))


def fault_reason(element: Element) -> str:
    """Return why an element could not be read, as a clause for a message."""
    return (element.fault or "").removeprefix("it cannot be read: ")


def _acts_one_way(member: Member) -> bool:
    """Return whether a member, or one of its connections, takes only tension or only compression."""
    if isinstance(member, CurveMember) and member.one_way:
        return True
    return any(attachment.one_way for attachment in member.attachments)


class _MemberClassifier:
    """Collects the classified members one by one."""

    def __init__(self, model: AnalyticalModel, context: Context) -> None:
        self.members = ClassifiedMembers()
        self._model = model
        self._context = context
        self._materials = Materials(context.job, context.notes)
        self._transformed: dict[MemberProfile, MemberProfile] = {}
        self._run_builder = RunBuilder(model, context.snap, context.notes)
        included = self._listed_under("include")
        self._job_excluded = self._listed_under("exclude") - included
        self._job_load_only = self._listed_under("load_only")
        self._job_pinned = self._listed_under("pinned")
        if not model.is_own:
            listed = included | self._job_excluded | self._job_load_only
            sound = [number for number, member in enumerate(model.members) if not member.element.fault]
            self.members.originals = find_copies(model, [number for number in sound if number not in listed])

    def _listed_under(self, key: str) -> set[int]:
        """Return the members that a list in the job's `model` table names.

        A member is named by its own class, GUID, name or material, or by those of the elements that it stands for.
        """
        if not getattr(self._context.job.model, key):
            return set()
        aliases = [(member.element, *member.wholes, *member.physical) for member in self._model.members]
        listed = select_elements(key, [element for elements in aliases for element in elements], self._context)
        return {number for number, elements in enumerate(aliases) if not listed.isdisjoint(elements)}

    def classify(self, number: int, member: CurveMember | SurfaceMember) -> None:
        """Add one member to the result, or record why it is left out."""
        base = self._context.job.model.base_level
        points = member.path if isinstance(member, CurveMember) else next(iter(member.loops), None)
        if number in self._job_excluded:
            self._exclude(number, "listed under model.exclude")
        elif member.element.fault or points is None:
            self._context.ledger.record([member.element], Fate.IGNORED, member.element.fault)
        elif base is not None and points[:, 2].max() < base + self._context.snap:
            self._exclude(number, "under the job's base level")
        elif number in self.members.originals:
            self._context.ledger.record([member.element], Fate.IGNORED, "a copy of another member in the same place")
        elif isinstance(member, SurfaceMember):
            self._add_surface(number, member)
        elif base is None:
            self._add_curve(number, member)
        else:
            self._add_curve(number, clip_at_level(member, base, self._model))

    def _exclude(self, number: int, reason: str) -> None:
        """Leave a member out, with its loads."""
        self._context.ledger.record([self._model.members[number].element], Fate.IGNORED, reason)
        self.members.excluded.add(number)

    def _material(self, member: Member, fallback_kind: str) -> Material:
        """Return a member's material. In an analysis model, any material with a stated modulus bears load."""
        layer = bearing_layer(member.element.layers)
        material = self._materials.resolve(layer.material if layer else None, member.element.labels, fallback_kind)
        if material.kind == "other" and layer and layer.material.modulus:
            return replace(material, modulus=layer.material.modulus)
        return material

    def _add_curve(self, number: int, member: CurveMember) -> None:
        """Add the runs of a curve member, or only their weight if the job says so."""
        section = self._run_builder.profile_section(member.profile).section
        is_thin_walled = section.area < _MAX_STEEL_FILL_RATIO * section.width * section.depth
        looks_like_steel = is_thin_walled or section.area < _MAX_SOLID_STEEL_AREA_M2
        material = self._material(member, "steel" if looks_like_steel else "concrete")
        if member.profile and len(member.profile.part_materials) > 1:
            member, material = self._as_composite(member, member.profile)
        runs = self._run_builder.runs_of_member(number, member, material)
        if number in self._job_load_only:
            self.members.parts.demote([run.part for run in runs], LOAD_ONLY)
            return
        self.members.runs += runs
        is_steel_beam = material.kind == "steel" and runs[0].role is not Role.COLUMN
        if number in self._job_pinned or (is_steel_beam and self._context.job.model.steel_joints == "pinned"):
            self.members.pinned.add(number)

    def _as_composite(self, member: CurveMember, profile: MemberProfile) -> tuple[CurveMember, Material]:
        """Return a member of several materials as a transformed section of the stiffest, which weighs as all do."""
        materials = [self._materials.resolve(stored, (), "concrete") for stored in profile.part_materials]
        stiffest = max(materials, key=lambda material: material.modulus)
        ratios = tuple(material.modulus / stiffest.modulus for material in materials)
        areas = np.array([part.area for part in profile.parts])
        unit_weight = float(areas @ [material.unit_weight for material in materials] / (areas @ ratios))
        names = " and ".join(dict.fromkeys(f'"{material.name}"' for material in materials))
        self._context.notes.assume(
            f"{names} act as one uncracked section where a member's profile set has them together."
        )
        if profile not in self._transformed:
            self._transformed[profile] = replace(profile, modular_ratios=ratios)
        return replace(member, profile=self._transformed[profile]), replace(stiffest, unit_weight=unit_weight)

    def _add_surface(self, number: int, member: SurfaceMember) -> None:
        """Add a surface member as walls if it is upright, and otherwise as a slab."""
        parts = self.members.parts
        if member.thickness:
            material = self._material(member, "concrete")
            load_only_reason = LOAD_ONLY if number in self._job_load_only else None
        else:
            material = Material("none", "other", 1.0, 0.0, 0.0)
            load_only_reason = "it has no thickness, and only collects load"
        if walls := as_walls(member, material):
            if load_only_reason:
                parts.demote(walls, load_only_reason)
            else:
                parts.walls += walls
        elif slab := as_slab(member, material):
            self.members.slab_members[slab] = number
            if load_only_reason or slab.shape.slope:
                parts.load_only_slabs.append((slab, load_only_reason or "it is neither level nor upright"))
            else:
                parts.slabs.append(slab)
        else:
            self._context.ledger.record([member.element], Fate.IGNORED, "it has no area")

    def report(self) -> None:
        """Warn of the job's unused materials, and of what the file asks of members that the analysis cannot give."""
        all_members = self._model.members
        self._materials.warn_of_unused(layer for member in all_members for layer in member.element.layers)
        copies = [
            all_members[number].element for number in sorted(self.members.originals.keys() - self.members.excluded)
        ]
        text = (
            "are copies of others in the same place, and are left out. Any loads on them act on those others. To keep "
            "one, name it in model.include"
        )
        self._warn("duplicates", copies, text)
        left_out = {*self.members.excluded, *self.members.originals}
        members = [member for number, member in enumerate(all_members) if number not in left_out]
        faulty = [member.element for member in members if member.element.fault]
        if faulty:
            text = f"give neither stiffness nor weight. Of the first, {fault_reason(faulty[0])}"
            self._warn("unread-member", faulty, text, doubt=True)
        self._report_surfaces([member for member in members if isinstance(member, SurfaceMember) and not member.role])

        released = [member.element for member in self._run_builder.inner_releases]
        text = "have a release at a node between their ends, which is left out. Divide them at that node"
        self._warn("inner-release", released, text)
        one_way = [member.element for member in members if _acts_one_way(member)]
        text = (
            "are cables or act one way only, but here they take both tension and compression. If they are crossed "
            "braces, list one of each cross under model.load_only"
        )
        self._warn("one-way-member", one_way, text, doubt=True)
        limited = [member.element for member in members if any(joint.is_limited for joint in member.attachments)]
        text = "have connections that slip, or fail at a stated force. Here they do neither, and no force is checked"
        self._warn("connection-limit", limited, text)

    def _report_surfaces(self, surfaces: list[SurfaceMember]) -> None:
        """Warn of surface members that have no thickness, that slope, or that have releases."""
        without_thickness = [member.element for member in surfaces if member.loops and not member.thickness]
        text = "have no thickness, so they neither weigh nor stiffen, and only collect load"
        self._warn("no-thickness", without_thickness, text)

        sloping = [
            slab for slab, reason in self.members.parts.load_only_slabs if reason != LOAD_ONLY and slab.thickness
        ]
        would_brace = any(slab.shape.slope > _MIN_BRACING_SLOPE_RAD for slab in sloping)
        text = "are neither level nor upright, so they weigh and pass their loads on, but stiffen nothing"
        self._warn("sloping-surface", [slab.element for slab in sloping], text, doubt=would_brace)

        released = []
        for member in surfaces:
            if any(min(attachment.springs) < math.inf for attachment in member.attachments):
                released.append(member.element)
        text = "have releases, which walls and slabs cannot have here: they are left out"
        self._warn("surface-release", released, text)

    def _warn(self, code: str, elements: list[Element], text: str, *, doubt: bool = False) -> None:
        """Warn that "The members ... <text>.", if there are any."""
        if elements:
            message = f"The members {element_names(elements)} {text}."
            self._context.notes.warn(code, message, guids(elements), doubt=doubt)
