"""Read the chosen analysis model (connections, then members, then loads), and decide whether to analyse it."""

from contextlib import suppress

import numpy as np

from ifc2tall.common.errors import InputError
from ifc2tall.common.geometry import Floats
from ifc2tall.common.notes import Notes
from ifc2tall.common.wording import list_names
from ifc2tall.model.source.analytical import AnalyticalModel
from ifc2tall.model.source.ifc_file import DRAWN, IfcSource
from ifc2tall.read import limits
from ifc2tall.read.ifc.analytical.actions import ActionReader
from ifc2tall.read.ifc.analytical.choice import CandidateModel, count_building_elements, reason_to_reject
from ifc2tall.read.ifc.analytical.connections import read_connections
from ifc2tall.read.ifc.analytical.context import ReadingContext
from ifc2tall.read.ifc.analytical.load_groups import LoadGroupReader
from ifc2tall.read.ifc.analytical.members import MemberReader
from ifc2tall.read.ifc.analytical.own_properties import read_envelope
from ifc2tall.read.ifc.analytical.topology import TopologyReader
from ifc2tall.read.ifc.parse.entities import MALFORMED_DATA_ERRORS, Entity, ShapeError
from ifc2tall.read.ifc.physical import MAX_ORIGIN_DISTANCE_M
from ifc2tall.read.ifc.storeys import storey_labels

_DAMAGED = "its placement, a relation or a load group has a value that is missing or of the wrong kind"
_ORIGIN_SAMPLE_SIZE = 25  # of the members, by which the middle of the structure is found


def read_candidate(source: IfcSource, candidate: CandidateModel, view: str, notes: Notes) -> AnalyticalModel | None:
    """Return the analysis model, or None if the view is "auto" and the building elements are the better source.

    Raises:
        InputError: The model is damaged and there is no other source, or it exceeds a limit.
    """
    pending_notes = Notes()  # which matter only if this model is used
    if candidate.other_models:
        others = list_names(candidate.other_models)
        message = f"The file holds several analysis models. The largest is analysed, and not {others}."
        pending_notes.warn("several-models", f"{message} Export the one that you want alone.")
    element_counts = count_building_elements(source.file)
    is_from_xml = candidate.is_own and DRAWN in str(source.file.header.file_description.description)
    if is_from_xml:  # its solids are only a picture, without moduli, releases or supports
        message = "The file was written from an XML model, whose <settings> and <stiffness> it does not hold"
        notes.warn("from-xml-model", f"{message}. Run the XML model itself, or repeat those in the job.", doubt=True)
    can_use_elements = view == "auto" and bool(element_counts) and not is_from_xml
    if can_use_elements and candidate.is_own:  # the model was made from those elements
        return None

    try:
        model = _read_model(source, candidate, pending_notes)
    except (ShapeError, *MALFORMED_DATA_ERRORS):
        model = None
    if model is None and not can_use_elements:
        raise InputError(f"{source.name}: the analysis model cannot be read, since {_DAMAGED}. Export it again.")
    reason = _DAMAGED if model is None else reason_to_reject(model, element_counts)
    if can_use_elements and reason:
        message = f"The file's analysis model is not used, since {reason}. Its building elements are analysed instead"
        notes.warn("analysis-model-unused", f'{message}; set model.view = "analytical" to use it all the same.')
        return None

    alternative = ', and not its building elements (model.view = "physical" takes those)' if element_counts else ""
    notes.assume(f"The file's analysis model is analysed{alternative}.")
    notes.assumptions += pending_notes.assumptions
    notes.warnings += pending_notes.warnings
    return model


def _read_model(source: IfcSource, candidate: CandidateModel, notes: Notes) -> AnalyticalModel:
    """Read the whole of a model, about a local origin."""
    member_entities = candidate.members
    if len(member_entities) > limits.MAX_ELEMENTS:
        raise InputError(
            f"{source.name} has {len(member_entities):,} structural members, and the limit is "
            f"{limits.MAX_ELEMENTS:,}. Export the structure of one building alone."
        )
    if "LENGTHUNIT" not in source.units:
        message = "The file declares no unit of length, so metres are assumed. Check the building's height."
        notes.warn("no-length-unit", message, doubt=True)
    context = ReadingContext(source, candidate.model, notes)
    origin = _local_origin(member_entities, context.topology)
    context.topology.origin = origin

    table = read_connections(candidate.items, context)
    member_reader = MemberReader(context, table)
    member_reader.read(member_entities)
    action_reader = ActionReader(context, member_reader, table)
    cases, combinations = LoadGroupReader(context, action_reader, is_own=candidate.is_own).read()
    context.report()
    predefined_type = None if candidate.model is None else candidate.model.get_argument(5)
    return AnalyticalModel(
        name=source.name,
        origin=(float(origin[0]), float(origin[1])),
        connections=tuple(table.connections),
        members=tuple(member_reader.members),
        cases=cases,
        combinations=combinations,
        storeys=storey_labels(source.file, context.topology.placements),
        is_own=candidate.is_own,
        is_plane=predefined_type == "IN_PLANE_LOADING_2D",
        envelope=read_envelope(candidate.model, context) if candidate.is_own else None,
    )


def _local_origin(members: list[Entity], topology: TopologyReader) -> Floats:
    """Return the world's origin or, if the structure lies far from that, a round point at z = 0 near its middle."""
    stride = len(members) // _ORIGIN_SAMPLE_SIZE + 1
    points = []
    for member in members[::stride]:
        with suppress(ShapeError, *MALFORMED_DATA_ERRORS):
            outline = topology.path(member)
            if outline is None:
                outline = topology.faces(member)[0].loops[0]
            points.append(outline[0])
    if not points:
        return np.zeros(3)
    middle = np.median(points, axis=0) * (1, 1, 0)
    if np.abs(middle).max() > MAX_ORIGIN_DISTANCE_M:
        return np.asarray(np.round(middle, -1) + 0.0)  # adding zero turns -0.0 into 0.0
    return np.zeros(3)
