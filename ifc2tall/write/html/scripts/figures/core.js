/** @file Draws a core's section, with its centroid, its shear centre and the diagram of its sectorial coordinate. */
import { extent } from "../data.js";
import { legend } from "../dom.js";
import { formatNumber, inUnits, labelWithUnit } from "../units.js";
import {
  INK,
  centreEntries,
  centreMarks,
  labelMark,
  polygon,
  scaleDrawing,
  toDrawing,
  wallOutline,
} from "./drawing.js";

const POSITIVE_COLOUR = "#e08a00";
const NEGATIVE_COLOUR = "#0b5fa5";
const MAX_SECTORIAL_LABELS = 24;
const PEAK_ORDINATE_RATIO = 0.2; // of the section's size
const LABEL_SPACING_RATIO = 0.12; // of the section's size

/**
 * Returns the sectorial diagram on the wall from `a` to `b`, as one `{ ring, colour }` for each sign.
 * It stands at right angles on the wall, and is positive away from the centroid.
 */
function sectorialDiagram(a, b, [valueAtA, valueAtB], centroid, scale) {
  const length = Math.hypot(b[0] - a[0], b[1] - a[1]) || 1;
  const normal = [(a[1] - b[1]) / length, (b[0] - a[0]) / length];
  const distanceFromCentroid = (a[0] - centroid[0]) * normal[0] + (a[1] - centroid[1]) * normal[1];
  const outwards = distanceFromCentroid < 0 ? -scale : scale;
  const tipA = a.map((coordinate, k) => coordinate + outwards * valueAtA * normal[k]);
  const tipB = b.map((coordinate, k) => coordinate + outwards * valueAtB * normal[k]);
  const piece = (ring, value) => ({ ring: ring.map(toDrawing), colour: value > 0 ? POSITIVE_COLOUR : NEGATIVE_COLOUR });
  if (valueAtA * valueAtB >= 0) return [piece([a, tipA, tipB, b], valueAtA + valueAtB)];
  const zero = a.map((coordinate, k) => coordinate + ((b[k] - coordinate) * valueAtA) / (valueAtA - valueAtB));
  return [piece([a, tipA, zero], valueAtA), piece([zero, tipB, b], valueAtB)];
}

/** Returns labels with the sectorial coordinate at the corners: the largest first, and only where there is room. */
function sectorialLabels(corners, sectorial, size) {
  const spacing = inUnits(LABEL_SPACING_RATIO * size, "length");
  const candidates = corners.map((corner, k) => ({ at: toDrawing(corner), value: sectorial[k] }));
  candidates.sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
  const labels = [];
  for (const { at, value } of candidates) {
    const hasRoom = labels.every((other) => Math.hypot(other.at[0] - at[0], other.at[1] - at[1]) > spacing);
    if (hasRoom && labels.length < MAX_SECTORIAL_LABELS) labels.push({ at, text: formatNumber(value, "area") });
  }
  return labels;
}

/** Creates a core's drawing and its legend. Each wall is the indices of two corners, and a thickness. */
export function coreFigure({ corners, walls, sectorial, centroid, shearCentre }) {
  const [xMin, xMax] = extent(corners.map((corner) => corner[0]));
  const [yMin, yMax] = extent(corners.map((corner) => corner[1]));
  const size = Math.max(xMax - xMin, yMax - yMin);
  const [, peak] = extent(sectorial.map(Math.abs));
  const warps = peak > 1e-6 * size ** 2; // an angle or a tee does not

  const pieces = [];
  const labels = [];
  const entries = centreEntries("Centroid", "Shear centre");
  if (warps) {
    const scale = (PEAK_ORDINATE_RATIO * size) / peak;
    for (const [a, b] of walls) {
      pieces.push(...sectorialDiagram(corners[a], corners[b], [sectorial[a], sectorial[b]], centroid, scale));
    }
    labels.push(...sectorialLabels(corners, sectorial, size));
    entries.push({ name: labelWithUnit("ω positive", "area"), colour: POSITIVE_COLOUR });
    entries.push({ name: labelWithUnit("ω negative", "area"), colour: NEGATIVE_COLOUR });
  }
  const outlines = walls.map(([a, b, thickness]) => {
    const outline = wallOutline(corners[a], corners[b], thickness);
    return polygon([outline.map(toDrawing)]);
  });
  const colour = (piece) => piece.colour;
  const marks = [
    libraries.geo(pieces, { geometry: ({ ring }) => polygon([ring]), fill: colour, fillOpacity: 0.3, stroke: colour }),
    libraries.geo(outlines, { fill: INK, fillOpacity: 0.75 }),
    ...centreMarks([toDrawing(centroid)], [toDrawing(shearCentre)]),
    labelMark(labels, { dy: -9 }),
  ];
  const points = [...corners.map(toDrawing), toDrawing(shearCentre), ...pieces.flatMap(({ ring }) => ring)];
  return [scaleDrawing(points, marks, { width: 360, height: 320, padding: 0.08 }), legend(entries)];
}
