"""The choice of bars for one face of a beam, and their layers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ifc2tall.codes.nbr6118.materials import Values, bar_area
from ifc2tall.common.geometry import Floats

LUMPED = 0.10  # of the depth: how far the bars' centroid may lie from the outer layer (17.2.4.1)


@dataclass(frozen=True, slots=True, eq=False)
class Layers:
    """Bars of one size, with the outer layers filled first."""

    count: Floats
    diameter: Floats
    per_layer: Floats
    centroid: Floats  # from the inside of the stirrup
    fit: NDArray[np.bool_]  # false where the area that was asked for finds no room

    @property
    def area(self) -> Floats:
        return self.count * bar_area(self.diameter)


def clear_spacing(diameter: Values, aggregate: float) -> Floats:
    """Between the bars of a layer (18.3.2.2), and between those of a column (18.4.2.2)."""
    return np.maximum(diameter, max(0.02, 1.2 * aggregate))


def layer_pitch(diameter: Values, aggregate: float) -> Floats:
    """From the axis of one layer to that of the next (18.3.2.2)."""
    return np.asarray(diameter + np.maximum(diameter, max(0.02, 0.5 * aggregate)))


def bar_count(area: Values, diameter: Values) -> Floats:
    """At least one for each corner of the stirrup."""
    return np.maximum(np.ceil(area / bar_area(diameter) - 1e-9), 2)


def bars_per_layer(inside_stirrup: Values, diameter: Values, aggregate: float) -> Floats:
    """18.3.2.2."""
    gap = clear_spacing(diameter, aggregate)
    return np.floor((inside_stirrup + gap) / (diameter + gap) + 1e-9)


def centroid_offset(count: Values, per_layer: Values, pitch: Values) -> Floats:
    """From the axis of the outer layer to the centroid of all the bars."""
    full, rest = np.divmod(count, per_layer)
    return np.asarray(pitch * (per_layer * full * (full - 1) / 2 + rest * full) / count)


def choose_bars(
    area: Floats, legs: Floats, inside: tuple[Floats, Floats], depth: Floats, diameters: Floats, aggregate: float
) -> Layers:
    """The bars that give an area with little waste, or else the most that fit. Each leg of the stirrup gets a bar.

    `inside` is the width and the height within the stirrup, and `diameters` are the sizes on offer, rising.
    """
    size = diameters.reshape(-1, *[1] * area.ndim)
    pitch, room = layer_pitch(size, aggregate), bars_per_layer(inside[0], size, aggregate)
    usable = (room >= 2) & (size + pitch <= inside[1])
    per_layer = np.maximum(room, 2)
    count = np.maximum(bar_count(area, size), np.minimum(legs, per_layer))
    most_layers = np.maximum(np.floor((inside[1] + pitch - size) / (2 * pitch)), 1)  # up to half the height
    fit = (centroid_offset(count, per_layer, pitch) <= LUMPED * depth) & (count <= per_layer * most_layers)
    count = np.where(fit, count, per_layer * np.minimum(np.floor(2 * LUMPED * depth / pitch) + 1, most_layers))
    fit &= usable
    provided = count * bar_area(size)
    # A few percent of steel are worth spending on fewer bars, on fewer layers, and on thin bars that anchor easily.
    cost = provided * (1 + 0.025 * count + 0.05 * (np.ceil(count / per_layer) - 1) + (size / 0.1) ** 2)
    best = np.where(fit.any(axis=0), np.where(fit, cost, np.inf).argmin(axis=0), (provided * usable).argmax(axis=0))
    count, per_layer = (np.take_along_axis(np.broadcast_to(x, fit.shape), best[None], 0)[0] for x in (count, per_layer))
    diameter = diameters[best]
    centroid = diameter / 2 + centroid_offset(count, per_layer, layer_pitch(diameter, aggregate))
    return Layers(count, diameter, per_layer, centroid, np.asarray(fit.any(axis=0)))


def layer_places(count: int, diameter: float, per_layer: int, inside_stirrup: float, aggregate: float) -> Floats:
    """(count, 2): each bar's place across the beam from its middle, and inwards from the stirrup."""
    full, rest = divmod(count, per_layer)
    slots = np.linspace(-1, 1, min(count, per_layer)) * (inside_stirrup - diameter) / 2
    last = np.linspace(0, len(slots) - 1, rest).round().astype(int)
    across = np.concatenate([np.tile(slots, full), slots[last]])
    return np.column_stack([across, diameter / 2 + np.arange(count) // per_layer * layer_pitch(diameter, aggregate)])
