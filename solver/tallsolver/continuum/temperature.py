"""Thermal movement of an exposed column that beams connect to an inner column, by the continuum method."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tallsolver.arrays import Floats


@dataclass(frozen=True, eq=False)
class ExposedColumn:
    """The effects of warming an exposed column. Each array is (storeys + 1,): the base, then each floor.

    Attributes:
        force: The compression in the exposed column, which equals the tension in the inner one, in N.
        rise: Of the exposed column relative to the inner one, in m.
        beam_shear: The shear force in the beam between them, in N.
        distortion: The shear strain of partitions in the bay: the rise over the bay's length.
    """

    force: Floats
    rise: Floats
    beam_shear: Floats
    distortion: Floats


def exposed_column(
    storeys: int, storey_height: float, bay: float, columns: ArrayLike, axial: ArrayLike, beam: float, strain: float
) -> ExposedColumn:
    """Return the forces and movements in a bay whose outer column is warmer than its inner one.

    This is Laier's closed form. The bay is restrained against sway, as in a building that is exposed on both sides.

    Args:
        storeys: The number of storeys.
        storey_height: In m.
        bay: The distance between the two columns, in m.
        columns: Their EI in N·m², once or for each of the two.
        axial: Their EA in N, once or for each of the two.
        beam: The EI of the beam in every storey, in N·m².
        strain: The free thermal strain α·ΔT of the exposed column relative to the inner one.

    Raises:
        ValueError: The number of storeys, a length or a stiffness is not positive and finite.
    """
    flexural_rigidities = np.broadcast_to(np.asarray(columns, dtype=float), 2)
    axial_rigidities = np.broadcast_to(np.asarray(axial, dtype=float), 2)
    quantities = (storeys, storey_height, bay, beam, *flexural_rigidities, *axial_rigidities)
    if not all(0 < value < math.inf for value in quantities):
        raise ValueError("the storeys, the lengths and the stiffnesses must all be positive")

    # The beam's shear for a unit rise, less what the rotation of its joints releases. Each k is an EI/L.
    k1, k2 = flexural_rigidities / storey_height
    k = beam / bay
    determinant = 12 * k1 * k2 + 4 * k * (k1 + k2) + k**2
    released = k * (3 * k1 + 3 * k2 + k) / determinant
    beam_stiffness = 12 * k / bay**2 * (1 - released)

    axial_flexibility = float((1 / axial_rigidities).sum())
    beta = math.sqrt(beam_stiffness * axial_flexibility / storey_height)
    beta_z = beta * storey_height * np.arange(storeys + 1)
    beta_top = beta_z[-1]
    # These are exp(±βz)/(2·cosh βH), written so that they cannot overflow.
    denominator = 1 + np.exp(-2 * beta_top)
    growing = np.exp(beta_z - beta_top) / denominator
    decaying = np.exp(-beta_z - beta_top) / denominator

    rise = strain / beta * (growing - decaying)
    return ExposedColumn(
        force=strain / axial_flexibility * (1 - growing - decaying),
        rise=rise,
        beam_shear=beam_stiffness * rise,
        distortion=rise / bay,
    )
