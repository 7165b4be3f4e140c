"""NBR 6118: the choice of longitudinal bars for one face of a beam, and their arrangement in layers.

Lengths are in m and areas in m². `aggregate` is the size of the largest aggregate. Counts are held as floats.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ifc2tall.codes.nbr6118.materials import Values, bar_area
from ifc2tall.common.geometry import Floats

_MAX_CENTROID_OFFSET = 0.10  # of the depth: how far the bars' centroid may lie from the outer layer (17.2.4.1)
_MIN_CLEAR_SPACING_M = 0.02  # 18.3.2.2

# A few percent of steel are worth spending on fewer bars, on fewer layers, and on thin bars that anchor easily.
_COST_PER_BAR = 0.025
_COST_PER_EXTRA_LAYER = 0.05
_DOUBLE_COST_DIAMETER_M = 0.1


@dataclass(frozen=True, slots=True, eq=False)
class BarLayers:
    """Bars of one size on a beam's face, with the outer layers filled first. All arrays have one shape."""

    count: Floats
    diameter: Floats
    per_layer: Floats  # the number of bars for which a layer has room
    centroid: Floats  # its distance from the inside of the stirrup
    fit: NDArray[np.bool_]  # false where the area that was asked for finds no room

    @property
    def area(self) -> Floats:
        """The area of all the bars."""
        return self.count * bar_area(self.diameter)


def clear_spacing(diameter: Values, aggregate: float) -> Floats:
    """Return the least gap between the bars of a layer (18.3.2.2), and between those of a column (18.4.2.2)."""
    return np.maximum(diameter, max(_MIN_CLEAR_SPACING_M, 1.2 * aggregate))


def layer_pitch(diameter: Values, aggregate: float) -> Floats:
    """Return the least distance from the axis of one layer to that of the next (18.3.2.2)."""
    gap = np.maximum(diameter, max(_MIN_CLEAR_SPACING_M, 0.5 * aggregate))
    return np.asarray(diameter + gap)


def bar_count(area: Values, diameter: Values) -> Floats:
    """Return the number of bars that give an area, and at least one for each corner of the stirrup."""
    return np.maximum(np.ceil(area / bar_area(diameter) - 1e-9), 2)


def bars_per_layer(inside_stirrup: Values, diameter: Values, aggregate: float) -> Floats:
    """Return how many bars fit side by side in the width inside the stirrup (18.3.2.2)."""
    gap = clear_spacing(diameter, aggregate)
    return np.floor((inside_stirrup + gap) / (diameter + gap) + 1e-9)


def centroid_offset(count: Values, per_layer: Values, pitch: Values) -> Floats:
    """Return the distance from the axis of the outer layer to the centroid of all the bars."""
    full_layers, remainder = np.divmod(count, per_layer)
    sum_of_layer_numbers = per_layer * full_layers * (full_layers - 1) / 2 + remainder * full_layers
    return np.asarray(pitch * sum_of_layer_numbers / count)


def choose_bars(
    area: Floats, legs: Floats, inside: tuple[Floats, Floats], depth: Floats, diameters: Floats, aggregate: float
) -> BarLayers:
    """Choose the bars that give an area with little waste, or else the most that fit.

    Args:
        area: The steel that each face needs. The next three arguments broadcast to its shape.
        legs: The number of the stirrup's legs, each of which gets a bar if there is room.
        inside: The width and the height within the stirrup.
        depth: The beam's overall depth.
        diameters: (sizes,) The bar sizes on offer, rising.
        aggregate: The size of the largest aggregate.
    """
    # Every size is tried at once, along a new first axis.
    inner_width, inner_height = inside
    sizes = diameters.reshape(-1, *[1] * area.ndim)
    pitch = layer_pitch(sizes, aggregate)
    room = bars_per_layer(inner_width, sizes, aggregate)
    is_usable = (room >= 2) & (sizes + pitch <= inner_height)
    per_layer = np.maximum(room, 2)
    count = np.maximum(bar_count(area, sizes), np.minimum(legs, per_layer))

    # The layers may fill half the height, and must be close enough to act at their centroid.
    layers_in_half = np.maximum(np.floor((inner_height + pitch - sizes) / (2 * pitch)), 1)
    is_compact = centroid_offset(count, per_layer, pitch) <= _MAX_CENTROID_OFFSET * depth
    fits = is_compact & (count <= per_layer * layers_in_half)
    compact_layers = np.floor(2 * _MAX_CENTROID_OFFSET * depth / pitch) + 1
    count = np.where(fits, count, per_layer * np.minimum(compact_layers, layers_in_half))
    fits &= is_usable

    provided = count * bar_area(sizes)
    extra_layers = np.ceil(count / per_layer) - 1
    penalty = 1 + _COST_PER_BAR * count + _COST_PER_EXTRA_LAYER * extra_layers + (sizes / _DOUBLE_COST_DIAMETER_M) ** 2
    cheapest = np.where(fits, provided * penalty, np.inf).argmin(axis=0)
    largest = (provided * is_usable).argmax(axis=0)
    any_fits = np.asarray(fits.any(axis=0))
    best = np.where(any_fits, cheapest, largest)

    def of_best_size(values: Floats) -> Floats:
        """Return each face's value for its chosen size."""
        return np.asarray(np.take_along_axis(np.broadcast_to(values, fits.shape), best[None], 0)[0])

    count = of_best_size(count)
    per_layer = of_best_size(per_layer)
    diameter = diameters[best]
    centroid = diameter / 2 + centroid_offset(count, per_layer, layer_pitch(diameter, aggregate))
    return BarLayers(count, diameter, per_layer, centroid, any_fits)


def bar_positions(count: int, diameter: float, per_layer: int, inside_stirrup: float, aggregate: float) -> Floats:
    """Return the (count, 2) positions of a face's bars: across the beam from its middle, and in from the stirrup."""
    full_layers, remainder = divmod(count, per_layer)
    slots = np.linspace(-1, 1, min(count, per_layer)) * (inside_stirrup - diameter) / 2
    slots_of_last_layer = np.linspace(0, len(slots) - 1, remainder).round().astype(int)
    across = np.concatenate([np.tile(slots, full_layers), slots[slots_of_last_layer]])
    layers = np.arange(count) // per_layer
    return np.column_stack([across, diameter / 2 + layers * layer_pitch(diameter, aggregate)])
