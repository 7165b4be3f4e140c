/** @file Draws the plan of a floor: its slab and beams, the columns and walls under it, and its centres. */
import { data, rowOf } from "../data.js";
import { legend } from "../dom.js";
import { ROLES, cornersOf, isBar, legendRoleOf, model, nameOf, sectionOf, thicknessOf } from "../model.js";
import { centreEntries, centreMarks, labelMark, polygon, scaleDrawing, toDrawing, wallOutline } from "./drawing.js";

const MAX_PLAN_LABELS = 30; // of one kind; more would cover the plan, so none are written
const MAX_FULL_CORE_NAMES = 4;
const MAX_UPRIGHT_RUN_TO_RISE = 0.3; // a bar that leans more is drawn as a line, not as a section

/** Tells whether a bar is nearly vertical. */
function isUpright(bar) {
  const [start, end] = cornersOf(bar);
  const run = Math.hypot(end[0] - start[0], end[1] - start[1]);
  const rise = Math.abs(end[2] - start[2]);
  return run < MAX_UPRIGHT_RUN_TO_RISE * rise;
}

/** Returns the rings in plan of a column's section at its top, or of a wall's outline. */
function footprint(member) {
  const [start, end] = cornersOf(member);
  if (!isBar(member)) return [wallOutline(start, end, thicknessOf(member))];
  const pointsUp = end[2] > start[2];
  const top = pointsUp ? end : start;
  const sign = pointsUp ? 1 : -1;
  const [zx, zy] = rowOf(model.zAxes, member, 3);
  const toPlan = ([y, z]) => [top[0] + sign * y * zy + z * zx, top[1] - sign * y * zx + z * zy];
  return sectionOf(member).rings.map((ring) => ring.map(toPlan));
}

/** Returns the corner of some members that lies farthest in a direction in plan. */
function farthestCorner(members, [dx, dy]) {
  const distance = ([x, y]) => x * dx + y * dy;
  const corners = members.flatMap(cornersOf);
  return corners.reduce((farthest, corner) => (distance(corner) > distance(farthest) ? corner : farthest));
}

/** Returns a label beyond the end of each frame that has a beam or a brace in the set `inPlan`. */
function frameLabels(inPlan) {
  const labels = [];
  for (const { name, members, direction } of model.frames) {
    const bars = Array.from(members).filter((bar) => inPlan.has(bar));
    if (bars.every(isUpright)) continue;
    const [dx, dy] = direction;
    labels.push({
      at: toDrawing(farthestCorner(bars, direction)),
      text: `\u2002\u2002\u2002${name.replace(/^Frame /, "F")}`,
      rotate: (-Math.atan2(dy, dx) * 180) / Math.PI,
    });
  }
  return labels;
}

/** Returns a label at the top left corner of each core that has a panel in the set `inPlan`. */
function coreLabels(inPlan) {
  const cores = model.cores.filter((core) => core.members.some((panel) => inPlan.has(panel)));
  return cores.map(({ name, members }) => {
    const panels = Array.from(members).filter((panel) => inPlan.has(panel));
    const text = cores.length > MAX_FULL_CORE_NAMES ? name.replace(/^Core /, "C") : name;
    return { at: toDrawing(farthestCorner(panels, [-1, 1])), text };
  });
}

/** Returns the marks that name the frames and the cores to which these members belong. */
function planLabelMarks(members) {
  const inPlan = new Set(members);
  const unlessTooMany = (labels) => (labels.length <= MAX_PLAN_LABELS ? labels : []);
  const frameStyle = { rotate: (label) => label.rotate, textAnchor: "start", fill: ROLES.frame.colour };
  const coreStyle = { textAnchor: "start", dx: 5, dy: 11, fill: "#0d7358" };
  return [
    labelMark(unlessTooMany(frameLabels(inPlan)), frameStyle),
    labelMark(unlessTooMany(coreLabels(inPlan)), coreStyle),
  ];
}

/** Returns the marks of a plan's members: beams and braces as centre lines, columns and walls as sections. */
function planMemberMarks(members) {
  const beamsAndBraces = members.filter((member) => isBar(member) && !isUpright(member));
  const columnsAndWalls = members.filter((member) => !isBar(member) || isUpright(member));
  const colour = (member) => ROLES[legendRoleOf(member)].colour;
  const centreLine = (member) => ({ type: "LineString", coordinates: cornersOf(member).map(toDrawing) });
  const section = (member) => polygon(footprint(member).map((ring) => ring.map(toDrawing)));
  const style = { stroke: colour, title: nameOf };
  return [
    libraries.geo(beamsAndBraces, { ...style, geometry: centreLine, strokeWidth: 1.3 }),
    libraries.geo(columnsAndWalls, { ...style, geometry: section, fill: colour, strokeWidth: 1.2 }),
  ];
}

/** Creates a plan's drawing and its legend. Floors that share a plan each show their centres on it. */
export function planFigure(plan) {
  const members = Array.from(plan.members);
  const floors = plan.floors.map((floor) => data.floors[floor]);
  const outline = floors[0]?.rings.map((ring) => ring.map(toDrawing)) ?? [];
  const massCentres = [];
  const rigidityCentres = [];
  for (const { centre, rigidityCentre } of floors) {
    massCentres.push(toDrawing(centre));
    if (rigidityCentre) rigidityCentres.push(toDrawing(rigidityCentre));
  }
  const slabs = outline.length ? [polygon(outline)] : [];
  const marks = [
    libraries.geo(slabs, { fill: "#eef1f4", stroke: "#8a97a4", strokeWidth: 0.7 }),
    ...planMemberMarks(members),
    ...planLabelMarks(members),
    ...centreMarks(massCentres, rigidityCentres),
  ];
  const memberCorners = members.flatMap(cornersOf).map(toDrawing);
  const points = [...outline.flat(), ...memberCorners, ...massCentres, ...rigidityCentres];

  const roles = new Set(members.map(legendRoleOf));
  const entries = [];
  for (const [role, entry] of Object.entries(ROLES)) {
    if (roles.has(role)) entries.push(entry);
  }
  if (floors.length) entries.push(...centreEntries("Centre of mass", "Centre of rigidity"));
  return [scaleDrawing(points, marks, { width: 540, height: 440, padding: 0.07 }), legend(entries)];
}
