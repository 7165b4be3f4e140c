"""A second opinion on the discrete analysis by the continuum method, which shares its input and nothing else.

`storeys` sorts the members into one stack of storeys, and `scope` says whether the method applies. `columns`, `links`,
`spans` and `beams` give the members' stiffnesses, which `section`, `heightwise` and `panels` reduce to a few bracing
panels for `tallsolver.continuum`. `comparison` sets the results beside the discrete ones, and `opinion` drives it all.
`estimate` uses the method alone, for sizing without a model.

The notation is that of `tallsolver.continuum.panels`: a floor moves by D = (U, V, W), and a panel has a local bending
stiffness j, a shear stiffness s, an overturning stiffness K0 and a direct shear stiffness s0.
"""

from ifc2tall.analysis.continuum.opinion import second_opinion

__all__ = ["second_opinion"]
