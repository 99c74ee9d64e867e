// Which panes are shown, and how far a move goes. It outlives a run.

import { button, el, fill } from "./dom.js";

const PANE_NAMES = {
  source: "Source",
  environments: "Environments",
  output: "Output",
  derivation: "Derivation",
  machine: "Machine",
  details: "Rule",
  depths: "Depths",
};
const PLAIN_PANES = ["source", "environments", "output"];
const TAKING_TURNS = ["environments", "derivation", "machine"]; // where the room is small

export class Layout {
  constructor() {
    this.room = "wide";
    this.stride = "step";
    this.choose("full");
  }

  /** `view` is "full" or "plain". */
  choose(view) {
    this.view = view;
    this.stride = view === "plain" ? "statement" : "step";
    this.enlarged = null;
    this.inWideRoom = new Set(view === "plain" ? PLAIN_PANES : Object.keys(PANE_NAMES));
    this.inSmallRoom = new Set(PLAIN_PANES);
  }

  get chosen() {
    return this.room === "wide" ? this.inWideRoom : this.inSmallRoom;
  }

  toggle(pane) {
    const wasShown = this.enlarged ? this.enlarged === pane : this.chosen.has(pane);
    this.enlarged = null;
    if (this.room !== "wide" && TAKING_TURNS.includes(pane) && !wasShown)
      for (const other of TAKING_TURNS) this.chosen.delete(other);
    if (wasShown) this.chosen.delete(pane);
    else this.chosen.add(pane);
  }

  /** What is selected is explained in `details`, which in a small room takes the output's place. */
  shown(hasSelection, hasOutput) {
    if (this.enlarged) return new Set([this.enlarged]);
    const shown = new Set(this.chosen);
    if (hasSelection) shown.add("details");
    if (!hasOutput || (this.room !== "wide" && shown.has("details"))) shown.delete("output");
    return shown;
  }
}

function roomOf({ clientWidth, clientHeight }) {
  if (clientWidth < 620) return "narrow";
  return clientWidth < 1100 || clientHeight < 560 ? "compact" : "wide";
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
        if (!layout.chosen.has(pane)) return;
      }
      layout.toggle(pane);
    });
  for (const [pane, name] of Object.entries(PANE_NAMES)) {
    const switcher = button("switch", `show/${pane}`, toggle(pane), name);
    switcher.title = "Show or hide this pane";
    view.part("switches").append(switcher);
    const enlarge = changing(() => (layout.enlarged = layout.enlarged === pane ? null : pane));
    const tool = (key, action, sign, label) =>
      Object.assign(button("tool", `${key}/${pane}`, action, sign), {
        title: label,
        ariaLabel: `${label} ${name}`,
      });
    view
      .part(`${pane}-pane`)
      .querySelector(".heading")
      .append(tool("enlarge", enlarge, "⤢", "Enlarge"), tool("hide", toggle(pane), "×", "Hide"));
  }
  layout.room = roomOf(root);
  let size = `${root.clientWidth} ${root.clientHeight}`;
  const observer = new ResizeObserver(() => {
    const now = `${root.clientWidth} ${root.clientHeight}`;
    if (now === size || !root.clientWidth || matchMedia("print").matches) return;
    size = now;
    layout.room = roomOf(root);
    view.rearrange();
  });
  observer.observe(root);
}

/** Gives the panes that are shown. */
export function drawLayout(view) {
  const { layout, root, run } = view;
  const hasOutput = run.output.length > 0;
  const shown = view.moment
    ? layout.shown(view.hasSelection, hasOutput)
    : new Set(["source", "output"]);
  Object.assign(root.dataset, {
    room: layout.room,
    view: layout.view,
    enlarged: layout.enlarged ?? "",
  });
  for (const pane of Object.keys(PANE_NAMES)) {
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
