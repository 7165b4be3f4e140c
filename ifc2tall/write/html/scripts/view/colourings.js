/**
 * @file The ways to colour members. A colouring is `{ keyOf, entries }`: a function that gives a member's key, and a
 * map from each key to its name and colour, in the legend's order.
 */
import { data } from "../data.js";
import { ROLES, allMembers, isBar, legendRoleOf, materialOf, sectionOf, thicknessOf } from "../model.js";
import { formatQuantity } from "../units.js";

export const SERIES_COLOURS = ["#0b5fa5", "#e08a00", "#1fa883", "#d53e00", "#7a3fb0", "#56b4e9", "#cc79a7", "#8a6a00"];
const GOLDEN_ANGLE_DEGREES = 137.5; // steps of it keep any number of hues apart

const UTILIZATIONS = {
  0.5: { name: "Up to 0.5", colour: "#7fb8de" },
  0.75: { name: "0.5 to 0.75", colour: "#0b5fa5" },
  0.9: { name: "0.75 to 0.9", colour: "#1fa883" },
  top: { name: "0.9 to 1", colour: "#e0a800" },
  failed: { name: "Failed", colour: "#d11a1a" },
  incomplete: { name: "Incomplete", colour: "#8e44c9" },
  not_designed: { name: "Not designed", colour: "#c3cad1" },
};

/** Returns the name of a bar's section, or a wall's thickness in words. */
export function sectionName(member) {
  if (isBar(member)) return sectionOf(member).name;
  return `wall, ${formatQuantity(thicknessOf(member), "size")} thick`;
}

/** Returns a member's key in UTILIZATIONS: its band of utilization if it passed, or else its status. */
function utilizationKey(member) {
  const { status } = data.design.outcomes[data.design.outcomeOf[member]];
  if (status !== "passed") return status;
  const utilization = data.design.utilizations[member];
  const upperBound = [0.5, 0.75, 0.9].find((bound) => utilization <= bound);
  return String(upperBound ?? "top");
}

/** Returns the colour of a legend's entry: one of the palette, or a generated one when those run out. */
function entryColour(index) {
  if (index < SERIES_COLOURS.length) return SERIES_COLOURS[index];
  const hue = Math.round(index * GOLDEN_ANGLE_DEGREES) % 360;
  const lightness = 35 + 10 * (index % 3);
  return `hsl(${hue}, 55%, ${lightness}%)`;
}

/** Returns the colouring with one colour for each name that `keyOf` gives, in alphabetical order. */
function colouringByName(keyOf) {
  const names = [...new Set(allMembers.map(keyOf))];
  names.sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
  const entries = new Map();
  for (const [index, name] of names.entries()) entries.set(name, { name, colour: entryColour(index) });
  return { keyOf, entries };
}

/** The functions that make each colouring, by its value in the reader's list. */
export const COLOURINGS = {
  role: () => ({ keyOf: legendRoleOf, entries: new Map(Object.entries(ROLES)) }),
  section: () => colouringByName(sectionName),
  material: () => colouringByName(materialOf),
  utilization: () => ({ keyOf: utilizationKey, entries: new Map(Object.entries(UTILIZATIONS)) }),
};
