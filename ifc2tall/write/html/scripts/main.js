/** @file Starts the report's 3D view, figures and controls. Its text and tables are complete without this. */
import { data } from "./data.js";
import { byId, defer, runPendingTasks } from "./dom.js";
import { chartFigure } from "./figures/chart.js";
import { coreFigure } from "./figures/core.js";
import { planFigure } from "./figures/plan.js";
import { NO_PARTS, partsMatching, partsWithGuids } from "./model.js";
import { chooseColouring, drawViewer, select, startViewer } from "./view/viewer.js";

/** Selects some parts, and scrolls to the 3D view. */
function showInViewer(parts, title) {
  runPendingTasks();
  select(parts, { title, zoom: true });
  byId("viewer").scrollIntoView();
}

/** Connects the buttons in the report's text, and the search box, to the 3D view. */
function linkToViewer() {
  for (const button of document.querySelectorAll("[data-parts]")) {
    const { title, guids, members } = data.links[button.dataset.parts];
    button.onclick = () => {
      const parts = guids ? partsWithGuids(guids) : { members: Array.from(members), elements: [] };
      showInViewer(parts, title);
    };
  }
  for (const button of document.querySelectorAll("[data-colouring]")) {
    button.onclick = () => {
      byId("colouring").value = button.dataset.colouring;
      showInViewer(NO_PARTS);
      chooseColouring();
    };
  }
  byId("search").onchange = ({ target }) => {
    const text = target.value.trim();
    if (text) showInViewer(partsMatching(text), `Search for “${text}”`);
    else showInViewer(NO_PARTS);
  };
}

/** Fills a container with its one set of charts, or with the set that is chosen in its list. */
function showCharts(container) {
  const chooser = byId(`${container.id}-choice`);
  const draw = () => {
    const charts = data.charts[container.id][chooser?.value ?? 0];
    container.replaceChildren(...charts.map(chartFigure));
  };
  chooser?.addEventListener("change", draw);
  defer(draw);
}

/** Arranges that, for printing, all is drawn and the folded sections that are to be printed are open. */
function prepareForPrint() {
  let opened = [];
  addEventListener("beforeprint", () => {
    runPendingTasks();
    drawViewer();
    opened = [...document.querySelectorAll("details.printed:not([open])")];
    for (const details of opened) details.open = true;
  });
  addEventListener("afterprint", () => {
    for (const details of opened) details.open = false;
  });
  byId("print").onclick = () => print();
}

/** Queues the drawing of the 3D view and of every figure. */
function drawPage() {
  defer(startViewer);
  for (const container of document.querySelectorAll("[data-plan]")) {
    const plan = data.plans[container.dataset.plan];
    defer(() => container.append(...planFigure(plan)));
  }
  for (const container of document.querySelectorAll(".charts")) showCharts(container);
  for (const container of document.querySelectorAll("[data-core]")) {
    const core = data.cores[container.dataset.core];
    defer(() => container.append(...coreFigure(core)));
  }
  defer(() => document.body.classList.add("ready"));
}

linkToViewer();
prepareForPrint();
addEventListener("load", drawPage);
