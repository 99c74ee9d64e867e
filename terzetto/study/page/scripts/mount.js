// The entry for a page that hosts the panes, as the playground does.
//
//   const panes = await mount(element, JSON.parse(data), { step, scoping, view, onMove });
//   panes.step, panes.scoping, panes.view    where the reader is; the view is "full" or "plain"
//   panes.last                               the run's last step
//   panes.go(step, scoping, view)            moves there; the last two may be left out
//   unmount(element)
//
// `data` is `build_page(subject, scoping).data` of `terzetto.study.page`, and that page's
// `html(step, scoping)` is the offline page. Both work under Pyodide.
//
// `onMove({ step, scoping, view })` follows each move of the reader's, and none of the host's.
// Mounting in the same element again replaces the panes, and keeps the reader's layout; if two
// mountings overlap, the later one wins, and the earlier gives null. The panes fill the element, so
// give it a height, except in print. They live in its shadow root, so no style or id crosses in
// either direction, but they inherit `color-scheme`. They hear keys only while the focus is inside
// them, and never touch the address.
//
// These modules import their `.html` and `.css` files as text: bundle them with esbuild's
// `loader: { ".html": "text", ".css": "text" }`.

import { connectControls } from "./controls.js";
import { el } from "./dom.js";
import { Layout, connectLayout } from "./layout.js";
import { unpackRuns } from "./run.js";
import { connectTimeline } from "./panes/timeline.js";
import { View } from "./view.js";

import MARKUP from "../panes.html";
import DIAGRAM from "../styles/diagram.css";
import LAYOUT from "../styles/layout.css";
import PANES from "../styles/panes.css";
import PRINT from "../styles/print.css";
import THEME from "../styles/theme.css";

/** @typedef {{ step: number, scoping: string, view: string }} Position */
/** @typedef {Partial<Position> & { onMove?: (position: Position) => void }} Options */
/** @typedef {Readonly<Position & { last: number }> & { go(step: number, scoping?: string, view?: string): void }} Panes */

/** @type {WeakMap<HTMLElement, object>} */
const latestMounting = new WeakMap();
/** @type {WeakMap<Node, Layout>} */
const layouts = new WeakMap();

/**
 * @param {HTMLElement} element
 * @param {any} data
 * @param {Options} [options]
 * @returns {Promise<Panes | null>}
 */
export async function mount(element, data, options = {}) {
  const mounting = {};
  latestMounting.set(element, mounting);
  const runs = await unpackRuns(data);
  if (latestMounting.get(element) !== mounting) return null;
  const shadow = element.shadowRoot ?? element.attachShadow({ mode: "open" });
  return showPanes(shadow, data, runs, options);
}

/** @param {HTMLElement} element */
export function unmount(element) {
  latestMounting.delete(element);
  element.shadowRoot?.replaceChildren();
}

/** Every listener is on an element made here, and goes with it, unless `keyboard` is given. */
export function showPanes(parent, data, runs, options, keyboard) {
  const root = el("div.terzetto");
  root.tabIndex = -1;
  root.innerHTML = MARKUP;
  const style = Object.assign(el("style"), {
    textContent: THEME + LAYOUT + PANES + DIAGRAM + PRINT,
  });
  parent.replaceChildren(style, root);
  if (!layouts.has(parent)) layouts.set(parent, new Layout());
  const layout = layouts.get(parent);
  const position = () => ({ step: view.step, scoping: view.scoping, view: layout.view });
  let known = null; // the position that the host knows of, or null while it is the one who moves
  const view = new View(root, data, runs, layout, () => {
    if (known === null || known === JSON.stringify(position())) return;
    known = JSON.stringify(position());
    options.onMove?.(position());
  });
  connectLayout(view);
  if (runs[data.scoping].steps.length) {
    connectControls(view, keyboard ?? root);
    connectTimeline(view);
  }
  const go = (step, scoping, name) => {
    known = null;
    if (["plain", "full"].includes(name) && name !== layout.view) layout.choose(name);
    view.go(Math.trunc(step) || 0, Object.hasOwn(runs, scoping) ? scoping : view.scoping);
    known = JSON.stringify(position());
  };
  go(options.step, options.scoping, options.view);
  return {
    go,
    get step() {
      return view.step;
    },
    get scoping() {
      return view.scoping;
    },
    get view() {
      return layout.view;
    },
    get last() {
      return view.run.last;
    },
  };
}
