/** @file Shows a member's preliminary design: its results, its section, and a column's interaction diagrams. */
import { data, range, rowOf } from "../data.js";
import { definitionList, legend, tag } from "../dom.js";
import { formatNumber, formatQuantity, inUnits } from "../units.js";
import { INK, PLOT_STYLE, axisLabel, polygon, scaleDrawing } from "./drawing.js";

const BEAM_STATIONS = ["Start", "Span", "End"];

/** Describes a member's design. Results that it does not have are left out. */
export function designDetails(member) {
  const { outcomes, outcomeOf, utilizations, figures, cages, cagesOf, interactions } = data.design;
  const { status, reason, check, combination } = outcomes[outcomeOf[member]];
  const [steelArea, requiredArea, steelMass, axial, my, mz] = rowOf(figures, member, 6);
  const utilization = utilizations[member];
  const steel = `${formatQuantity(steelArea, "section_area")} (${formatNumber(requiredArea, "section_area")} required)`;
  const moments = `My ${formatNumber(my, "moment")}; Mz ${formatQuantity(mz, "moment")}`;
  const pairs = [
    ["Status", tag("b", { className: `status ${status}` }, status.replace("_", " "))],
    ["Reason", reason],
    ["Utilization", Number.isFinite(utilization) && `${formatNumber(utilization)}, in ${check}`],
    ["Under", combination],
    ["Steel", Number.isFinite(steelArea) && steel],
    ["Steel mass", Number.isFinite(steelMass) && formatQuantity(steelMass, "mass")],
    ["Demand", Number.isFinite(axial) && `N ${formatQuantity(axial, "force")}; ${moments}`],
  ];

  const cageIndices = rowOf(cagesOf, member, 3);
  const memberCages = cageIndices.map((index) => cages[index]).filter(Boolean);
  const sketches = memberCages.map((cage, k) => {
    const prefix = memberCages.length > 1 ? `${BEAM_STATIONS[k]}: ` : "";
    return sectionSketch(cage, prefix);
  });
  const content = [
    tag("h4", {}, "Preliminary design"),
    definitionList(pairs),
    tag("div", { className: "sketches" }, sketches),
  ];
  const surface = interactions[memberCages[0]?.interaction];
  if (surface && Number.isFinite(axial)) content.push(...interactionFigures(surface, axial, [my, mz]));
  return content;
}

/** Returns 36 points round a circle with its centre at (y, z). */
function circlePoints(y, z, diameter) {
  const radius = diameter / 2;
  return range(36).map((k) => {
    const angle = (k * Math.PI) / 18;
    return [y + radius * Math.cos(angle), z + radius * Math.sin(angle)];
  });
}

/** Returns the outline of a round or rectangular section, moved inwards by `inset`. */
function insetOutline({ width, depth, circular }, inset) {
  const y = width / 2 - inset;
  const z = depth / 2 - inset;
  if (circular) return circlePoints(0, 0, 2 * y);
  return [
    [-y, -z],
    [y, -z],
    [y, z],
    [-y, z],
  ];
}

/** Creates the sketch of a reinforced section: the concrete, the stirrup and the longitudinal bars. */
function sectionSketch(cage, captionPrefix) {
  const concrete = insetOutline(cage, 0);
  const stirrup = insetOutline(cage, cage.cover + cage.stirrup / 2);
  const bars = range(cage.places.length / 3).map((bar) => {
    const [y, z, diameter] = rowOf(cage.places, bar, 3);
    return polygon([circlePoints(y, z, diameter)]);
  });
  const marks = [
    libraries.geo([polygon([concrete])], { fill: "#e4e8ec", stroke: "#8a97a4" }),
    libraries.geo([polygon([stirrup])], { stroke: "#0b5fa5", strokeWidth: 1.2 }),
    libraries.geo(bars, { fill: INK, stroke: INK, strokeWidth: 0.6 }),
  ];
  const drawing = scaleDrawing(concrete, marks, { width: 150, height: 170, padding: 0.02, axes: false });
  const caption = tag("figcaption", {}, tag("small", {}, captionPrefix + cage.words));
  return tag("figure", { className: "sketch" }, drawing, caption);
}

/** Returns the number of bending directions in an interaction surface, whose moments are (levels, directions, 2). */
const directionCount = (surface) => surface.moments.length / surface.axial.length / 2;

/** Returns the (My, Mz) of an interaction surface at one level of axial force and one bending direction. */
const momentsAt = (surface, level, direction) => rowOf(surface.moments, level * directionCount(surface) + direction, 2);

/** Returns the contour of (My, Mz) that the section resists under an axial force; empty if it cannot carry it. */
function loadContour(surface, axial) {
  const levels = surface.axial;
  const above = levels.findIndex((level) => level >= axial);
  if (above <= 0) return [];
  const below = above - 1;
  const fraction = (axial - levels[below]) / (levels[above] - levels[below]);
  return range(directionCount(surface)).map((direction) => {
    const low = momentsAt(surface, below, direction);
    const high = momentsAt(surface, above, direction);
    return low.map((moment, axis) => moment + fraction * (high[axis] - moment));
  });
}

/** Creates two diagrams of resistance and demand: N against each moment alone, and My against Mz at the demand's N. */
function interactionFigures(surface, axial, [my, mz]) {
  const lastDirection = directionCount(surface) - 1;
  const aboutY = Array.from(surface.axial, (force, level) => [momentsAt(surface, level, 0)[0], force]);
  const aboutZ = Array.from(surface.axial, (force, level) => [momentsAt(surface, level, lastDirection)[1], force]);
  const uniaxial = [
    { name: "About y", colour: "#0b5fa5", curve: aboutY, demand: [my, axial] },
    { name: "About z", colour: "#e08a00", shape: "dashed", curve: aboutZ, demand: [mz, axial] },
  ];
  const biaxial = [{ name: "Resistance", colour: "#0b5fa5", curve: loadContour(surface, axial), demand: [my, mz] }];
  const biaxialTitle = `Both axes, at N = ${formatQuantity(axial, "force")}`;
  return [
    interactionDiagram("Interaction diagram", uniaxial, ["M", "moment"], ["N, compression", "force"]),
    interactionDiagram(biaxialTitle, biaxial, ["My", "moment"], ["Mz", "moment"]),
  ];
}

/** Creates one diagram of resistance curves, each with the point of its demand. */
function interactionDiagram(title, curves, [xName, xKind], [yName, yKind]) {
  const convert = ([x, y]) => [inUnits(x, xKind), inUnits(y, yKind)];
  const plot = libraries.plot({
    width: 310,
    height: 230,
    marginLeft: 52,
    marginTop: 24,
    marginBottom: 34,
    style: PLOT_STYLE,
    x: { zero: true, nice: true, grid: true, ticks: 4, ...axisLabel(xName, xKind) },
    y: { zero: true, nice: true, grid: true, ticks: 5, ...axisLabel(yName, yKind) },
    marks: curves.flatMap(({ colour, shape, curve, demand }) => [
      libraries.line(curve.map(convert), { stroke: colour, strokeWidth: 1.7, strokeDasharray: shape && "5 5" }),
      libraries.dot([convert(demand)], { r: 4, fill: colour, stroke: "white" }),
    ]),
  });
  const entries = curves.map((curve) => ({ shape: "line", ...curve }));
  entries.push({ name: "Demand", colour: INK, shape: "dot" });
  return tag("figure", { className: "interaction" }, tag("figcaption", {}, title), plot, legend(entries));
}
