"""ABNT NBR 6118:2014, concrete structures: global stability, and the design of beams and columns.

Numbers in brackets are its clauses. Units are SI: m, m², N, N·m and Pa. An argument of the type `Values` may be a
number or an array, and arrays broadcast.
"""
