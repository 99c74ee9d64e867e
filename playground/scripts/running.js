// The first tab: a program, its output, and its steps, which follow each edit.

import { mount, unmount } from "../../terzetto/study/page/scripts/mount.js";
import { Editor } from "./editor.js";
import { Console, byId, mishap, saveFile, tell } from "./elements.js";

// An edit records up to the first, so that a half-typed endless loop costs little.
const LIMITS = [3_000, 30_000, CATALOG.maxSteps];

export class RunningTab {
  /** @type {import("./link.js").Work} */
  work;
  #limit = LIMITS[0];
  #edition = 0; // counts the changes, so that a late answer underlines no other text
  #shownEdition = 0;
  #panes = null;
  #text = "";

  /**
   * @param {import("./python.js").Python} python
   * @param {(isEdit: boolean) => void} onChange
   */
  constructor(python, onChange) {
    this.python = python;
    this.onChange = onChange;
    this.console = new Console(byId("printed"));
    this.editor = new Editor(byId("program"), "Program", (program) => this.#edit({ program }));
    byId("input").oninput = () => this.#edit({ input: byId("input").value });
    byId("scoping").onchange = () => this.#edit({ scoping: byId("scoping").value });
    byId("language").onchange = () => {
      this.editor.setLanguage(byId("language").value);
      this.#edit({ language: byId("language").value });
    };
    byId("backend").onchange = () => {
      this.work.backend = byId("backend").value;
      byId("printed").classList.add("stale");
      onChange(false);
    };
    byId("record-more").onclick = () => this.#record(LIMITS.find((limit) => limit > this.#limit));
    byId("download").onclick = () => this.#download();
    addEventListener("keydown", passOnStepping);
  }

  open(work) {
    this.work = work;
    this.#edition++;
    this.editor.open(work.program, work.language);
    for (const id of ["language", "scoping", "backend", "input"]) byId(id).value = work[id];
    this.python.forget("run");
    this.console.clear();
    this.#clearSteps();
    this.#showErrors([]);
    this.#record(LIMITS.find((limit) => limit > work.step) ?? CATALOG.maxSteps);
  }

  async run() {
    const edition = this.#edition;
    if (byId("steps").classList.contains("stale")) this.#record(this.#limit);
    const request = { job: "run", work: this.#subject, backend: this.work.backend };
    const answer = await this.console.follow(this.python, request);
    if (!answer?.errors || edition !== this.#edition) return;
    this.#showErrors(answer.errors);
    // It does end, so more of it is worth the wait.
    if (this.#limit === LIMITS[0] && !byId("cut").hidden) this.#record(LIMITS[1], answer.errors);
  }

  get #subject() {
    const { program, language, scoping, input } = this.work;
    return { program, language, scoping, input };
  }

  #edit(change) {
    Object.assign(this.work, change, { step: Math.min(this.work.step, LIMITS[0] - 1) });
    this.#edition++;
    this.#record(LIMITS[0]);
    byId("printed").classList.add("stale");
    this.onChange(true);
  }

  async #record(limit, knownErrors = []) {
    const edition = this.#edition;
    const asked = this.python.ask({ job: "record", work: this.#subject, limit });
    const hasBackEnds = this.work.language !== "oz";
    byId("scoping").disabled = byId("backend").disabled = !hasBackEnds;
    byId("steps").ariaBusy = "true";
    const answer = await asked;
    if (!answer) return;
    const isShown = answer.data !== undefined || answer.text !== undefined;
    if (answer.data) await this.#showPanes(JSON.parse(answer.data));
    else if (isShown) this.#showText(answer);
    if (edition !== this.#edition) return;
    if (isShown) this.#limit = limit;
    if (answer.errors) this.#showErrors(answer.errors.length ? answer.errors : knownErrors);
    const reason = mishap(answer) || "The steps follow once the program can be read.";
    // If only a longer recording was stopped, the shorter one still holds.
    const isCurrent = isShown || this.#shownEdition === edition;
    if (isShown) this.#shownEdition = edition;
    tell("no-steps", isCurrent ? "" : reason);
    byId("steps").classList.toggle("stale", !isCurrent);
    byId("download").disabled = !isCurrent;
    byId("record-more").hidden = this.#limit === CATALOG.maxSteps;
    byId("steps").ariaBusy = null;
  }

  async #showPanes(data) {
    const cut = Object.values(data.runs).filter((run) => run.status === "stopped");
    for (const run of cut) run.ending = "The run outlasts its recording. The program may not end.";
    const showWhetherCut = () => {
      byId("cut").hidden = !cut.includes(data.runs[this.work.scoping]);
      tell("cut-at", `Only the first ${this.#panes.last.toLocaleString("en")} steps are recorded.`);
    };
    const onMove = ({ step, scoping, view }) => {
      if (scoping !== this.work.scoping) byId("printed").classList.add("stale");
      Object.assign(this.work, { step, scoping, view });
      byId("scoping").value = scoping;
      showWhetherCut();
      byId("run-panel").scrollTop = byId("run-panel").scrollHeight; // if they are under the editor
      this.onChange(false);
    };
    byId("text-trace").hidden = true;
    byId("panes").hidden = false;
    const { step, scoping, view } = this.work;
    const panes = await mount(byId("panes"), data, { step, scoping, view, onMove });
    if (!panes) return;
    themeSharer.observe(panesRoot(), { attributeFilter: ["style"] });
    this.#panes = panes;
    showWhetherCut();
  }

  #showText({ text, isCut }) {
    this.#clearSteps();
    this.#text = text;
    tell("text-trace", text);
    tell("cut-at", "Only the first states are recorded.");
    byId("cut").hidden = !isCut;
  }

  #clearSteps() {
    unmount(byId("panes"));
    this.#panes = null;
    for (const id of ["panes", "text-trace", "cut", "no-steps"]) byId(id).hidden = true;
    byId("download").disabled = true;
  }

  #showErrors(errors) {
    this.editor.underline(errors);
    const [first] = errors;
    const others = errors.length > 1 ? ` (and ${errors.length - 1} more)` : "";
    tell(
      "problem",
      first ? `Line ${this.editor.lineAt(first.from)}: ${first.message}${others}` : "",
    );
  }

  async #download() {
    if (!this.#panes) return saveFile("trace.txt", this.#text);
    const { step, view } = this.#panes;
    const request = { work: this.#subject, limit: this.#limit, step, view };
    const answer = await this.python.ask({ job: "download", ...request });
    if (answer?.html) saveFile("run.html", answer.html);
    else if (answer) tell("complaint", `Nothing was downloaded. ${mishap(answer)}`);
  }
}

/** @returns {HTMLElement | undefined} */
const panesRoot = () => byId("panes").shadowRoot?.querySelector(".terzetto");

/** A lecturer's arrow keys and clicker work without a click on the panes first. */
function passOnStepping(event) {
  const isStepping = /^(ArrowLeft|ArrowRight|PageUp|PageDown)$/.test(event.key);
  if (!isStepping || !event.target.matches("body, #bar button")) return;
  panesRoot()?.focus({ preventScroll: true });
  const { key, altKey, ctrlKey, metaKey, shiftKey } = event;
  const copy = new KeyboardEvent("keydown", { key, altKey, ctrlKey, metaKey, shiftKey });
  if (!byId("run-panel").hidden) panesRoot()?.dispatchEvent(copy);
}

/** The panes' switch between light and dark then serves the whole page. */
const themeSharer = new MutationObserver(([{ target }]) => {
  const { style } = /** @type {HTMLElement} */ (target);
  document.documentElement.style.colorScheme = style.colorScheme;
});
