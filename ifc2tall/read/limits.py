"""Upper bounds on the size and nesting of the input.

They lie far above real use. A file that exceeds one is refused at once, before it can exhaust time or memory.
"""

MAX_FILE_BYTES = 2_000_000_000  # of a file, or of the model in an archive once unpacked
MAX_XML_BYTES = 500_000_000  # the element tree takes ten times as much memory as the file
MAX_ELEMENTS = 500_000  # building elements or structural members in one model
MAX_NESTING = 100  # of placements, mapped items, profiles, curves, units and aggregates
MAX_BOOLEAN_NESTING = 1000  # each cut of a solid nests one level deeper
MAX_SOLIDS_PER_ELEMENT = 100_000  # once its mapped items are expanded
MAX_SOLIDS_PER_FILE = 3_000_000
MAX_KERNEL_SHAPE_ENTITIES = 5_000_000  # in a shape that goes to the geometry kernel, counting each use
MAX_COORDINATE_M = 1e9  # m, the largest distance from the origin
