// Which panes are shown, and how far a move goes. It outlives a run.

import { button, el, fill } from "./dom.js";
import { STRIDES } from "./moves.js";

const PANE_NAMES = {
  source: "Source",
  environments: "Environments",
  output: "Output",
  derivation: "Derivation",
  machine: "Machine",
  details: "Rule",
  depths: "Depths",
};
const ALL_PANES = Object.keys(PANE_NAMES);
const PLAIN_PANES = ["source", "environments", "output"];
const TAKING_TURNS = ["environments", "derivation", "machine"]; // where the room is small

export class Layout {
  /** @type {string[] | null} the reader's own choice, the latest last */
  #panes = null;

  constructor(hasEditor) {
    this.hasEditor = hasEditor;
    this.choose("full");
  }

  measure({ clientWidth: width, clientHeight: height }) {
    this.room = width < 620 ? "narrow" : width < 1000 || height < 500 ? "compact" : "wide";
  }

  /** `view` is "full" or "plain". */
  choose(view) {
    this.view = view;
    this.stride = this.#usualStride;
    this.enlarged = this.#panes = null;
  }

  get #usualStride() {
    return this.view === "plain" ? "statement" : "step";
  }

  /** As texts for an address. */
  get saved() {
    return {
      view: this.view,
      stride: this.stride === this.#usualStride ? "" : this.stride,
      panes: this.#panes ? this.#panes.join(",") || "none" : "",
      enlarged: this.enlarged ?? "",
    };
  }

  restore({ view = "", stride = "", panes = "", enlarged = "" }) {
    this.choose(view === "plain" ? "plain" : "full");
    if (Object.hasOwn(STRIDES, stride)) this.stride = stride;
    if (ALL_PANES.includes(enlarged)) this.enlarged = enlarged;
    const named = panes.split(",").filter((pane) => ALL_PANES.includes(pane));
    if (named.length || panes === "none") this.#panes = named;
  }

  get chosen() {
    if (this.room !== "wide") {
      const panes = this.#panes ?? PLAIN_PANES;
      const turn = panes.findLast((pane) => TAKING_TURNS.includes(pane));
      return panes.filter((pane) => pane === turn || !TAKING_TURNS.includes(pane));
    }
    // An editor needs the height, so there the rule waits to be asked for.
    const full = ALL_PANES.filter((pane) => pane !== "details" || !this.hasEditor);
    return this.#panes ?? (this.view === "plain" ? PLAIN_PANES : full);
  }

  toggle(pane) {
    const wasShown = this.enlarged ? this.enlarged === pane : this.chosen.includes(pane);
    const others = this.chosen.filter((other) => other !== pane);
    this.#panes = wasShown ? others : [...others, pane];
    this.enlarged = null;
  }

  uncover(pane) {
    if (this.enlarged !== pane) this.enlarged = null;
    if (!this.chosen.includes(pane)) this.#panes = [...this.chosen, pane];
  }

  /** What is selected is explained in `details`, which in a small room takes the output's place. */
  shown({ moment, hasSelection }, hasOutput) {
    const shown = new Set(this.enlarged ? [this.enlarged] : this.chosen);
    if (hasSelection) shown.add("details");
    if (!hasOutput || (this.room !== "wide" && shown.has("details"))) shown.delete("output");
    if (moment) return shown;
    const always = ["source", "output"];
    return new Set(always.includes(this.enlarged) ? [this.enlarged] : always);
  }
}

export function connectLayout(view) {
  const { layout, root } = view;
  const changing = (change) => () => {
    change();
    view.rearrange();
  };
  const toggle = (pane) =>
    changing(() => {
      if (pane === "details" && view.hasSelection) {
        view.select({});
        if (layout.enlarged || !layout.chosen.includes(pane)) return;
      }
      layout.toggle(pane);
    });
  for (const [pane, name] of Object.entries(PANE_NAMES)) {
    const switcher = button("switch", `show/${pane}`, toggle(pane), name);
    switcher.title = "Show or hide this pane";
    view.part("switches").append(switcher);
    const enlarge = changing(() => (layout.enlarged = layout.enlarged === pane ? null : pane));
    const tool = (key, action, sign, label) => {
      const element = button(`tool.${key}`, `${key}/${pane}`, action, sign);
      element.setAttribute("aria-label", `${label} ${name}`);
      return Object.assign(element, { title: label });
    };
    view
      .part(`${pane}-pane`)
      .querySelector(".heading")
      .append(tool("enlarge", enlarge, "⤢", "Enlarge"), tool("hide", toggle(pane), "×", "Hide"));
  }
  layout.measure(root);
  let size = `${root.clientWidth} ${root.clientHeight}`;
  const observer = new ResizeObserver(() => {
    const now = `${root.clientWidth} ${root.clientHeight}`;
    if (!root.clientWidth || matchMedia("print").matches) return;
    if (now === size) return view.fitDiagram();
    size = now;
    layout.measure(root);
    requestAnimationFrame(() => view.rearrange());
  });
  observer.observe(root);
  observer.observe(view.part("right")); // the reader can drag its edge, and a notice can move it
}

/** Gives the panes that are shown. */
export function drawLayout(view) {
  const { layout, root, run } = view;
  const hasOutput = layout.hasEditor || run?.output.length > 0;
  const shown = layout.shown(view, hasOutput);
  Object.assign(root.dataset, {
    room: layout.room,
    view: layout.view,
    enlarged: shown.has(layout.enlarged) ? layout.enlarged : "",
  });
  for (const pane of ALL_PANES) {
    // Without its plot, the timeline is still the quickest way through a run.
    view.part(`${pane}-pane`).classList.toggle("shown", shown.has(pane));
    view.withKey(`show/${pane}`).setAttribute("aria-pressed", shown.has(pane));
    const enlarge = view.withKey(`enlarge/${pane}`);
    enlarge.setAttribute("aria-pressed", layout.enlarged === pane);
    fill(enlarge, layout.enlarged === pane ? el("span", "⤡ Restore") : "⤢");
  }
  view.withKey("show/output").hidden = !hasOutput;
  return shown;
}
