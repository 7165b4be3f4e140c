"""Design standards as pure functions, one module or package for each.

`standards` defines the interface between a standard and the analysis, and `catalogue` finds a standard by its name.
Numbers in brackets in docstrings are the clauses, tables or figures of the module's standard. Units are SI.
"""
