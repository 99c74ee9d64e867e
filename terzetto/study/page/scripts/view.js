// The page's state. Every move forgets what was selected or unfolded, and everything is drawn from
// the scoping and the step alone, so a step looks the same however it was reached.

import { drawControls, drawNotices, drawStory } from "./controls.js";
import { drawDerivation } from "./derivation.js";
import { drawDetails } from "./details.js";
import { fill, reveal } from "./dom.js";
import { drawMachine } from "./machine.js";
import { nextUseOfRule, nextVisitToLine } from "./moves.js";
import { Moment, NONE } from "./run.js";
import { drawOutput, drawSource } from "./source.js";
import { drawPlot, drawTimeline } from "./timeline.js";

export class View {
  constructor(root, data, runs, onMove) {
    Object.assign(this, { root, data, runs, onMove, scoping: data.scoping, run: null });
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
    Object.assign(this, { selection: {}, selectedKey: null, unfolded: new Map(), message: null });
    this.draw();
    this.scrollPanes();
    this.onMove();
  }

  runToLine(line, source) {
    const step = nextVisitToLine(this.run, this.step, source, line);
    if (step === NONE) this.say(`No step of this trace begins on line ${line}.`);
    else this.go(step);
  }

  runToRule(rule) {
    const step = nextUseOfRule(this.run, this.step, rule);
    if (step === NONE) this.say(`No step of this trace applies the rule ${rule}.`);
    else this.go(step);
  }

  goToParting() {
    if (this.data.parting) this.go(this.data.parting.step);
    else this.say("Every look-up of this trace finds the same binding under both scopings.");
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
    const panes = this.moment
      ? [drawStory, drawDerivation, drawMachine, drawDetails, drawTimeline]
      : [drawNoMachine];
    for (const draw of [drawControls, drawNotices, drawSource, drawOutput, ...panes]) draw(this);
    if (focused && !focused.isConnected)
      (this.withKey(focused.dataset.key) ?? pane)?.focus({ preventScroll: true });
  }

  scrollPanes() {
    reveal(this.part("source"), this.part("source").querySelector("mark"));
    for (const pane of ["derivation", "machine", "details"]) reveal(this.part(pane), null);
    this.part("output").scrollTop = this.part("output").scrollHeight;
  }
}

function drawNoMachine(view) {
  fill(view.part("sentence"), "This file calls no semantic function, so no machine starts.");
  view.root.classList.add("no-machine");
}
