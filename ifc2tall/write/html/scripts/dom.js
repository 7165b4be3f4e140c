/** @file Builds the page's elements, and queues slow work. Text only ever enters as text, never as markup. */

const TIME_SLICE_MS = 40;

/** Returns the page's element with this id. */
export const byId = (id) => document.getElementById(id);

/** Creates an element. A child may be an array; children that are null, false or empty are left out. */
export function tag(name, properties, ...children) {
  const element = Object.assign(document.createElement(name), properties);
  const present = children.flat().filter((child) => child || child === 0);
  element.append(...present);
  return element;
}

/** Creates a list of terms and values. Pairs without a value are left out. */
export function definitionList(pairs) {
  const list = tag("dl", { className: "facts" });
  for (const [term, value] of pairs) {
    if (value) list.append(tag("dt", {}, term), tag("dd", {}, value));
  }
  return list;
}

/** Creates the sample of colour that stands before a legend's entry. */
export function swatch(colour, shape = "block") {
  return tag("i", { className: `swatch ${shape}`, style: `color: ${colour}` });
}

/** Creates a figure's legend from entries of `{ name, colour, shape }`. */
export function legend(entries) {
  const items = entries.map(({ name, colour, shape }) => tag("li", {}, swatch(colour, shape), name));
  return tag("ul", { className: "legend" }, items);
}

const pendingTasks = [];

/** Queues a task until the page has shown itself. Tasks run in slices, so that it answers the reader meanwhile. */
export function defer(task) {
  pendingTasks.push(task);
  if (pendingTasks.length === 1) setTimeout(runPendingTasks, 0, TIME_SLICE_MS);
}

/** Runs queued tasks for the given time, or all of them, and schedules any that are left. */
export function runPendingTasks(milliseconds = Infinity) {
  const deadline = performance.now() + milliseconds;
  try {
    while (pendingTasks.length && performance.now() < deadline) {
      const task = pendingTasks.shift();
      task();
    }
  } finally {
    if (pendingTasks.length) setTimeout(runPendingTasks, 0, milliseconds);
  }
}
