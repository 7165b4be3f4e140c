"""Write the idealized model as an OpenSeesPy script, for an independent check.

`bars` and `walls` fill a `mesh` with OpenSees's kinds of element, and `loads` turns the load cases into nodal forces.
`script` prints those as tables, followed by the code in solution.py.txt that builds and solves them.
"""

from ifc2tall.write.opensees.script import opensees_script

__all__ = ["opensees_script"]
