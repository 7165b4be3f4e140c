/** @file Helpers for drawings in plan or in section, which have one scale both ways. They use Observable Plot. */
import { extent } from "../data.js";
import { model } from "../model.js";
import { inUnits, labelWithUnit } from "../units.js";

export const INK = "#1b1f24";
export const PLOT_STYLE = { fontSize: "11px", fontFamily: "inherit", overflow: "visible" };

/** Converts a point in plan from the local origin and SI to the file's coordinates in the reader's units. */
export function toDrawing([x, y]) {
  return [inUnits(x + model.origin[0], "length"), inUnits(y + model.origin[1], "length")];
}

/** Returns a GeoJSON polygon for Plot's geo mark, whose rings are filled by the even-odd rule. */
export function polygon(rings) {
  const closedRings = rings.map((ring) => [...ring, ring[0]]);
  return { type: "Polygon", coordinates: closedRings };
}

/** Returns the outline in plan of a wall between two points. */
export function wallOutline([x0, y0], [x1, y1], thickness) {
  const length = Math.hypot(x1 - x0, y1 - y0) || 1;
  const scale = thickness / 2 / length;
  const dx = (y0 - y1) * scale;
  const dy = (x1 - x0) * scale;
  return [
    [x0 + dx, y0 + dy],
    [x1 + dx, y1 + dy],
    [x1 - dx, y1 - dy],
    [x0 - dx, y0 - dy],
  ];
}

/** Returns the options of a plot's axis that label it with a name and a unit. */
export function axisLabel(name, kind) {
  return { label: labelWithUnit(name, kind), labelArrow: "none" };
}

/** Plots marks to scale, so that all the points fit with the share `padding` of their extent on each side. */
export function scaleDrawing(points, marks, { width, height, padding, axes = true }) {
  const [left, right, top, bottom] = axes ? [52, 14, 22, 34] : [2, 2, 2, 2];
  const [xMin, xMax] = extent(points.map((point) => point[0]));
  const [yMin, yMax] = extent(points.map((point) => point[1]));
  const extra = 2 * padding * Math.max(xMax - xMin, yMax - yMin);
  const xSize = xMax - xMin + extra || 1;
  const ySize = yMax - yMin + extra || 1;

  const xPixels = width - left - right;
  const wantedYPixels = Math.max((xPixels * ySize) / xSize, 0.3 * xPixels);
  const yPixels = Math.min(height - top - bottom, wantedYPixels);
  const unitsPerPixel = Math.max(xSize / xPixels, ySize / yPixels);
  const scale = (name, middle, pixels) => {
    const half = 0.5 * pixels * unitsPerPixel;
    const domain = [middle - half, middle + half];
    return axes ? { domain, ...axisLabel(name, "length"), ticks: 5 } : { domain, axis: null };
  };
  return libraries.plot({
    width,
    height: yPixels + top + bottom,
    marginLeft: left,
    marginRight: right,
    marginTop: top,
    marginBottom: bottom,
    x: scale("x", (xMin + xMax) / 2, xPixels),
    y: scale("y", (yMin + yMax) / 2, yPixels),
    color: { type: "identity" },
    style: PLOT_STYLE,
    marks,
  });
}

/** Returns the mark that writes labels, each of them `{ at, text }`, with a white halo. */
export function labelMark(labels, style = {}) {
  return libraries.text(labels, {
    x: (label) => label.at[0],
    y: (label) => label.at[1],
    text: (label) => label.text,
    fill: INK,
    stroke: "white",
    strokeWidth: 3,
    fontSize: 10,
    ...style,
  });
}

/** Returns the marks of two kinds of centre: rings at some points, and crosses at others. */
export function centreMarks(rings, crosses) {
  return [
    libraries.dot(rings, { r: 6, stroke: INK, strokeWidth: 1.6, fill: "white", fillOpacity: 0.7 }),
    libraries.dot(crosses, { r: 5, symbol: "times", stroke: "#d11a1a", strokeWidth: 2 }),
  ];
}

/** Returns the legend's entries for `centreMarks`. */
export function centreEntries(ringName, crossName) {
  return [
    { name: ringName, colour: INK, shape: "ring" },
    { name: crossName, colour: "#d11a1a", shape: "cross" },
  ];
}
