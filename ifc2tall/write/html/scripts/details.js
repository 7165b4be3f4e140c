/** @file Fills the panel beside the 3D view, which describes what is selected. */
import { data, rowOf } from "./data.js";
import { byId, definitionList, tag } from "./dom.js";
import { designDetails } from "./figures/design.js";
import {
  coresByMember,
  cornersOf,
  elementOf,
  elements,
  framesByMember,
  isBar,
  materialOf,
  model,
  nameOf,
  roleOf,
  sectionOf,
} from "./model.js";
import { formatNumber, formatQuantity, unitSymbol } from "./units.js";
import { sectionName } from "./view/colourings.js";

const MAX_LISTED_PARTS = 200;
const NEGLIGIBLE_FORCE = 0.5; // N or N·m; less is round-off
const FORCE_COMPONENTS = [
  ["N", "force"],
  ["Vy", "force"],
  ["Vz", "force"],
  ["T", "moment"],
  ["My", "moment"],
  ["Mz", "moment"],
];
const FATE_WORDS = { structure: "structure", load: "load only", ignored: "ignored" };

/** Describes one part, or lists several and calls `choose` with the one that is clicked. */
export function showDetails({ members, elements: elementIndices }, title, choose) {
  const count = members.length + elementIndices.length;
  const heading = title && tag("p", { className: "lead" }, title);
  let content = [];
  if (count > 1) content = partList(members, elementIndices, choose);
  else if (members.length) content = memberDetails(members[0]);
  else if (elementIndices.length) content = elementDetails(elements[elementIndices[0]]);
  else if (title) content = [tag("p", {}, "Nothing of that is in the model.")];
  const panel = byId("details");
  panel.replaceChildren(...[heading, ...content].filter(Boolean));
  panel.scrollTop = 0;
}

/** Creates the list of several selected parts, each of them a button. */
function partList(members, elementIndices, choose) {
  const items = [];
  const addItem = (name, note, part) => {
    const button = tag("button", { className: "link", onclick: () => choose(part) }, name);
    items.push(tag("li", {}, button, tag("small", {}, note)));
  };
  for (const member of members.slice(0, MAX_LISTED_PARTS)) {
    const elevation = cornersOf(member).at(-1)[2];
    addItem(nameOf(member), formatQuantity(elevation, "length"), { members: [member], elements: [] });
  }
  for (const index of elementIndices.slice(0, MAX_LISTED_PARTS)) {
    const { name, guid, fate } = elements[index];
    addItem(name || guid, FATE_WORDS[fate], { members: [], elements: [index] });
  }
  const count = members.length + elementIndices.length;
  const unlisted = count - items.length;
  return [
    tag("h4", {}, `${formatNumber(count, "count")} parts are marked`),
    tag("ul", { className: "parts" }, items),
    unlisted > 0 && tag("p", {}, `And ${formatNumber(unlisted, "count")} more.`),
  ];
}

/** Describes an element of the source file, and what the idealization made of it. */
function elementDetails({ guid, ifcClass, name, fate, reason }) {
  const pairs = [
    ["GUID", tag("code", {}, guid)],
    ["Class", ifcClass],
    ["Taken as", FATE_WORDS[fate]],
    ["Reason", reason],
  ];
  return [tag("h4", {}, name || ifcClass), definitionList(pairs)];
}

/** Formats a point in the source file's coordinates, with its unit. */
function formatPoint([x, y, z]) {
  const coordinates = [x + model.origin[0], y + model.origin[1], z];
  const numbers = coordinates.map((coordinate) => formatNumber(coordinate, "length"));
  return `${numbers.join("; ")} ${unitSymbol("length")}`;
}

/** Describes a member: its source, section, position, forces and design. */
function memberDetails(member) {
  const guids = model.guids[member];
  const corners = cornersOf(member);
  const farCorner = isBar(member) ? corners[1] : corners[2];
  const groups = framesByMember.get(member) ?? coresByMember.get(member);
  const pairs = [
    ["GUID", guids.length && tag("code", {}, guids.join(" "))],
    ["Class", elementOf(guids[0])?.ifcClass],
    ["Role", roleOf(member).replace("_", " ")],
    ["Part of", groups?.join(", ")],
    ["Section", sectionName(member)],
    ...(isBar(member) ? sectionProperties(member) : []),
    ["Material", materialOf(member)],
    ["From", formatPoint(corners[0])],
    ["To", formatPoint(farCorner)],
  ];
  const content = [tag("h4", {}, nameOf(member)), definitionList(pairs), ...forceTable(member)];
  if (data.design) content.push(...designDetails(member));
  return content;
}

/** Returns the terms and values that describe a bar's section and its orientation. */
function sectionProperties(bar) {
  const { width, depth, area, inertias } = sectionOf(bar);
  const zAxis = rowOf(model.zAxes, bar, 3).map((component) => Number(component.toFixed(2)));
  return [
    ["Size", width && `${formatNumber(width, "size")} (y) × ${formatQuantity(depth, "size")} (z)`],
    ["Area", formatQuantity(area, "section_area")],
    ["Iy; Iz", `${formatNumber(inertias[0], "section_inertia")}; ${formatQuantity(inertias[1], "section_inertia")}`],
    ["Local z", `towards ${zAxis.join("; ")}`],
  ];
}

/** Creates the table of a member's least and greatest internal forces, with the combinations that govern. */
function forceTable(member) {
  // Six least values, and then six greatest.
  const values = rowOf(data.forces.values, member, 12);
  const governing = rowOf(data.forces.governing, member, 12);
  const cell = (index, kind) => {
    const value = Math.abs(values[index]) < NEGLIGIBLE_FORCE ? 0 : values[index];
    const combination = value ? tag("small", {}, data.forces.combinations[governing[index]]) : null;
    return tag("td", {}, formatNumber(value, kind), combination);
  };
  const rows = FORCE_COMPONENTS.map(([name, kind], index) => {
    const label = tag("th", {}, name, " ", tag("span", {}, unitSymbol(kind)));
    return tag("tr", {}, label, cell(index, kind), cell(index + 6, kind));
  });
  const headings = ["Forces", "Least", "Greatest"].map((name) => tag("th", {}, name));
  const head = tag("thead", {}, tag("tr", {}, headings));
  const axes = isBar(member) ? "Local x runs along the bar." : "Local x runs upwards, and y along the wall.";
  return [
    tag("table", { className: "forces" }, head, tag("tbody", {}, rows)),
    tag("p", { className: "note" }, `With the combination that governs. N is positive in tension. ${axes}`),
  ];
}
