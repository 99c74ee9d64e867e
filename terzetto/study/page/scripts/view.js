// The page's state. Every move forgets what was selected or unfolded, and everything is drawn from
// the scoping and the step, so a step looks the same however it was reached. Only Over and Out
// leave a trace: they mark all that they passed as new.

import { drawControls } from "./controls.js";
import { drawEnvironments } from "./diagram/drawing.js";
import { fill, isDrawn, reveal } from "./dom.js";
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
  constructor(root, layout, markSource, onMove) {
    this.root = root;
    this.layout = layout;
    this.markSource = markSource;
    this.onMove = onMove;
    this.load(null, {});
    this.selection = {};
    this.diagramRoom = "";
  }

  /** Nothing is drawn until the next `go`. With no data, there is no run. */
  load(data, runs) {
    this.data = data;
    this.runs = runs;
    this.run = this.moment = null;
    this.step = 0;
    this.shownSource = 0;
  }

  get hasSelection() {
    return Object.keys(this.selection).length > 0;
  }

  part(id) {
    return this.root.querySelector(`#${id}`);
  }

  withKey(key) {
    return key ? this.root.querySelector(`[data-key="${CSS.escape(key)}"]`) : null;
  }

  go(step, scoping = this.scoping, skippedFrom = null) {
    const run = this.runs[scoping] ?? null;
    if (run && run !== this.run) drawPlot(this, run);
    this.scoping = scoping;
    this.run = run;
    this.stepBeforeSwitch = null;
    this.step = Math.max(0, Math.min(step, run?.last ?? step));
    this.skippedFrom = skippedFrom;
    this.moment = run?.steps.length ? new Moment(run, this.step) : null;
    /** @type {Record<string, number>} */
    this.selection = {};
    this.selectedKey = this.message = null;
    this.unfolded = new Map();
    this.rearrange();
  }

  skipTo(step) {
    if (this.step < this.run.last) this.go(step, this.scoping, this.step);
  }

  /** If the other run ends sooner, switching back still returns to the same step. */
  switchTo(scoping) {
    const wanted = this.stepBeforeSwitch ?? this.step;
    this.go(wanted, scoping);
    this.stepBeforeSwitch = wanted;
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
    for (const pane of ["source", "derivation", "machine", "environments"]) {
      this.part(pane)
        .querySelector(".lit:not(.rho), .holds-lit:not(:has(.lit)), .is-lit")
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
      run?.items.call[selection.item ?? run.records.label[selection.record]] ??
      NONE;
    if (call === NONE) return { ...lit, ...selection, items: [selection.item] };
    return { ...lit, ...this.moment.tieOf(call), call, term: run.calls.term[call] };
  }

  draw() {
    const focused = /** @type {HTMLElement} */ (document.activeElement);
    const pane = /** @type {HTMLElement} */ (focused?.closest(".scroll"));
    const wasInside = this.root.contains(focused);
    this.lit = this.findLit();
    // What happened after this step is marked as new: all that the move to here has done.
    this.since = this.moment
      ? (this.skippedFrom ?? nextStop(this.run, this.step, this.layout.stride, -1))
      : Infinity;
    this.root.classList.toggle("no-machine", !this.moment);
    this.shown = drawLayout(this);
    drawControls(this);
    if (!this.run) return drawNoRun(this);
    const always = this.moment ? [drawStory, drawTimeline] : [drawNoMachine];
    for (const draw of [drawNotices, ...always]) draw(this);
    for (const [name, draw] of Object.entries(DRAWERS)) if (this.shown.has(name)) draw(this);
    if (!wasInside) return;
    if (!focused.isConnected)
      (this.withKey(focused.dataset.key) ?? pane)?.focus({ preventScroll: true });
    // A button that has just hidden its pane must not take the focus with it.
    else if (!isDrawn(focused)) this.root.focus();
  }

  /** Draws the diagram again if its pane has changed size since. */
  fitDiagram() {
    const { offsetWidth, offsetHeight } = this.part("environments");
    if (this.shown?.has("environments") && this.diagramRoom !== `${offsetWidth} ${offsetHeight}`)
      requestAnimationFrame(() => this.draw());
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

function drawNoRun(view) {
  for (const id of ["sentence", "notices", "output"]) fill(view.part(id));
}

function drawNoMachine(view) {
  fill(view.part("sentence"), "This file calls no semantic function, so no machine starts.");
}
