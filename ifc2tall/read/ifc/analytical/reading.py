"""The steps of reading an analysis model, in order."""

from contextlib import suppress

import numpy as np

from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.model.source.analytical import AnalyticalModel, Connection
from ifc2tall.model.source.ifc_file import DRAWN, IfcSource
from ifc2tall.read import limits
from ifc2tall.read.ifc.analytical.actions import ActionReader
from ifc2tall.read.ifc.analytical.choice import Candidate, physical_counts, shortcoming
from ifc2tall.read.ifc.analytical.connections import read_connection
from ifc2tall.read.ifc.analytical.context import ReadingContext
from ifc2tall.read.ifc.analytical.groups import Groups
from ifc2tall.read.ifc.analytical.members import MemberReader
from ifc2tall.read.ifc.analytical.topology import TopologyReader
from ifc2tall.read.ifc.parse.entities import MALFORMED, Entity, ShapeError
from ifc2tall.read.ifc.physical import NEAR
from ifc2tall.read.ifc.storeys import storey_labels

DAMAGED = "its placement, a relation or a load group has a value that is missing or of the wrong kind"


def read_candidate(source: IfcSource, candidate: Candidate, view: str, notes: Notes) -> AnalyticalModel | None:
    """None if the view is "auto", and the building elements are the better source."""
    pending = Notes()  # which matter only if this view is used
    if candidate.rivals:
        message = (
            f"The file holds several analysis models. The largest is analysed, and not {list_names(candidate.rivals)}."
        )
        pending.warn("several-models", f"{message} Export the one that you want alone.")
    physical = physical_counts(source.file)
    is_drawn = candidate.is_own and DRAWN in str(source.file.header.file_description.description)
    if is_drawn:  # those solids are only a picture, without moduli, releases or supports
        message = "The file was written from an XML model, whose <settings> and <stiffness> it does not hold"
        notes.warn("from-xml-model", f"{message}. Run the XML model itself, or repeat those in the job.", doubt=True)
    has_choice = view == "auto" and bool(physical) and not is_drawn
    if has_choice and candidate.is_own:
        return None
    try:
        model = _read(source, candidate, pending)
    except (ShapeError, *MALFORMED):
        model = None
    reason = DAMAGED if model is None else shortcoming(model, physical)
    if model is None and not has_choice:
        raise InputError(f"{source.name}: the analysis model cannot be read, since {DAMAGED}. Export it again.")
    if has_choice and reason:
        message = f"The file's analysis model is not used, since {reason}. Its building elements are analysed instead"
        notes.warn("analysis-model-unused", f'{message}; set model.view = "analytical" to use it all the same.')
        return None
    beside = ', and not its building elements (model.view = "physical" takes those)' if physical else ""
    notes.assume(f"The file's analysis model is analysed{beside}.")
    notes.assumptions += pending.assumptions
    notes.warnings += pending.warnings
    return model


def _read(source: IfcSource, candidate: Candidate, notes: Notes) -> AnalyticalModel:
    entities = candidate.members
    if len(entities) > limits.MOST_ELEMENTS:
        raise InputError(
            f"{source.name} has {len(entities):,} structural members, and the limit is {limits.MOST_ELEMENTS:,}. "
            "Export the structure of one building alone."
        )
    if "LENGTHUNIT" not in source.units:
        message = "The file declares no unit of length, so metres are assumed. Check the building's height."
        notes.warn("no-length-unit", message, doubt=True)
    context = ReadingContext(source, candidate.model, notes)
    origin = context.topology.origin = _origin(entities, context.topology)
    connections: list[Connection] = []
    numbers: dict[int, int] = {}
    for item in candidate.items:
        if item.is_a("IfcStructuralConnection") and (connection := read_connection(item, context)):
            numbers[item.id()] = len(connections)
            connections.append(connection)
    members = MemberReader(context, connections, numbers)
    members.read(entities)
    cases, combinations = Groups(ActionReader(context, members, connections, numbers), is_own=candidate.is_own).read()
    context.report()
    return AnalyticalModel(
        source.name,
        (float(origin[0]), float(origin[1])),
        tuple(connections),
        tuple(members.found),
        cases,
        combinations,
        storey_labels(source.file, context.topology.placements),
        candidate.is_own,
        candidate.model is not None and candidate.model.get_argument(5) == "IN_PLANE_LOADING_2D",
    )


def _origin(members: list[Entity], topology: TopologyReader) -> Floats:
    """A round point near the middle of a structure that lies far from the world's origin, by a sample of members."""
    points = []
    for member in members[:: len(members) // 25 + 1]:
        with suppress(ShapeError, *MALFORMED):
            path = topology.path(member)
            points.append(topology.faces(member)[0][0][0][0] if path is None else path[0])
    middle = np.median(points, axis=0) * (1, 1, 0) if points else np.zeros(3)
    return np.round(middle, -1) + 0.0 if np.abs(middle).max() > NEAR else np.zeros(3)
