// The first tab: the panes, with an editor as their source. Their steps follow each edit.

import { Panes } from "../../terzetto/study/page/scripts/mount.js";
import { placeOf } from "../../terzetto/study/page/scripts/panes/source.js";
import { unpackRuns } from "../../terzetto/study/page/scripts/run.js";
import { forThePage } from "./advice.js";
import { showAnswers } from "./answers.js";
import { Editor } from "./editor.js";
import { Console, byId, mishap, subtitle, tell } from "./elements.js";
import { saveFile } from "./files.js";
import { CHOICES, SWITCHES } from "./link.js";

// An edit records up to the first, so that a half-typed endless loop costs little.
const LIMITS = [3_000, 30_000, CATALOG.maxSteps];
const MOST_ERRORS = 50;
const MOST_INPUT_ROWS = 6;

/** On a phone, the editor has most of the room until the reader steps. */
const favourEditor = (isFavoured) => byId("panes").classList.toggle("writing", isFavoured);

export class RunningTab {
  /** @type {import("./link.js").Work} */
  work;
  #limit = LIMITS[0];
  #recordings = 0; // counts those asked for, so that a late answer replaces no newer one
  #edition = 0; // counts the changes of the text, the language and the input
  #shownEdition = -1; // that of the steps on the screen
  /** @type {import("./editor.js").Problem[]} those of Run, which may lie beyond the recording */
  #lateErrors = [];

  /**
   * @param {import("./python.js").Python} python
   * @param {(isEdit: boolean, tab: string) => void} onChange
   * @param {(language: string) => void} onLanguage
   */
  constructor(python, onChange, onLanguage) {
    this.python = python;
    this.onChange = (isEdit) => onChange(isEdit, "run");
    this.panes = new Panes(byId("panes"), {
      onMove: (position) => this.#moved(position),
      markSource: (places) => this.#areStepsCurrent && this.editor.mark(places),
    });
    for (const part of document.querySelectorAll("[data-after]"))
      byId(part.getAttribute("data-after")).after(part);
    this.console = new Console(byId("printed"));
    this.editor = new Editor(byId("program"), "Program", {
      onEdit: (program) => this.#change({ program }, true),
      onLineNumber: (line) => this.#areStepsCurrent && this.panes.goToLine(line),
    });
    this.summary = new Editor(byId("summary"), "Syntax summary");

    for (const id of ["language", "backend"])
      byId(id).append(...CHOICES[id].map((name) => new Option(name)));
    byId("language").onchange = () => onLanguage(byId("language").value);
    byId("backend").onchange = () => {
      this.work.backend = byId("backend").value;
      this.onChange(false);
      this.#runAgain();
    };
    for (const name of SWITCHES) {
      byId(name).append(...CHOICES[name].map((value) => new Option(value || "default", value)));
      byId(name).onchange = () => {
        this.#change({ [name]: byId(name).value }, false);
        this.#runAgain();
      };
    }
    byId("desk").addEventListener("focusin", () => favourEditor(true));
    byId("input").oninput = () => this.#change({ input: byId("input").value }, true);
    byId("record-more").onclick = () => this.#record(LIMITS.find((limit) => limit > this.#limit));
    byId("download").onclick = () => this.#download();
    byId("show-answers").onclick = () =>
      showAnswers(python, this.#subject, (switches) => {
        for (const [name, value] of Object.entries(switches)) this.work[name] = value ?? "";
        this.work.step = 0;
        this.#change({}, false);
        this.#runAgain();
      });
    byId("show-syntax").onclick = () => {
      byId("syntax")[byId("syntax").open ? "close" : "show"]();
      byId("show-syntax").setAttribute("aria-expanded", byId("syntax").open);
    };
    byId("syntax").onclose = () => byId("show-syntax").setAttribute("aria-expanded", false);
    byId("syntax").onkeydown = ({ key }) => key === "Escape" && byId("syntax").close();
  }

  open(work, name) {
    this.work = work;
    this.#edition++;
    this.#lateErrors = [];
    this.editor.open(work.program, work.language);
    byId("input").value = work.input;
    subtitle("source-title", name);
    favourEditor(work.step === 0);
    this.#showOptions();
    this.python.forget("run");
    this.console.clear();
    this.#clearSteps();
    this.#showOutput(false);
    this.#showErrors([]);
    tell("no-steps", "The steps are being recorded…");
    this.#record(LIMITS.find((limit) => limit > work.step) ?? CATALOG.maxSteps);
  }

  setLanguage(language) {
    this.editor.setLanguage(language);
    this.#change({ language }, false);
    this.#clearSteps();
  }

  async run() {
    const [edition, { scoping, backend }] = [this.#edition, this.work];
    if (!this.#areStepsCurrent && !byId("run-panel").ariaBusy) this.#record(this.#limit);
    this.panes.uncover("output");
    this.#showOutput(true);
    const request = { job: "run", work: this.#subject, backend };
    const answer = await this.console.follow(this.python, request);
    if (!answer?.errors || edition !== this.#edition || scoping !== this.work.scoping) return;
    this.#showErrors((this.#lateErrors = answer.errors));
    // It does end, so more of it is worth the wait.
    if (this.#limit === LIMITS[0] && !byId("cut").hidden) this.#record(LIMITS[1]);
  }

  get #subject() {
    const { program, language, scoping, input } = this.work;
    const switches = CATALOG.languages[language].hasSwitches ? SWITCHES : [];
    const chosen = Object.fromEntries(switches.map((name) => [name, this.work[name] || null]));
    return { program, language, scoping, input, ...chosen };
  }

  get #areStepsCurrent() {
    return this.#shownEdition === this.#edition;
  }

  #change(change, isEdit) {
    Object.assign(this.work, change, { step: Math.min(this.work.step, LIMITS[0] - 1) });
    this.#edition++;
    this.#lateErrors = [];
    this.#record(LIMITS[0]);
    this.#showOptions();
    if (!byId("printed").hidden) subtitle("output-title", "from before your last change");
    this.onChange(isEdit);
  }

  /** @param {import("../../terzetto/study/page/scripts/mount.js").Position} position */
  #moved(position) {
    const { step, scoping } = this.work;
    Object.assign(this.work, position);
    if (position.scoping !== scoping) {
      this.#lateErrors = [];
      if (this.#areStepsCurrent) this.#showRunNotices();
      this.#runAgain();
    } else if (position.step !== step) {
      favourEditor(false);
      if (!this.console.isBusy) this.#showOutput(false);
    }
    this.onChange(false);
  }

  /** The whole output, if it is shown, follows the switches. */
  #runAgain() {
    if (!byId("printed").hidden) this.run();
  }

  #showOptions() {
    const { language, backend, input } = this.work;
    const { hasBackEnds, hasSwitches, hasAnswers, summary } = CATALOG.languages[language];
    byId("show-answers").hidden = !hasAnswers;
    byId("semantics").hidden = !hasSwitches;
    for (const name of SWITCHES) byId(name).value = this.work[name];
    byId("backend").value = backend;
    byId("backend").disabled = !hasBackEnds;
    byId("panes").classList.toggle("own-machine", !hasBackEnds);
    byId("input").rows = Math.min(input.split("\n").length, MOST_INPUT_ROWS);
    byId("language").value = language;
    byId("show-syntax").hidden = !summary;
    if (byId("syntax-title").textContent === `The syntax of ${language}`) return;
    tell("syntax-title", `The syntax of ${language}`);
    this.summary.open(summary, language);
  }

  /** The one Output pane has either all that Run printed, or what the steps have so far. */
  #showOutput(isWhole) {
    byId("printed").hidden = !isWhole;
    byId("output").hidden = isWhole;
    const backend = byId("backend").disabled ? "" : `, ${this.work.backend}`;
    const soFar = byId("backend").disabled ? "" : "up to this step";
    subtitle("output-title", isWhole ? `of the whole run${backend}` : soFar);
  }

  async #record(limit) {
    const recording = ++this.#recordings;
    const asked = this.python.ask({ job: "record", work: this.#subject, limit });
    byId("run-panel").ariaBusy = "true";
    const answer = await asked;
    const data = answer?.data && JSON.parse(answer.data);
    const runs = data && (await unpackRuns(data));
    if (recording !== this.#recordings) return;
    if (data || answer.text !== undefined) {
      this.#limit = limit;
      this.#shownEdition = this.#edition;
      if (data) this.#showPanes(data, runs);
      else this.#showText(answer);
    }
    if (answer.errors) this.#showErrors(answer.errors.length ? answer.errors : this.#lateErrors);
    // If only a longer recording was stopped, the shorter one still holds.
    const isStale = !this.#areStepsCurrent;
    const hasSteps = this.panes.run || byId("trace-pane").matches(".shown");
    const reason = mishap(answer) || "The program cannot be read yet.";
    const consequence = hasSteps ? "These steps are of an earlier text." : "So there are no steps.";
    tell("no-steps", isStale ? `${reason} ${consequence}` : "");
    byId("panes").classList.toggle("stale", isStale);
    byId("download").disabled = isStale;
    byId("record-more").hidden = this.#limit === CATALOG.maxSteps;
    byId("run-panel").ariaBusy = null;
  }

  #showPanes(data, runs) {
    for (const run of Object.values(runs)) {
      if (run.status === "stopped") run.ending = ""; // `#cut` says so, and guesses at no ending
      if (run.errors.length) run.errors.message = run.errors.message.map(forThePage);
    }
    byId("trace-pane").classList.remove("shown");
    this.panes.show(data, runs, this.work);
    this.#showRunNotices();
  }

  /** Whether the recording is cut, and where it fails: both can differ with the scoping. */
  #showRunNotices() {
    const { run } = this.panes;
    byId("cut").hidden = run.status !== "stopped";
    tell("cut-at", `Only the first ${run.last.toLocaleString("en")} steps are recorded.`);
    const { length, kind, message, hint, term } = run.errors;
    const errors = Array.from({ length: Math.min(length, MOST_ERRORS) }, (_, error) => ({
      ...(this.editor.rangeOf(placeOf(run, term[error])) ?? { from: 0, to: 0 }),
      kind: kind[error],
      message: hint[error] ? `${message[error]}; hint: ${hint[error]}` : message[error],
    }));
    this.#showErrors(errors.length ? errors : this.#lateErrors);
  }

  #showText({ text, isCut }) {
    this.#clearSteps();
    byId("text-trace").textContent = forThePage(text);
    byId("trace-pane").classList.add("shown");
    tell("cut-at", "Only the first states are recorded.");
    byId("cut").hidden = !isCut;
  }

  #clearSteps() {
    this.panes.clear(this.work);
    byId("trace-pane").classList.remove("shown");
    byId("cut").hidden = byId("download").disabled = true;
  }

  /** @param {import("./editor.js").Problem[]} problems */
  #showErrors(problems) {
    const errors = problems.map((error) => ({ ...error, message: forThePage(error.message) }));
    this.editor.underline(errors);
    const [first] = errors;
    const others = errors.length > 1 ? ` (and ${errors.length - 1} more)` : "";
    const message = first && `Line ${this.editor.lineAt(first.from)}: ${first.message}${others}`;
    tell("problem", message ?? "");
    const isInInput = first?.kind === "input";
    byId("input").ariaInvalid = String(isInInput);
    byId("problem").onclick = () =>
      isInInput ? byId("input").focus() : this.editor.focus(first.from);
  }

  async #download() {
    if (!this.panes.run) return saveFile("trace.txt", byId("text-trace").textContent);
    const { step, view } = this.panes.position;
    const request = { work: this.#subject, limit: this.#limit, step, view };
    const answer = await this.python.ask({ job: "download", ...request });
    if (answer?.html) saveFile("run.html", answer.html);
    else if (answer) tell("complaint", `Nothing was downloaded. ${mishap(answer)}`);
  }
}
