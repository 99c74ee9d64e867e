// The panes as a host sees them. The hosts are the offline page and the playground, which also
// supply the style sheets. A document has one set of panes, and its keys drive them.

import { connectControls, listRules } from "./controls.js";
import { el } from "./dom.js";
import { Layout, connectLayout } from "./layout.js";
import { connectTimeline } from "./panes/timeline.js";
import { restoreTheme } from "./theme.js";
import { View } from "./view.js";

import MARKUP from "../panes.html";

/**
 * Where the reader is. The last three are empty while they are as the view has them by default.
 * @typedef {object} Position
 * @property {number} step
 * @property {string} scoping
 * @property {string} view "full" or "plain"
 * @property {string} stride
 * @property {string} panes the names of those that are shown, with commas between
 * @property {string} enlarged
 */
/**
 * @typedef {object} Host
 * @property {(position: Position) => void} onMove follows the reader's moves, and not the host's
 * @property {(places: import("./panes/source.js").Places) => void} [markSource] given by a host
 *   that shows the source itself, in an editor
 */

export class Panes {
  #view;
  #known = null; // the position that the host knows of, or null while it is the one who moves

  /**
   * @param {HTMLElement} parent the panes fill it, so it needs a height
   * @param {Host} host
   */
  constructor(parent, { onMove, markSource }) {
    const root = el("div.terzetto");
    root.tabIndex = -1;
    root.innerHTML = MARKUP;
    parent.replaceChildren(root);
    restoreTheme();
    this.#view = new View(root, new Layout(Boolean(markSource)), markSource, () => {
      if (this.#known === null || this.#known === JSON.stringify(this.position)) return;
      this.#known = JSON.stringify(this.position);
      onMove(this.position);
    });
    connectLayout(this.#view);
    connectControls(this.#view);
    connectTimeline(this.#view);
  }

  /**
   * @param {any} data the `data` of a page of `terzetto.study.page`, parsed
   * @param {object} runs what `unpackRuns` makes of it
   * @param {Partial<Position>} position
   */
  show(data, runs, position) {
    this.#view.load(data, runs);
    listRules(this.#view, Object.keys(data.equations));
    this.go(position);
  }

  /** Shows no run. The source and the output stay, for the host to fill. */
  clear(position) {
    this.#view.load(null, {});
    this.go(position);
  }

  /** @param {Partial<Position>} position what is not valid in it is ignored */
  go(position) {
    const view = this.#view;
    const isKnown = !view.data || Object.hasOwn(view.runs, position.scoping);
    this.#known = null;
    view.layout.restore(position);
    view.go(Math.trunc(position.step) || 0, isKnown ? position.scoping : view.data.scoping);
    this.#known = JSON.stringify(this.position);
  }

  /** @returns {Position} */
  get position() {
    const { step, scoping, layout } = this.#view;
    return { step, scoping, ...layout.saved };
  }

  /** The run under the chosen scoping, or null. */
  get run() {
    return this.#view.run;
  }

  /** Moves to the next step on a line of the program. */
  goToLine(line) {
    if (this.#view.moment) this.#view.goToMatch({ source: 0, line });
  }

  /** Shows a pane that the reader has hidden, or that an enlarged one covers. */
  uncover(pane) {
    this.#view.layout.uncover(pane);
    this.#view.select({});
    this.#view.rearrange();
  }
}
