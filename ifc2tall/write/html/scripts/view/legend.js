/** @file Draws the 3D view's legend, whose entries switch parts on and off, and the symbol of its axes. */
import { byId, swatch, tag } from "../dom.js";
import { FATES, allMembers, elements } from "../model.js";
import { formatNumber } from "../units.js";
import { CONSTRAINTS } from "./constraints.js";

/** Returns a map from each key to the number of times it occurs. */
function countByKey(keys) {
  const counts = new Map();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

/** Creates an entry of the legend, whose checkbox takes `key` out of the set `hidden` or puts it in. */
function legendSwitch(view, hidden, key, { name, colour, shape }, count) {
  const onchange = ({ target }) => {
    if (target.checked) hidden.delete(key);
    else hidden.add(key);
    view.update();
  };
  const checkbox = tag("input", { type: "checkbox", checked: !hidden.has(key), onchange });
  const countLabel = count && tag("small", {}, formatNumber(count, "count"));
  return tag("label", {}, checkbox, swatch(colour, shape), name, countLabel);
}

/** Fills the legend with the colouring's keys that occur, the elements' fates and the constraints. */
export function showLegend(view) {
  const memberCounts = countByKey(allMembers.map(view.colouring.keyOf));
  const fateCounts = countByKey(elements.map(({ fate }) => fate));
  const switches = [];
  for (const [key, style] of view.colouring.entries) {
    if (memberCounts.has(key)) switches.push(legendSwitch(view, view.hiddenKeys, key, style, memberCounts.get(key)));
  }
  for (const [fate, style] of Object.entries(FATES)) {
    const count = fateCounts.get(fate);
    if (fate === "structure") switches.push(legendSwitch(view, view.hiddenLayers, fate, style));
    else if (count) switches.push(legendSwitch(view, view.hiddenLayers, fate, style, count));
  }
  for (const [key, style] of Object.entries(CONSTRAINTS)) {
    switches.push(legendSwitch(view, view.hiddenLayers, key, style));
  }
  byId("view-legend").replaceChildren(...switches);
}

/** Turns the symbol of the axes to match the camera. An axis that points at the reader is hidden. */
export function showAxes({ camera }) {
  const viewMatrix = camera.matrixWorldInverse.elements; // 4 × 4, column by column
  const axes = [...byId("view-axes").children];
  for (const [index, axis] of axes.entries()) {
    const x = viewMatrix[4 * index];
    const y = -viewMatrix[4 * index + 1];
    axis.firstElementChild.setAttribute("d", `M0 0L${24 * x} ${24 * y}`);
    axis.lastElementChild.setAttribute("transform", `translate(${32 * x} ${32 * y})`);
    axis.style.opacity = Math.hypot(x, y) < 0.1 ? 0 : 1;
  }
}
