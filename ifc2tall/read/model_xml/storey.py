"""What the plans put in one storey, gathered so that it can be joined."""

from dataclasses import dataclass, field

from ifc2tall.common.geometry import XYZ
from ifc2tall.read.model_xml.bars import BarSpec
from ifc2tall.read.model_xml.node import Node


@dataclass(frozen=True, slots=True)
class Span:
    """A beam between two joints, before it is cut at the joints that lie on it."""

    spec: BarSpec
    joints: tuple[int, int]
    floor: str | None
    names: tuple[str, ...]  # by which loads find it; the last is its own
    frame: str | None = None


@dataclass(frozen=True, slots=True)
class Post:
    """A column of a plan."""

    spec: BarSpec
    bar: int
    z_axis: XYZ
    from_frame: bool


@dataclass(eq=False)
class StoreyDraft:
    number: int
    floors: dict[Node, str | None] = field(default_factory=dict)  # of each plan that covers it
    spans: list[Span] = field(default_factory=list)
    posts: dict[int, list[Post]] = field(default_factory=dict)  # by the joint at their head
    framed: list[tuple[str, int]] = field(default_factory=list)  # frames, with the joints that they pass
    walls: dict[int, tuple[Node, str | None]] = field(default_factory=dict)  # by panel: its element and its floor
