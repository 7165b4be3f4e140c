"""The stream of new IFC entities. Each record is one line of STEP, and refers only to what came before it."""

from collections.abc import Iterable

from ifc2tall.model.source.ifc_file import MARK
from ifc2tall.write.ifc import columns
from ifc2tall.write.ifc.columns import Attribute, Part, Texts
from ifc2tall.write.ifc.step import label, listed


class Records:
    """Collects records. Attributes are given as STEP text, and a record is known by its reference, such as "#7".

    A method that ends in `_all` writes a record for each row of the columns among its attributes.
    """

    def __init__(self, schema: str, first_id: int, guid_prefix: str) -> None:
        self.schema = schema
        self.ifc2x3 = schema == "IFC2X3"
        self.owner_history = "$"
        self._references, self._guids = columns.references(first_id), columns.global_ids(guid_prefix)
        self._chunks: list[bytes] = []
        self._lines: list[str] = []  # of single records since the last chunk
        self._shared: dict[tuple[str, str], str] = {}

    def chunks(self) -> list[bytes]:
        """The text so far. Each record follows a line break, and lies within one chunk."""
        if self._lines:
            self._chunks.append("".join(self._lines).encode())
            self._lines.clear()
        return self._chunks

    def guids(self, number: int) -> Texts:
        """The next GlobalIds. They count member by member, each with its relations, and not kind by kind."""
        return self._guids.take(number)

    def add(self, entity: str, attributes: str) -> str:
        reference = self._references.one()
        self._lines.append(f"\n{reference}={entity}({attributes});")
        return reference

    def add_all(self, entity: Part, *attributes: Attribute) -> Texts:
        parts = columns.parts_of(attributes)
        references = self._references.take(columns.row_count(parts))
        self.chunks().extend(columns.chunks(["\n", references, "=", entity, "(", *parts, ");"]))
        return references

    def shared(self, entity: str, attributes: str) -> str:
        """A record that is written once, however often it is asked for."""
        key = entity, attributes
        return self._shared.get(key) or self._shared.setdefault(key, self.add(entity, attributes))

    def shared_all(self, entity: str, *attributes: Attribute) -> Texts:
        parts, places = columns.distinct(columns.parts_of(attributes))
        keys = [(entity, text) for text in columns.strings(*parts)]
        if new := [key for key in dict.fromkeys(keys) if key not in self._shared]:
            references = self.add_all(entity, [text for _, text in new])
            self._shared.update(zip(new, columns.strings(references), strict=True))
        return columns.texts(self._shared[key] for key in keys)[places]

    def rooted(self, entity: str, attributes: str, name: str = "", description: str = "") -> str:
        """A record with a GlobalId. Its attributes are those that follow Description."""
        root = f"{self._guids.one()},{self.owner_history},{label(name)},{label(description)}"
        return self.add(entity, f"{root},{attributes}")

    def rooted_all(self, entity: Part, guids: Texts, *attributes: Attribute, titles: Part = "$,$") -> Texts:
        """`titles` are Name and Description."""
        return self.add_all(entity, guids, self.owner_history, titles, *attributes)

    def marked(self, entity: str, kind: str, attributes: str = "", name: str = "", description: str = "") -> str:
        """An object that bears our mark. Its attributes are those that follow ObjectType."""
        return self.rooted(entity, f"{mark(kind)}{',' if attributes else ''}{attributes}", name, description)

    def activities(
        self,
        items: Texts,
        entity: Part,
        kind: str,
        *attributes: Attribute,
        titles: Part = "$,$",
        guids: Texts | None = None,
    ) -> Texts:
        """Actions or results, each tied to the member or connection to which it belongs. That takes two GlobalIds."""
        guids = self.guids(2 * len(items)) if guids is None else guids.ravel()
        activities = self.rooted_all(entity, guids[::2], mark(kind), *attributes, titles=titles)
        self.rooted_all("IFCRELCONNECTSSTRUCTURALACTIVITY", guids[1::2], items, activities)
        return activities

    def group(self, group: str, members: str) -> None:
        if members != "$":
            self.rooted("IFCRELASSIGNSTOGROUP", f"{members},$,{group}")

    def properties(self, values: dict[str, str | None]) -> str:
        """A list of properties from typed values. A value in brackets is a list; None is left out."""
        return listed(
            self.add("IFCPROPERTYLISTVALUE" if value[0] == "(" else "IFCPROPERTYSINGLEVALUE", f"'{name}',$,{value},$")
            for name, value in values.items()
            if value is not None
        )

    def property_set(self, objects: Iterable[str], name: str, values: dict[str, str | None]) -> None:
        if (properties := self.properties(values)) != "$":
            property_set = self.rooted("IFCPROPERTYSET", properties, name)
            self.rooted("IFCRELDEFINESBYPROPERTIES", f"{listed(objects)},{property_set}")


def mark(kind: str) -> str:
    """The ObjectType of one of our objects."""
    return f"'{MARK}{kind}'"
