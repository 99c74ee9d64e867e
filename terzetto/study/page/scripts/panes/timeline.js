// How deep each back end's host stack is at each step, beside the machine's number of records.

import { el, fill } from "../dom.js";

const PLOT_WIDTH = 1000;

const hostFrames = (backend) => (run, step) => run.calls[backend][run.steps.call[step]] ?? 0;

const SERIES = [
  { name: "denotational", label: "Denotational host frames", at: hostFrames("denotational") },
  { name: "operational", label: "Operational host frames", at: hostFrames("operational") },
  {
    name: "records",
    label: "Machine's records",
    at: (run, step) => run.records.depth[run.recordAt(step)],
  },
  {
    name: "iterative",
    label: "Machine's host frames",
    at: (run, step) => run.steps.host_frames[step],
  },
];

/** Where several steps share a column, the line shows the deepest of them. */
function outline(run, series) {
  const stride = Math.ceil(run.steps.length / PLOT_WIDTH);
  const points = [];
  for (let start = 0; start < run.steps.length; start += stride) {
    let deepest = 0;
    for (let step = start; step < Math.min(start + stride, run.steps.length); step++) {
      deepest = Math.max(deepest, series.at(run, step));
    }
    points.push([start, deepest]);
  }
  return points;
}

export function drawPlot(view, run) {
  const outlines = (run.outlines ??= SERIES.map((series) => outline(run, series)));
  const peak = Math.max(1, ...outlines.map((points) => Math.max(...points.map((at) => at[1]))));
  const plot = view.part("plot");
  const lines = outlines.map((points, index) => {
    const line = document.createElementNS(plot.namespaceURI, "polyline");
    line.setAttribute("points", points.map(([step, depth]) => `${step},${peak - depth}`).join(" "));
    line.setAttribute("class", SERIES[index].name);
    return line;
  });
  plot.setAttribute("viewBox", `0 0 ${run.last || 1} ${peak}`);
  plot.replaceChildren(...lines);
  fill(view.part("peak"), `depth ${peak.toLocaleString("en")}`);
  view.part("timeline").setAttribute("aria-valuemax", run.last);
}

export function drawTimeline(view) {
  const { run, step } = view;
  const entry = (series) =>
    el(
      `li.${series.name}`,
      el("span.swatch"),
      el("span", series.label),
      " ",
      el("b", series.at(run, step).toLocaleString("en")),
    );
  fill(view.part("legend"), SERIES.map(entry));
  view.part("cursor").style.left = `${(100 * step) / (run.last || 1)}%`;
  view.part("timeline").setAttribute("aria-valuenow", step);
  view.part("timeline").setAttribute("aria-valuetext", `step ${step} of ${run.last}`);
}

export function connectTimeline(view) {
  const timeline = view.part("timeline");
  const jump = (event) => {
    const { left, width } = timeline.getBoundingClientRect();
    view.go(Math.round(((event.clientX - left) / width) * view.run.last));
  };
  timeline.addEventListener("pointerdown", (event) => {
    timeline.setPointerCapture(event.pointerId);
    jump(event);
  });
  timeline.addEventListener("pointermove", (event) => {
    if (timeline.hasPointerCapture(event.pointerId)) jump(event);
  });
}
