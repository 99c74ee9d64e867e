// The page's state. Every move forgets what was selected or unfolded, and everything is drawn from
// the scoping and the step alone, so a step looks the same however it was reached.

class View {
  constructor(data, runs) {
    Object.assign(this, { data, runs, ...data.start, run: null });
  }

  go(step, scoping = this.scoping) {
    if (this.run !== this.runs[scoping]) drawPlot(this.runs[scoping]);
    this.scoping = scoping;
    this.run = this.runs[scoping];
    this.step = Math.max(0, Math.min(step, this.run.last));
    this.moment = this.run.steps.length ? new Moment(this.run, this.step) : null;
    Object.assign(this, { selection: {}, selectedKey: null, unfolded: new Map(), message: null });
    this.draw();
    this.scrollPanes();
    this.writeAddress();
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
    byId("details").scrollTop = 0;
    for (const pane of ["source", "derivation", "machine"]) {
      byId(pane)
        .querySelector(".lit:not(.rho), .holds-lit:not(:has(.lit))")
        ?.scrollIntoView({ block: "nearest" });
    }
  }

  selectNeighbour(direction) {
    const { pending } = this.moment;
    const call = pending[Math.max(0, pending.indexOf(this.lit.call) + direction)];
    if (call !== undefined && call !== this.selection.call) this.select({ call }, `call/${call}`);
    elementWithKey(this.selectedKey)?.focus();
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
    const focused = document.activeElement;
    const pane = focused.closest(".scroll");
    this.lit = this.findLit();
    const panes = this.moment
      ? [drawStory, drawDerivation, drawMachine, drawDetails, drawTimeline]
      : [drawNoMachine];
    for (const draw of [drawControls, drawNotices, drawSource, drawOutput, ...panes]) draw(this);
    if (!focused.isConnected)
      (elementWithKey(focused.dataset.key) ?? pane)?.focus({ preventScroll: true });
  }

  scrollPanes() {
    reveal(byId("source"), byId("source").querySelector("mark"));
    for (const pane of ["derivation", "machine", "details"]) reveal(byId(pane), null);
    byId("output").scrollTop = byId("output").scrollHeight;
  }

  readAddress() {
    const address = new URLSearchParams(location.hash.slice(1));
    const step = Number.parseInt(address.get("step"), 10);
    const scoping = address.get("scoping");
    this.go(
      Number.isNaN(step) ? this.data.start.step : step,
      Object.hasOwn(this.runs, scoping) ? scoping : this.data.start.scoping,
    );
  }

  /** Browsers ignore or refuse this while a key is held down, so it is tried again afterwards. */
  writeAddress() {
    const hash = `#step=${this.step}&scoping=${this.scoping}`;
    clearTimeout(this.retry);
    if (location.protocol === "about:") return; // a notebook's frame has no address
    try {
      history.replaceState(null, "", hash);
    } catch (refusal) {
      if (refusal.name !== "SecurityError") throw refusal;
    }
    if (location.hash !== hash) this.retry = setTimeout(() => this.writeAddress(), 1000);
  }
}

function elementWithKey(key) {
  return key ? document.querySelector(`[data-key="${CSS.escape(key)}"]`) : null;
}

function drawNoMachine() {
  fill(byId("sentence"), "This file calls no semantic function, so no machine starts.");
  document.body.classList.add("no-machine");
}

async function start() {
  const data = JSON.parse(byId("data").textContent);
  const unpacked = Object.entries(data.runs).map(async ([scoping, packed]) => [
    scoping,
    await unpack(packed),
  ]);
  const view = new View(data, Object.fromEntries(await Promise.all(unpacked)));
  if (view.runs[view.scoping].steps.length) {
    connectControls(view);
    connectTimeline(view);
  }
  view.readAddress();
  window.addEventListener("hashchange", () => view.readAddress());
  document.body.removeAttribute("aria-busy");
}

start().catch((error) => {
  fill(byId("sentence"), `This browser cannot show the trace (${error.message}). Try a newer one.`);
  throw error;
});
