// The third tab: a question, the student's prediction, and what explains a wrong one.

import { el, fill, prose } from "../../terzetto/study/page/scripts/dom.js";
import { Editor } from "./editor.js";
import { byId, mishap, tell } from "./elements.js";
import { BLANK, CHOICES, SWITCHES } from "./link.js";

const newSeed = () => String(Math.floor(Math.random() * 1e6));

/** For a question that came in a link with no words of its own. */
function promptFor({ scoping, binding, passing, order }) {
  const chosen = [binding && `${binding} binding`, passing && `passing by ${passing}`];
  const words = [`${scoping} scoping`, ...chosen, order && `evaluation from the ${order}`];
  return `What does this program print, with ${words.filter(Boolean).join(", ")}?`;
}

export class PracticeTab {
  /** @type {import("./link.js").Work} */
  work;
  #asked = 0; // counts the questions, so that a late answer is for no newer one
  #ahead = null; // the next question, which Python makes while the student thinks

  /**
   * @param {import("./python.js").Python} python
   * @param {(isEdit: boolean, tab: string) => void} onChange
   * @param {(work: import("./link.js").Work, words: string) => void} openSteps
   */
  constructor(python, onChange, openSteps) {
    this.python = python;
    this.onChange = () => onChange(false, "practice");
    this.openSteps = openSteps;
    this.editor = new Editor(byId("question"), "The question's program");
    byId("topic").append(...CHOICES.topic.map((name) => new Option(name)));
    byId("topic").onchange = () => this.#ask({ topic: byId("topic").value, question: "" });
    byId("next-question").onclick = () => {
      this.#ask({ seed: this.#nextSeed, question: "" });
      byId("prediction").focus({ preventScroll: true });
    };
    byId("predicting").onsubmit = (event) => {
      event.preventDefault();
      this.run();
    };
  }

  open(work) {
    this.work = work;
    this.#ask({ seed: /^\d{1,15}$/.test(work.seed) ? work.seed : newSeed() });
  }

  async run() {
    const [asked, prediction] = [this.#asked, byId("prediction").value];
    if (!this.work.question || !prediction.trim()) return;
    const { question: program, scoping } = this.work;
    const switches = Object.fromEntries(SWITCHES.map((name) => [name, this.work[name] || null]));
    const work = { program, language: "pseudo", scoping, input: "", ...switches };
    this.#say(["Marking…"]);
    const answer = await this.python.ask({ job: "mark", work, prediction });
    if (!answer || asked !== this.#asked) return;
    this.#say(answer.said ?? [mishap(answer) || answer.problem]);
    if (!answer.said) return;
    const isExplained = answer.step !== null;
    tell("show-step", isExplained ? "Show the step" : "Show the run");
    byId("show-step").onclick = () => {
      const chosen = Object.fromEntries(SWITCHES.map((name) => [name, this.work[name]]));
      const place = { step: answer.step ?? 0, view: "plain" };
      const words = answer.said.at(-1).replaceAll("`", "");
      this.openSteps(
        { ...BLANK, program, language: "pseudo", scoping, ...chosen, ...place },
        words,
      );
    };
    byId("show-step").scrollIntoView({ block: "nearest" });
  }

  get #nextSeed() {
    return String(Number(this.work.seed) + 1);
  }

  #say(sentences) {
    fill(
      byId("verdict"),
      sentences.map((sentence) => el("p", prose(sentence))),
    );
    tell("show-step", "");
  }

  /** One that was stopped or dropped is asked for again. */
  #made(topic, seed) {
    if (this.#ahead?.topic === topic && this.#ahead.seed === seed) return this.#ahead.answer;
    const answer = this.python.ask({ job: "question", topic, seed: Number(seed) });
    const ahead = (this.#ahead = { topic, seed, answer });
    answer.then((made) => made?.question || this.#ahead !== ahead || (this.#ahead = null));
    return answer;
  }

  async #ask(change) {
    const asked = ++this.#asked;
    const work = Object.assign(this.work, change);
    byId("topic").value = work.topic;
    byId("prediction").value = "";
    this.#say([]);
    if (!work.question) {
      tell("prompt", "A question is being made…");
      this.editor.open("", "pseudo");
      byId("practice-panel").ariaBusy = "true";
      const made = await this.#made(work.topic, work.seed);
      if (asked !== this.#asked) return;
      if (made?.question) Object.assign(work, made);
      else tell("prompt", `There is no question. ${made ? mishap(made) : ""}`);
      this.onChange();
    }
    byId("practice-panel").ariaBusy = null;
    if (!work.question) return;
    tell("prompt", work.prompt || promptFor(work));
    this.editor.open(work.question.trimEnd(), "pseudo");
    this.#made(work.topic, this.#nextSeed);
  }
}
