// The page's state. Every move forgets what was selected or unfolded, and everything is drawn from
// the scoping and the step alone, so a step looks the same however it was reached.

import { drawControls } from "./controls.js";
import { drawEnvironments } from "./diagram/drawing.js";
import { fill, reveal } from "./dom.js";
import { drawLayout } from "./layout.js";
import { nextMatch, nextStop } from "./moves.js";
import { drawDerivation } from "./panes/derivation.js";
import { drawDetails } from "./panes/details.js";
import { drawMachine } from "./panes/machine.js";
import { drawOutput, drawSource } from "./panes/source.js";
import { drawNotices, drawStory } from "./panes/story.js";
import { drawPlot, drawTimeline } from "./panes/timeline.js";
import { Moment, NONE } from "./run.js";

// The diagram comes last, since it fits itself to the room that the others leave.
const DRAWERS = {
  source: drawSource,
  output: drawOutput,
  derivation: drawDerivation,
  machine: drawMachine,
  details: drawDetails,
  environments: drawEnvironments,
};

export class View {
  constructor(root, layout, onMove) {
    this.root = root;
    this.layout = layout;
    this.onMove = onMove;
  }

  /** Nothing is drawn until the next `go`. */
  load(data, runs) {
    this.data = data;
    this.runs = runs;
    this.scoping = data.scoping;
    this.run = null;
    this.step = 0;
    this.shownSource = 0;
  }

  get hasSelection() {
    return Object.keys(this.selection).length > 0;
  }

  /** What happened after this step is marked as new: all that one move forward would have done. */
  get since() {
    return this.moment ? nextStop(this.run, this.step, this.layout.stride, -1) : Infinity;
  }

  part(id) {
    return this.root.querySelector(`#${id}`);
  }

  withKey(key) {
    return key ? this.root.querySelector(`[data-key="${CSS.escape(key)}"]`) : null;
  }

  go(step, scoping = this.scoping) {
    if (this.run !== this.runs[scoping]) drawPlot(this, this.runs[scoping]);
    this.scoping = scoping;
    this.run = this.runs[scoping];
    this.step = Math.max(0, Math.min(step, this.run.last));
    this.moment = this.run.steps.length ? new Moment(this.run, this.step) : null;
    /** @type {Record<string, number>} */
    this.selection = {};
    this.selectedKey = this.message = null;
    this.unfolded = new Map();
    this.rearrange();
  }

  /** The step, the room or the layout has changed. */
  rearrange() {
    this.draw();
    this.scrollPanes();
    this.onMove();
  }

  move(direction) {
    this.go(nextStop(this.run, this.step, this.layout.stride, direction));
  }

  goToMatch(wanted) {
    const step = nextMatch(this.run, this.step, wanted);
    if (step !== NONE) return this.go(step);
    const where = wanted.line === undefined ? "" : ` on line ${wanted.line}`;
    const what = wanted.rule ? `applies the rule ${wanted.rule}` : "begins";
    this.say(`No step of this trace ${what}${where}.`);
  }

  goToParting() {
    if (this.data.parting) this.go(this.data.parting.step);
    else this.say("Every look-up of this trace finds the same value under both scopings.");
  }

  say(message) {
    this.message = message;
    this.draw();
  }

  /** Selecting the same thing again selects nothing. */
  select(selection, key = null) {
    const isSame = key === this.selectedKey;
    this.selection = isSame ? {} : selection;
    this.selectedKey = isSame ? null : key;
    this.draw();
    this.part("details").scrollTop = 0;
    for (const pane of ["source", "derivation", "machine"]) {
      this.part(pane)
        .querySelector(".lit:not(.rho), .holds-lit:not(:has(.lit))")
        ?.scrollIntoView({ block: "nearest" });
    }
  }

  selectNeighbour(direction) {
    const { pending } = this.moment;
    const call = pending[Math.max(0, pending.indexOf(this.lit.call) + direction)];
    if (call !== undefined && call !== this.selection.call) this.select({ call }, `call/${call}`);
    this.withKey(this.selectedKey)?.focus();
  }

  unfold(key, range) {
    this.unfolded.set(key, [...(this.unfolded.get(key) ?? []), range]);
    this.draw();
  }

  toggle(key) {
    if (!this.unfolded.delete(key)) this.unfolded.set(key, []);
    this.draw();
  }

  /** What the selection lights up: a call and what stands for it, whichever end was picked. */
  findLit() {
    const { run, selection } = this;
    const lit = {
      call: NONE,
      item: NONE,
      items: [],
      home: NONE,
      record: NONE,
      term: NONE,
      environment: NONE,
    };
    if ("value" in selection) {
      return {
        ...lit,
        term: run.values.code[selection.value],
        environment: run.values.environment[selection.value],
      };
    }
    const call =
      selection.call ??
      run.items.call[selection.item ?? run.records.label[selection.record]] ??
      NONE;
    if (call === NONE) return { ...lit, ...selection, items: [selection.item] };
    return { ...lit, ...this.moment.tieOf(call), call, term: run.calls.term[call] };
  }

  draw() {
    const focused = this.root.getRootNode().activeElement;
    const pane = focused?.closest(".scroll");
    this.lit = this.findLit();
    this.root.classList.toggle("no-machine", !this.moment);
    const shown = drawLayout(this);
    const always = this.moment ? [drawStory, drawTimeline] : [drawNoMachine];
    for (const draw of [drawControls, drawNotices, ...always]) draw(this);
    for (const [name, draw] of Object.entries(DRAWERS)) if (shown.has(name)) draw(this);
    if (focused && !focused.isConnected)
      (this.withKey(focused.dataset.key) ?? pane)?.focus({ preventScroll: true });
    // A button that has just hidden its pane must not take the keys with it.
    if (this.root.contains(focused) && !focused.checkVisibility()) this.root.focus();
  }

  scrollPanes() {
    reveal(this.part("source"), this.part("source").querySelector("mark"));
    const diagram = this.part("diagram");
    const telling = [".found", ".cell.is-new", ".is-current"].map((each) =>
      diagram.querySelector(each),
    );
    reveal(this.part("environments"), telling.find(Boolean));
    for (const pane of ["derivation", "machine", "details"]) reveal(this.part(pane), null);
    this.part("output").scrollTop = this.part("output").scrollHeight;
  }
}

function drawNoMachine(view) {
  fill(view.part("sentence"), "This file calls no semantic function, so no machine starts.");
}
