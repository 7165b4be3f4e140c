"""Collects what the plans put in one storey, until `joining` connects it."""

from dataclasses import dataclass, field
from typing import TypeAlias

from ifc2tall.common.geometry import XYZ
from ifc2tall.read.model_xml.bars import BarSpec
from ifc2tall.read.model_xml.node import XmlNode


@dataclass(frozen=True, slots=True)
class PlanBeam:
    """One span of a plan's beam, before it is divided at the joints that lie on it."""

    spec: BarSpec
    joints: tuple[int, int]
    floor: str | None  # the id of the rigid floor that it lies in
    names: tuple[str, ...]  # by which loads find it; the last is its own
    frame: str | None = None  # the id of its frame


@dataclass(frozen=True, slots=True)
class PlanColumn:
    """A plan's column in one storey."""

    spec: BarSpec
    bar: int  # its index in the draft
    z_axis: XYZ  # the direction of its depth, before it is turned by the spec's angle
    from_frame: bool  # a <frame> put it there, and no <column>


@dataclass(eq=False)
class StoreyDraft:
    """The members of one storey, with the beams on the level at its top."""

    number: int  # from 1; storey 0 stands for the base
    floors: dict[XmlNode, str | None] = field(default_factory=dict)  # the rigid floor of each plan that covers it
    beams: list[PlanBeam] = field(default_factory=list)
    columns: dict[int, list[PlanColumn]] = field(default_factory=dict)  # by the joint at their top
    frame_joints: list[tuple[str, int]] = field(default_factory=list)  # each frame's id with each joint that it passes
    walls: dict[int, tuple[XmlNode, str | None]] = field(default_factory=dict)  # by panel: its element and its floor


PlanStoreys: TypeAlias = list[tuple[StoreyDraft, str | None]]  # a plan's storeys, each with its rigid floor if any
