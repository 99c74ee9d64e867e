// The entry for a page that hosts the panes, as the playground does.
//
//   const panes = await mount(element, JSON.parse(data), { step, scoping, view, onMove });
//   panes.step, panes.scoping, panes.view    where the reader is; the view is "full" or "plain"
//   panes.last                               the run's last step
//   panes.go(step, scoping, view)            moves there; the last two may be left out
//   unmount(element)
//
// `data` is `build_page(subject, scoping).data` of `terzetto.study.page`, and that page's
// `html(step, scoping, view)` is the offline page. Both work under Pyodide.
//
// `onMove({ step, scoping, view })` follows each move of the reader's, and none of the host's.
// Mounting in the same element again replaces the run, and keeps the reader's layout; if two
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

/** @type {WeakMap<HTMLElement, object>} */
const latestMounting = new WeakMap();
/** @type {WeakMap<HTMLElement, Panes>} */
const mounted = new WeakMap();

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
  if (!mounted.has(element))
    mounted.set(element, new Panes(element.attachShadow({ mode: "open" }), data));
  mounted.get(element).show(data, runs, options);
  return mounted.get(element);
}

/** @param {HTMLElement} element */
export function unmount(element) {
  latestMounting.delete(element);
  element.shadowRoot?.replaceChildren();
}

export class Panes {
  #view;
  #attach;
  #onMove;
  #known = null; // the position that the host knows of, or null while it is the one who moves

  /** Every listener is on an element made here, unless `keyboard` is given. */
  constructor(parent, data, keyboard) {
    const root = el("div.terzetto");
    root.tabIndex = -1;
    root.innerHTML = MARKUP;
    const style = Object.assign(el("style"), {
      textContent: THEME + LAYOUT + PANES + DIAGRAM + PRINT,
    });
    this.#attach = () => root.isConnected || parent.replaceChildren(style, root);
    this.#attach();
    this.#view = new View(root, new Layout(), () => {
      if (this.#known === null || this.#known === JSON.stringify(this.#position)) return;
      this.#known = JSON.stringify(this.#position);
      this.#onMove?.(this.#position);
    });
    connectLayout(this.#view);
    connectControls(this.#view, keyboard ?? root, Object.keys(data.equations));
    connectTimeline(this.#view);
  }

  show(data, runs, /** @type {Options} */ { step, scoping, view, onMove }) {
    this.#attach();
    this.#onMove = onMove;
    this.#view.load(data, runs);
    this.go(step, scoping, view);
  }

  go(step, scoping, name) {
    const { layout, runs } = this.#view;
    this.#known = null;
    if (["plain", "full"].includes(name) && name !== layout.view) layout.choose(name);
    this.#view.go(Math.trunc(step) || 0, Object.hasOwn(runs, scoping) ? scoping : this.scoping);
    this.#known = JSON.stringify(this.#position);
  }

  get #position() {
    return { step: this.step, scoping: this.scoping, view: this.view };
  }

  get step() {
    return this.#view.step;
  }

  get scoping() {
    return this.#view.scoping;
  }

  get view() {
    return this.#view.layout.view;
  }

  get last() {
    return this.#view.run.last;
  }
}
