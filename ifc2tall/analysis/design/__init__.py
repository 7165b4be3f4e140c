"""The preliminary design of concrete beams and columns, to NBR 6118.

`procedure` drives it. `scope` selects the combinations and members, and `member_lengths` finds spans and unbraced
lengths. Beams and columns each have a module for their design forces, one for their steel, and one that checks them
and reports. The standard's formulas are in `ifc2tall.codes.nbr6118`, and numbers in brackets are its clauses.
"""

from ifc2tall.analysis.design.procedure import design_members

__all__ = ["design_members"]
