/** @file Plots a quantity over the building's height, as charts.py describes it. */
import { data, extent } from "../data.js";
import { legend, tag } from "../dom.js";
import { formatQuantity, inUnits } from "../units.js";
import { SERIES_COLOURS } from "../view/colourings.js";
import { INK, PLOT_STYLE, axisLabel } from "./drawing.js";

const LIMIT_COLOUR = "#d11a1a";
const FIXED_COLOURS = { total: INK, rest: "#98a3ae" };
const SAME_CURVE_RATIO = 1e-3; // of the peak: curves that differ by less look like one
const MAX_VISIBLE_DOTS = 12;
const MIN_AXIS_RANGE = 1e-3; // in the reader's units; keeps round-off from looking like a result

/** Tells whether a curve would hide another. Curves with a special style are always drawn. */
function curvesCoincide(curve, other) {
  if (curve.style || other.style) return false;
  if (curve.values.length !== other.values.length) return false;
  if (String(curve.levels) !== String(other.levels)) return false;
  const [, peak] = extent(curve.values.map(Math.abs));
  return !other.values.some((value, k) => Math.abs(value - curve.values[k]) > SAME_CURVE_RATIO * peak);
}

/** Merges curves that would hide each other into one, which bears all their names. */
function distinctCurves(curves) {
  const distinct = [];
  for (const curve of curves) {
    const twin = distinct.find((other) => curvesCoincide(curve, other));
    if (twin) twin.name += ` = ${curve.name}`;
    else distinct.push({ ...curve });
  }
  return distinct;
}

/** Gives each curve a colour and a shape in the legend. A dashed curve shares the colour of the next plain one. */
function styleCurves(curves) {
  const styled = [];
  let colourIndex = 0;
  for (const curve of curves) {
    const dashed = curve.style === "dashed";
    const fixedColour = FIXED_COLOURS[curve.style];
    const colour = fixedColour ?? SERIES_COLOURS[colourIndex % SERIES_COLOURS.length];
    if (!fixedColour && !dashed) colourIndex += 1;
    styled.push({ ...curve, colour, shape: dashed ? "dashed" : "line" });
  }
  return styled;
}

/** Returns a curve's line, and its dots, which give their values under the pointer. */
function curveMarks({ name, values, colour, style }, levels, kind) {
  const x = Array.from(values, (value) => inUnits(value, kind));
  const y = Array.from(levels, (level) => inUnits(level, "length"));
  const title = (_, k) => `${name}: ${formatQuantity(values[k], kind)} at ${formatQuantity(levels[k], "length")}`;
  const strokeDasharray = style === "dashed" ? "4 4" : null;
  const fillOpacity = y.length > MAX_VISIBLE_DOTS ? 0 : 1;
  return [
    libraries.line(y, { x, y, stroke: colour, strokeWidth: 1.7, strokeDasharray }),
    libraries.dot(y, { x, y, r: 2.2, fill: colour, fillOpacity, title }),
  ];
}

/** Creates a chart with its caption and legend. A curve without levels takes the chart's. */
export function chartFigure({ title, kind, levels, curves, limit, note }) {
  const styled = styleCurves(distinctCurves(curves));
  const limits = limit ? [inUnits(limit.value, kind)] : [];
  const extremes = curves.flatMap(({ values }) => extent(values)).filter(Number.isFinite);
  const [least, greatest] = extent([0, ...limits, ...extremes.map((value) => inUnits(value, kind))]);
  const valueDomain = [least, Math.max(greatest, least + MIN_AXIS_RANGE)];
  const levelDomain = data.levelRange.map((level) => inUnits(level, "length"));
  const plot = libraries.plot({
    width: 320,
    height: 350,
    marginLeft: 44,
    marginTop: 24,
    marginBottom: 36,
    style: PLOT_STYLE,
    x: { domain: valueDomain, nice: true, ticks: 4, grid: true, ...axisLabel(title, kind) },
    y: { domain: levelDomain, grid: true, ...axisLabel("Level", "length") },
    marks: [
      libraries.ruleX([0], { stroke: "#8a97a4" }),
      libraries.ruleX(limits, { stroke: LIMIT_COLOUR, strokeWidth: 1.5 }),
      ...styled.flatMap((curve) => curveMarks(curve, curve.levels ?? levels, kind)),
    ],
  });
  const entries = [...styled];
  if (limit) entries.push({ name: limit.name, colour: LIMIT_COLOUR, shape: "line" });
  const caption = tag("figcaption", {}, title, tag("small", {}, note));
  return tag("figure", {}, caption, plot, legend(entries));
}
