"""Collect new IFC entities as STEP text. Each record is one line, and refers only to what came before it."""

from collections.abc import Iterable

from ifc2tall.model.source.ifc_file import MARK
from ifc2tall.write.ifc.columns import Field, Texts, row_count
from ifc2tall.write.ifc.numbering import guid_counter, reference_counter
from ifc2tall.write.ifc.step import aggregate, label
from ifc2tall.write.ifc.texts import Attribute, distinct_rows, punctuate, text_chunks, to_strings, to_texts


class Records:
    """The new entities of one file, numbered in the order in which they are added.

    Attributes are given as STEP text, and a record is known by its reference, such as "#7". A method that ends in
    `_all` adds a record for each row of the columns among its attributes, and returns a column of references.
    """

    def __init__(self, schema: str, first_id: int, guid_prefix: str) -> None:
        self.schema = schema
        self.ifc2x3 = schema == "IFC2X3"
        self.owner_history = "$"  # the reference that each record with a GlobalId is given
        self._references = reference_counter(first_id)
        self._guids = guid_counter(guid_prefix)
        self._chunks: list[bytes] = []
        self._lines: list[str] = []  # of single records since the last chunk
        self._shared: dict[tuple[str, str], str] = {}  # references, by class and attributes

    def chunks(self) -> list[bytes]:
        """Return the text so far. Each record follows a line break, and lies within one chunk."""
        self._flush_lines()
        return self._chunks

    def next_guids(self, count: int) -> Texts:
        """Return the next GlobalIds. Callers take them member by member, each with its relations."""
        return self._guids.take(count)

    def add(self, entity: str, attributes: str) -> str:
        """Add one record of the class `entity`, and return its reference."""
        reference = self._references.take_one()
        self._lines.append(f"\n{reference}={entity}({attributes});")
        return reference

    def add_all(self, entity: Field, *attributes: Attribute) -> Texts:
        """Add a record for each row."""
        fields = punctuate(attributes)
        references = self._references.take(row_count(fields))
        self._flush_lines()
        self._chunks.extend(text_chunks(["\n", references, "=", entity, "(", *fields, ");"]))
        return references

    def add_shared(self, entity: str, attributes: str) -> str:
        """Return the reference of a record that is written only once, however often it is asked for."""
        key = entity, attributes
        if key not in self._shared:
            self._shared[key] = self.add(entity, attributes)
        return self._shared[key]

    def add_shared_all(self, entity: str, *attributes: Attribute) -> Texts:
        """Return the reference of a shared record for each row, adding those that are new."""
        fields, indices = distinct_rows(punctuate(attributes))
        keys = [(entity, text) for text in to_strings(*fields)]
        new_keys = [key for key in dict.fromkeys(keys) if key not in self._shared]
        if new_keys:
            references = self.add_all(entity, [text for _, text in new_keys])
            self._shared.update(zip(new_keys, to_strings(references), strict=True))
        return to_texts(self._shared[key] for key in keys)[indices]

    def add_rooted(self, entity: str, attributes: str, name: str = "", description: str = "") -> str:
        """Add a subtype of IfcRoot, with a new GlobalId. The attributes are those that follow Description."""
        guid = self._guids.take_one()
        return self.add(entity, f"{guid},{self.owner_history},{label(name)},{label(description)},{attributes}")

    def add_rooted_all(self, entity: Field, guids: Texts, *attributes: Attribute, titles: Field = "$,$") -> Texts:
        """Add a subtype of IfcRoot for each GlobalId. `titles` are Name and Description. The attributes follow."""
        return self.add_all(entity, guids, self.owner_history, titles, *attributes)

    def add_marked(self, entity: str, kind: str, attributes: str = "", name: str = "", description: str = "") -> str:
        """Add an object whose ObjectType is the `mark` of its kind. The attributes are those that follow ObjectType."""
        from_object_type = f"{mark(kind)},{attributes}" if attributes else mark(kind)
        return self.add_rooted(entity, from_object_type, name, description)

    def add_activities(
        self,
        items: Texts,
        entity: Field,
        kind: str,
        *attributes: Attribute,
        titles: Field = "$,$",
        guids: Texts | None = None,
    ) -> Texts:
        """Add an action or a result for each structural member or connection in `items`, with its relation to that.

        The attributes are those that follow ObjectType. `guids`, if given, is (items, 2): for each activity its own
        GlobalId and its relation's.
        """
        guids = self.next_guids(2 * len(items)) if guids is None else guids.ravel()
        activities = self.add_rooted_all(entity, guids[::2], mark(kind), *attributes, titles=titles)
        self.add_rooted_all("IFCRELCONNECTSSTRUCTURALACTIVITY", guids[1::2], items, activities)
        return activities

    def assign_to_group(self, group: str, members: str) -> None:
        """Assign a STEP list of objects to a group, unless the list is unset."""
        if members != "$":
            self.add_rooted("IFCRELASSIGNSTOGROUP", f"{members},$,{group}")

    def add_properties(self, values: dict[str, str | None]) -> str:
        """Add a property for each typed value but None, and return their list. A value in brackets is a list."""
        properties = []
        for name, value in values.items():
            if value is not None:
                entity = "IFCPROPERTYLISTVALUE" if value.startswith("(") else "IFCPROPERTYSINGLEVALUE"
                properties.append(self.add(entity, f"'{name}',$,{value},$"))
        return aggregate(properties)

    def add_property_set(self, objects: Iterable[str], name: str, values: dict[str, str | None]) -> None:
        """Give the objects a property set, unless it would be empty."""
        properties = self.add_properties(values)
        if properties != "$":
            property_set = self.add_rooted("IFCPROPERTYSET", properties, name)
            self.add_rooted("IFCRELDEFINESBYPROPERTIES", f"{aggregate(objects)},{property_set}")

    def _flush_lines(self) -> None:
        """Close the single records that are waiting into a chunk."""
        if self._lines:
            self._chunks.append("".join(self._lines).encode())
            self._lines.clear()


def mark(kind: str) -> str:
    """Return the ObjectType of an object that ifc2tall writes, by which a later run knows it."""
    return f"'{MARK}{kind}'"
