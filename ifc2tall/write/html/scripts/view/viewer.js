/** @file Connects the 3D view to its controls. */
import { data } from "../data.js";
import { showDetails } from "../details.js";
import { byId } from "../dom.js";
import { model } from "../model.js";
import { formatNumber, formatQuantity } from "../units.js";
import { BuildingView, boxAround } from "./building.js";
import { COLOURINGS } from "./colourings.js";
import { showAxes, showLegend } from "./legend.js";
import { Stage, VIEWPOINTS } from "./stage.js";

const DRAWN_PEAK_RATIO = 0.05; // the largest displacement as drawn, over the building's diagonal
const HEAVY_MEMBER_COUNT = 3000;
const ANIMATION_MS_PER_RADIAN = 350;
const MAX_CLICK_TRAVEL_PIXELS = 5;

let view = null; // stays null where the browser has no WebGL

/** Draws the building, and makes the controls work. */
export function startViewer() {
  const heavy = model.roles.length > HEAVY_MEMBER_COUNT;
  const stage = Stage.create(byId("view"), boxAround(model.points), heavy);
  if (!stage) {
    byId("viewer").classList.add("without-webgl");
    return;
  }
  view = new BuildingView(stage);
  stage.afterDraw = () => showAxes(stage);
  view.update();
  showLegend(view);
  stage.frame(view.box(), VIEWPOINTS.oblique);

  for (const button of document.querySelectorAll("[data-viewpoint]")) {
    button.onclick = () => stage.frame(view.box(), VIEWPOINTS[button.dataset.viewpoint]);
  }
  byId("colouring").onchange = chooseColouring;
  byId("shape").onchange = chooseShape;
  byId("magnification").oninput = chooseShape;
  byId("animate").onchange = animate;
  byId("lowest").onchange = chooseLevels;
  byId("highest").onchange = chooseLevels;
  listenForClicks(byId("view"));
}

/** Draws the view at once, for printing, which does not wait for the next frame. */
export const drawViewer = () => view?.stage.draw();

/** Marks members and elements, and describes them. With `zoom`, the view goes to them. */
export function select(parts, { title, zoom } = {}) {
  showDetails(parts, title, (part) => select(part, { zoom: true }));
  if (!view) return;
  const box = view.mark(parts);
  if (!zoom || box.isEmpty()) return;
  const [low, high] = view.levels;
  if (box.min.z < low - 1 || box.max.z > high + 1) showAllLevels();
  view.stage.frame(box.expandByScalar(4));
}

/** Applies the colouring that is chosen in its list. */
export function chooseColouring() {
  if (!view) return;
  view.colouring = COLOURINGS[byId("colouring").value]();
  view.hiddenKeys.clear();
  view.update();
  showLegend(view);
}

/** Returns the magnification of a deformed shape, to two digits. Each step of the slider's value doubles it. */
function magnificationFor(shape) {
  if (!shape.peak) return 1;
  const { min, max } = view.stage.bounds;
  const sliderFactor = 2 ** Number(byId("magnification").value);
  const drawnPeak = DRAWN_PEAK_RATIO * min.distanceTo(max) * sliderFactor;
  return Number((drawnPeak / shape.peak).toPrecision(2));
}

/** Returns a deformed shape's caption. Only a load combination's shape has a true size. */
function shapeCaption(shape, magnification) {
  if (shape.group !== "combination") return `${shape.title}. Not to scale.`;
  const peak = formatQuantity(shape.peak, "sway");
  return `${shape.title}. Largest movement ${peak}, drawn ${formatNumber(magnification)} times as large.`;
}

/** Shows the deformed shape that is chosen in its list, or the undeformed model. */
function chooseShape() {
  view.shape = byId("shape").value || null;
  const shape = data.shapes[view.shape];
  byId("viewer").classList.toggle("deformed", Boolean(shape));
  byId("view-caption").textContent = "";
  if (shape) {
    view.magnification = magnificationFor(shape);
    byId("view-caption").textContent = shapeCaption(shape, view.magnification);
  }
  view.deform();
  animate();
}

let animation = null;

/** Draws one frame of the shape's oscillation and asks for the next, or stops at the full shape. */
function animate() {
  cancelAnimationFrame(animation);
  const running = byId("animate").checked && view.shape !== null;
  const phase = running ? Math.sin(performance.now() / ANIMATION_MS_PER_RADIAN) : 1;
  view.deform(phase);
  if (running) animation = requestAnimationFrame(animate);
}

/** Shows the storeys that are chosen in the two lists. If these cross, the one just changed (`target`) wins. */
function chooseLevels({ target }) {
  const lowest = byId("lowest");
  const highest = byId("highest");
  // Entry k of each list is the bottom, or the top, of the same storey.
  if (lowest.selectedIndex > highest.selectedIndex) {
    lowest.selectedIndex = target.selectedIndex;
    highest.selectedIndex = target.selectedIndex;
  }
  view.levels = [Number(lowest.value), Number(highest.value)];
  view.update();
  view.stage.frame(view.box());
}

/** Shows every storey. */
function showAllLevels() {
  byId("lowest").selectedIndex = 0;
  byId("highest").selectedIndex = byId("highest").length - 1;
  chooseLevels({});
}

/** Selects what is clicked. A drag, which turns the view, selects nothing. */
function listenForClicks(canvas) {
  let down = null;
  canvas.addEventListener("pointerdown", (event) => (down = event));
  canvas.addEventListener("click", (event) => {
    const travel = down ? Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) : 0;
    if (travel < MAX_CLICK_TRAVEL_PIXELS) select(view.pick(event));
  });
}
