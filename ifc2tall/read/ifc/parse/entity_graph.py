"""Follows references between IFC entities and finds identical entities, for whole arrays of them at a time.

Each attribute fetched from IfcOpenShell costs about a microsecond, and a plain column has some forty. But storeys
repeat, and exporters write the same profile, solid and axes anew for every member. So the readers ask this graph
which entities are identical, and fetch only one of each. Without it, reading and idealizing a tall building takes
about twice as long.

Two entities are *identical* if their statements are the same, except that they may refer to different entities that
are themselves identical. Here #2 and #4 are identical, because #1 and #3 are:

    #1=IFCCARTESIANPOINT((0.,0.));    #2=IFCAXIS2PLACEMENT2D(#1,$);
    #3=IFCCARTESIANPOINT((0.,0.));    #4=IFCAXIS2PLACEMENT2D(#3,$);

As in a Merkle tree, an entity's *content hash* combines the hash of its own text, from `step_index`, with the content
hashes of the entities that it refers to. Equal hashes are taken for identical entities. They have 64 bits, so among
files of a million different entities, about one in 30 million has a collision.

Two entities have the same *form* if their statements differ only in their strings and in the ids that they refer to.
They then have the same class, and the same attributes are set. So what IfcOpenShell tells about the layout of one
statement holds for all of its form, and the graph needs no knowledge of the schema.
"""

from collections.abc import Hashable

import numpy as np

from ifc2tall.common.geometry import Ints
from ifc2tall.model.source.ifc_file import IfcSource, Numbers, Statements
from ifc2tall.read.ifc.parse.entities import MALFORMED_DATA_ERRORS, Entity, is_entity, referenced_entities
from ifc2tall.read.ifc.parse.step_index import group_layout, hash_with_position

# These stand in place of an entity's id.
UNSET = 0  # the attribute is unset ($)
UNKNOWN = -1  # the graph cannot tell, and the caller must read the entity itself

# References are followed this deep. An entity further down is identical only to itself, which also ends any cycle.
_MAX_HASH_DEPTH = 24


class EntityGraph:
    """The references between the entities of a file. Entities are named by their ids, and a *row* indexes the index."""

    def __init__(self, source: IfcSource, statements: Statements) -> None:
        self._file = source.file
        self._index = statements
        self._content_hash = np.zeros(len(statements.numbers), dtype=np.uint64)  # by row; zero until it is computed

    def entity(self, entity_id: int) -> Entity:
        """Fetch an entity from IfcOpenShell."""
        return self._file.by_id(entity_id)

    def follow_attribute(self, ids: Numbers, ifc_class: str, position: int) -> Numbers:
        """Return the entity that each of many entities refers to in one attribute.

        Args:
            ids: The entities, shape (n,).
            ifc_class: The class that has the attribute.
            position: The attribute's position in that class, from 0.

        Returns:
            Shape (n,): an id, UNSET or UNKNOWN. It is UNKNOWN where the entity is missing or of another class, and
            where the attribute is not a single reference to an entity in the file.
        """
        index = self._index
        rows = self._rows(ids)
        present = np.flatnonzero(rows >= 0)

        # Ask IfcOpenShell about one entity of each form.
        _, first_of_form, form_of = np.unique(index.forms[rows[present]], return_index=True, return_inverse=True)
        examples = ids[present[first_of_form]].tolist()
        rank_by_form = [self._reference_rank(example, ifc_class, position) for example in examples]
        ranks = np.array(rank_by_form, dtype=int)[form_of]

        result = np.full(len(ids), UNKNOWN)
        result[present] = ranks  # final where the rank is UNSET or UNKNOWN
        has_reference = ranks > 0
        referrers = present[has_reference]
        targets = index.references[index.firsts[rows[referrers]] + ranks[has_reference] - 1]
        result[referrers] = np.where(self._rows(targets) >= 0, targets, UNKNOWN)
        return result

    def references(self, entity_id: int) -> list[int]:
        """Return the ids in an entity's statement, in order, whether the file defines them or not."""
        row = self._row(entity_id)
        if row < 0:
            return []
        start = self._index.firsts[row]
        stop = start + self._index.counts[row]
        ids: list[int] = self._index.references[start:stop].tolist()
        return ids

    def form_labels(self, ids: Numbers) -> Ints:
        """Return a label for each entity, equal for those of the same form. One that is missing has its own."""
        rows = self._rows(ids)
        _, labels = np.unique(self._index.forms[rows], return_inverse=True)
        return np.where(rows >= 0, labels, -ids)

    def deduplicate(self, ids: Numbers) -> tuple[list[int], Ints]:
        """Group identical entities.

        Args:
            ids: Entities that the file defines, such as `follow_attribute` gives, shape (n,).

        Returns:
            The id of one representative of each group, and for each entity the index of its group, shape (n,).
        """
        rows = self._rows(ids)
        self._compute_content_hashes(rows, depth=0)
        _, first_of_group, group_of = np.unique(self._content_hash[rows], return_index=True, return_inverse=True)
        return ids[first_of_group].tolist(), group_of

    def cache_key(self, entity_id: int) -> Hashable:
        """Return a key that only identical entities share: the content hash if it is computed, or else the id."""
        row = self._row(entity_id)
        if row >= 0 and self._content_hash[row]:
            return bytes(self._content_hash[row].tobytes())
        return entity_id

    def _row(self, entity_id: int) -> int:
        """Return the row of an entity, or −1 if the file lacks it."""
        defined = self._index.numbers
        row = int(defined.searchsorted(entity_id))
        is_defined = entity_id > 0 and row < len(defined) and defined[row] == entity_id
        return row if is_defined else -1

    def _rows(self, ids: Numbers) -> Ints:
        """Return the row of each entity, or −1 for one that the file lacks."""
        defined = self._index.numbers
        has_gaps = defined[-1] - defined[0] >= len(defined)
        rows = np.searchsorted(defined, ids) if has_gaps else ids - defined[0]
        rows = rows.clip(0, len(defined) - 1)
        return np.where((defined[rows] == ids) & (ids > 0), rows, -1)

    def _reference_rank(self, entity_id: int, ifc_class: str, position: int) -> int:
        """Return which of a statement's references an attribute is, counted from 1, or else UNSET or UNKNOWN."""
        try:
            entity = self.entity(entity_id)
            values = tuple(entity)
            value = values[position]
        except MALFORMED_DATA_ERRORS:
            return UNKNOWN
        if not entity.is_a(ifc_class):
            return UNKNOWN
        parsed_references = [target.id() for target in referenced_entities(values)]
        if parsed_references != self.references(entity_id):  # the parser dropped one, so counting would mislead
            return UNKNOWN
        if is_entity(value):
            return len(list(referenced_entities(values[: position + 1])))
        return UNSET if value is None else UNKNOWN

    def _compute_content_hashes(self, rows: Ints, depth: int) -> None:
        """Compute the content hashes that these rows still lack, after those of all that they refer to."""
        index = self._index
        is_pending = np.zeros(len(self._content_hash), dtype=bool)
        is_pending[rows] = self._content_hash[rows] == 0
        rows = np.flatnonzero(is_pending)
        if not len(rows):
            return
        if depth == _MAX_HASH_DEPTH:
            self._content_hash[rows] = hash_with_position(index.contents[rows], index.numbers[rows])
            return

        is_leaf = index.counts[rows] == 0
        leaves = rows[is_leaf]
        self._content_hash[leaves] = index.contents[leaves]

        rows = rows[~is_leaf]
        counts = index.counts[rows]
        starts, positions = group_layout(counts)
        target_ids = index.references[np.repeat(index.firsts[rows], counts) + positions]
        target_rows = self._rows(target_ids)
        is_defined = target_rows >= 0
        self._compute_content_hashes(target_rows[is_defined], depth + 1)
        # A missing entity has no content, so its id stands for it.
        target_hashes = np.where(is_defined, self._content_hash[target_rows], target_ids.view(np.uint64))
        reference_hashes = np.add.reduceat(hash_with_position(target_hashes, positions), starts)
        self._content_hash[rows] = index.contents[rows] + reference_hashes
