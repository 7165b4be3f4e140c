/**
 * @file Looks things up in the analysis model.
 *
 * A member is a number that counts the bars and then the wall panels. An element is an object of the source file.
 * "Parts" are `{ members, elements }`: member numbers, and indices into `elements`.
 */
import { data, range, rowOf } from "./data.js";

export const model = data.model;
export const barCount = model.sectionOf.length;
export const allMembers = range(model.roles.length);
export const NO_PARTS = { members: [], elements: [] };

/** Tells whether a member is a bar, and not a wall panel. */
export const isBar = (member) => member < barCount;

/** Returns a joint's coordinates, [x, y, z]. */
export const pointOf = (joint) => rowOf(model.points, joint, 3);

/** Returns a bar's cross-section. */
export const sectionOf = (bar) => model.sections[model.sectionOf[bar]];

/** Returns a wall panel's thickness. */
export const thicknessOf = (panel) => model.thicknesses[panel - barCount];

/** Returns the name of a member's material. */
export const materialOf = (member) => model.materials[model.materialOf[member]];

/** Returns a bar's two joints, or a panel's four. */
export function jointsOf(member) {
  if (isBar(member)) return rowOf(model.barJoints, member, 2);
  return rowOf(model.panelJoints, member - barCount, 4);
}

/** Returns the ends of a bar's axis, or a panel's corners, the bottom two first. */
export function cornersOf(member) {
  if (!isBar(member)) return jointsOf(member).map(pointOf);
  const start = rowOf(model.barEnds, 2 * member, 3);
  const end = rowOf(model.barEnds, 2 * member + 1, 3);
  return [start, end];
}

/** Returns the elevation of a member's highest joint. */
export function topOf(member) {
  const elevations = jointsOf(member).map((joint) => model.points[3 * joint + 2]);
  return Math.max(...elevations);
}

/** Returns a map from each member to the names of the groups (frames or cores) that it is in. */
function namesByMember(groups) {
  const names = new Map();
  for (const { name, members } of groups) {
    for (const member of members) {
      if (!names.has(member)) names.set(member, []);
      names.get(member).push(name);
    }
  }
  return names;
}

export const framesByMember = namesByMember(model.frames);
export const coresByMember = namesByMember(model.cores);

/** The legend's entry for each structural role. */
export const ROLES = {
  frame: { name: "Frame panel", colour: "#0b5fa5" },
  individual_column: { name: "Individual column", colour: "#7a3fb0" },
  wall: { name: "Wall", colour: "#56b4e9" },
  core: { name: "Core", colour: "#1fa883" },
  coupling_beam: { name: "Coupling beam", colour: "#d53e00" },
  brace: { name: "Other brace", colour: "#8a6a00" },
  beam: { name: "Other beam", colour: "#5c6b7a" },
  slab_strip: { name: "Slab strip", colour: "#a9b6c2" },
};

/** The legend's entry for each fate: what the idealization made of an element. */
export const FATES = {
  structure: { name: data.solids.physical ? "Physical model" : "Sections and slabs", colour: "#7d8ea0" },
  load: { name: "Load only", colour: "#e69f00" },
  ignored: { name: "Ignored", colour: "#cc79a7" },
};

/** Returns a member's role in the analysis model. */
export const roleOf = (member) => model.roleNames[model.roles[member]];

/** Returns a member's key in ROLES. The columns, beams and braces of a frame panel share one. */
export function legendRoleOf(member) {
  const role = roleOf(member);
  if (role === "column") return "frame";
  if (framesByMember.has(member) && ["beam", "brace"].includes(role)) return "frame";
  return role;
}

export const elements = model.elements.map(([guid, ifcClass, name, fate, reason]) => {
  return { guid, ifcClass, name, fate, reason };
});

const elementByGuid = new Map(elements.map((element) => [element.guid, element]));

/** Returns the element with this GUID, if any. */
export const elementOf = (guid) => elementByGuid.get(guid);

/** Returns a member's name, or else that of its first element, or else its number. */
export function nameOf(member) {
  const firstElement = elementOf(model.guids[member][0]);
  return model.names[member] || firstElement?.name || `Member ${member + 1}`;
}

/** Returns the parts with these GUIDs: the members made from them, and the elements that made no member. */
export function partsWithGuids(guids) {
  const wanted = new Set(guids);
  const members = allMembers.filter((member) => model.guids[member].some((guid) => wanted.has(guid)));
  const modelled = new Set(members.flatMap((member) => model.guids[member]));
  const unmodelled = [];
  for (const [index, { guid }] of elements.entries()) {
    if (wanted.has(guid) && !modelled.has(guid)) unmodelled.push(index);
  }
  return { members, elements: unmodelled };
}

/** Returns the parts that have the text as a GUID, or in their name. */
export function partsMatching(text) {
  const matches = (name) => name.toLowerCase().includes(text.toLowerCase());
  const namedElements = elements.filter(({ name }) => matches(name));
  const namedMembers = allMembers.filter((member) => matches(nameOf(member)));
  const parts = partsWithGuids([text, ...namedElements.map(({ guid }) => guid)]);
  const members = new Set([...parts.members, ...namedMembers]);
  return { members: [...members], elements: parts.elements };
}
