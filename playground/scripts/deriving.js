// The second tab: the stages of `terzetto derive`. Deriving runs none of the text; only Check does.

import { Editor } from "./editor.js";
import { Console, byId, mishap, subtitle, tell } from "./elements.js";

const ONLY_CHECK_EXECUTES = "Only Check executes this Python.";

export class DerivingTab {
  /** @type {import("./link.js").Work} */
  work;
  /** @type {Map<string, Editor>} */
  #listings = new Map();

  /**
   * @param {import("./python.js").Python} python
   * @param {(isEdit: boolean, tab: string) => void} onChange
   */
  constructor(python, onChange) {
    this.python = python;
    this.console = new Console(byId("checked"));
    const edit = (change) => {
      Object.assign(this.work, change);
      if (byId("checked").firstChild) subtitle("checked-title", "from before your last change");
      onChange(true, "derive");
    };
    this.editor = new Editor(byId("python"), "Python", {
      onEdit: (text) => {
        edit({ python: text });
        this.#derive();
      },
    });
    byId("check").oninput = () => edit({ check: byId("check").value });
    for (const stage of byId("stages").children) {
      const listing = new Editor(stage.lastElementChild, `${stage.dataset.stage} stage`);
      this.#listings.set(stage.dataset.stage, listing);
    }
  }

  open(work) {
    this.work = work;
    subtitle("checked-title", ONLY_CHECK_EXECUTES);
    this.editor.open(work.python, "python");
    byId("check").value = work.check;
    this.python.forget("check");
    this.console.clear();
    for (const listing of this.#listings.values()) listing.open("", "python");
    this.#derive();
  }

  run() {
    const { python, check } = this.work;
    subtitle("checked-title", ONLY_CHECK_EXECUTES);
    this.console.follow(this.python, { job: "check", source: python, expression: check });
  }

  async #derive() {
    byId("derive-panel").ariaBusy = "true";
    const answer = await this.python.ask({ job: "derive", source: this.work.python });
    if (!answer) return;
    for (const [stage, text] of Object.entries(answer.stages ?? {})) {
      this.#listings.get(stage).open(text, "python");
    }
    this.editor.underline(answer.errors ?? []);
    tell("remarks", mishap(answer) || answer.remarks.join("\n"));
    byId("stages").classList.toggle("stale", !answer.stages);
    byId("derive-panel").ariaBusy = null;
  }
}
