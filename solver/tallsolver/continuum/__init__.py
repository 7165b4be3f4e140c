"""Sway, buckling and vibration of a tall building by the continuum method, from a few stiffnesses.

Describe each frame, wall or core as a `Panel` or `SpacePanel`, join them in a `Tower`, and apply a `Load` or a
`Weight`. Any consistent units will do; those quoted here are SI. The method follows J. E. Laier, Análise de Estruturas
de Edifícios pela Técnica do Meio Contínuo.

A wall 60 m high, with an EI of 9e10 N·m², under 10 kN/m of wind:

>>> from tallsolver.continuum import Load, Panel, Tower
>>> tower = Tower(60.0, [Panel(bending=9e10)], plane=True)
>>> print(f"{tower.sway(Load((10e3, 0))).movements(60.0)[0, 0]:.3f} m")
0.180 m
"""

from tallsolver.continuum.loads import Load, Weight
from tallsolver.continuum.panels import Panel, SpacePanel, core, coupled_walls, frame, lintel_torsion
from tallsolver.continuum.results import Mode, Shape
from tallsolver.continuum.temperature import ExposedColumn, exposed_column
from tallsolver.continuum.tower import Tower

__all__ = [
    "ExposedColumn",
    "Load",
    "Mode",
    "Panel",
    "Shape",
    "SpacePanel",
    "Tower",
    "Weight",
    "core",
    "coupled_walls",
    "exposed_column",
    "frame",
    "lintel_torsion",
]
