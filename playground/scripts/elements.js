// The page's own elements. Text enters them only as text nodes, never as markup.

import { forThePage } from "./advice.js";

/** @returns {any} */
export const byId = (id) => document.getElementById(id);

/** Shows a message, or with none hides its place. */
export function tell(id, message) {
  const element = byId(id);
  if (element.textContent !== message) element.textContent = message;
  element.hidden = !message;
}

/** The small words beside a pane's title. */
export function subtitle(titleId, words) {
  byId(titleId).querySelector("small").textContent = words;
}

/** Proposes something under the bar, or with no words takes the proposal away. */
export function offer(words, label = "", accept = null) {
  byId("offer").hidden = !words;
  tell("offered", words || "");
  tell("accept", label);
  byId("accept").onclick = accept;
}

/** Why an answer from Python is none, or "" if it is one. */
export function mishap({ isStopped, failure }) {
  if (isStopped) return "Stopped.";
  return failure === undefined
    ? ""
    : `Python could not finish this: ${failure.replace(/\.?$/, ".")}`;
}

/** Shows what a job writes. Pieces come by the thousand, so they are drawn a batch at a time. */
export class Console {
  /** @type {import("./python.js").Piece[]} */
  #pieces = [];
  #endsLine = true;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.element = element;
  }

  clear() {
    this.#pieces = [];
    this.#endsLine = true;
    this.element.replaceChildren();
    this.element.ariaBusy = null;
  }

  get isBusy() {
    return Boolean(this.element.ariaBusy);
  }

  write({ kind, text }) {
    if (kind === "error") text = forThePage(text);
    if (kind !== "output" && !this.#endsLine) text = `\n${text}`;
    if (text) this.#endsLine = text.endsWith("\n");
    if (!this.#pieces.length) setTimeout(() => this.flush(), 30);
    if (this.#pieces.at(-1)?.kind === kind) this.#pieces.at(-1).text += text;
    else this.#pieces.push({ kind, text });
  }

  flush() {
    if (!this.#pieces.length) return;
    for (const { kind, text } of this.#pieces.splice(0)) {
      const span = document.createElement("span");
      this.element.append(Object.assign(span, { className: kind, textContent: text }));
    }
    this.element.scrollTop = this.element.scrollHeight;
  }

  /** Empties it, and fills it with what the job writes. Gives the answer, as `ask` does. */
  async follow(python, request) {
    this.clear();
    this.element.ariaBusy = "true";
    const answer = await python.ask(request, (piece) => this.write(piece));
    if (!answer) return null;
    if (mishap(answer)) this.write({ kind: "note", text: mishap(answer) });
    else if (!this.#pieces.length && !this.element.firstChild) {
      this.write({ kind: "note", text: "It ended, and printed nothing." });
    }
    this.flush();
    this.element.ariaBusy = null;
    return answer;
  }
}
