"""Reads the XML model of ifc2tall, which schemas/model.xsd describes.

A model states its structure in two ways, which may be mixed. A `<plan>` lists columns, beams, walls and frames on
named points, and is repeated in a range of storeys (`plans`). Individual parts, such as `<joint>`, `<bar>` and
`<panel>`, are stated one by one (`individual_parts`). Both are added to a `Draft`, which `assembly` turns into a
`Building`. `reader` gives the order of the steps.

Storeys are counted from 1. Level 0 is the base, and level n is the top of storey n.
"""

from ifc2tall.read.model_xml.reader import read_model_xml

__all__ = ["read_model_xml"]
