"""Type aliases for the points, vectors and arrays that the stages hand to each other."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from shapely import MultiPolygon, Polygon

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
XY: TypeAlias = tuple[float, float]
XYZ: TypeAlias = tuple[float, float, float]
Region: TypeAlias = Polygon | MultiPolygon

ZERO: XYZ = (0.0, 0.0, 0.0)
