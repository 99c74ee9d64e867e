// The two lists that a program is opened from: the examples, and the reader's own.

import { button, el, fill } from "../../terzetto/study/page/scripts/dom.js";
import { byId } from "./elements.js";
import { BLANK, textOf } from "./link.js";
import { deleteProgram, savedPrograms } from "./programs.js";

const LONGEST_PREVIEW = 70;
const EARLIEST_DATE = Date.UTC(2000);

export const EXAMPLES = CATALOG.groups
  .flatMap(({ examples }) => examples)
  .map((example) => ({ ...example, work: { ...BLANK, ...example.work } }));

/** Closes the list first, so that the focus is back where the keys step. */
function choice(dialog, key, open, ...children) {
  const action = () => {
    byId(dialog).close();
    open();
  };
  return button("choice", key, action, ...children);
}

function show(dialog) {
  byId(dialog).showModal();
  byId(dialog).querySelector(".choice")?.focus();
}

function drawExamples(openExample) {
  const entry = ({ name, title }) => {
    const open = () => openExample(EXAMPLES.find((each) => each.name === name));
    return el("li", choice("examples", name, open, title, " ", el("code.aside", name)));
  };
  const groups = CATALOG.groups.filter(({ examples }) => examples.length);
  fill(
    byId("example-groups"),
    groups.map(({ title, examples }) =>
      el("div", el("h3", title), el("ul.choices", examples.map(entry))),
    ),
  );
}

/** An edited example or link is told from its namesakes by the first line that was changed. */
function previewOf({ work, origin }) {
  const lines = textOf(work).split("\n");
  const original = new Set(origin.split("\n"));
  const changed = lines.findIndex((line) => line.trim() && !original.has(line));
  const text = lines.slice(Math.max(0, changed)).join(" ").trim().replace(/\s+/g, " ");
  return text.length > LONGEST_PREVIEW ? `${text.slice(0, LONGEST_PREVIEW)}…` : text || "(empty)";
}

function programEntry(program, openProgram) {
  const { id, name, edited, work } = program;
  const when = new Date(edited).toLocaleString("en", { dateStyle: "medium", timeStyle: "short" });
  const facts = [
    name || (work.tab === "run" ? work.language : "Python"),
    edited > EARLIEST_DATE && when,
  ];
  const preview = previewOf(program);
  const entry = el("li");
  const draw = () => {
    const remove = button("link", `delete/${id}`, drawDeleted, "Delete");
    remove.setAttribute("aria-label", `Delete ${preview}`);
    const words = [el("code", preview), " ", el("span.aside", facts.filter(Boolean).join(" · "))];
    // Another tab may have changed it since the list was drawn.
    const open = () => openProgram(savedPrograms().find((each) => each.id === id) ?? program);
    return fill(entry, choice("programs", id, open, words), remove);
  };
  const drawDeleted = () => {
    const restore = deleteProgram(id);
    const undo = () => {
      restore();
      draw().lastChild.focus();
    };
    fill(
      entry,
      el("span.aside", "Deleted: ", el("code", preview)),
      button("link", id, undo, "Undo"),
    );
    entry.lastChild.focus();
  };
  return draw();
}

function moveInList(event) {
  const direction = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!direction) return;
  event.preventDefault();
  const choices = [...event.currentTarget.querySelectorAll(".choice")];
  const place = choices.findIndex((each) => each.parentNode.contains(event.target));
  choices[place + direction]?.focus();
}

export function connectLibrary(openExample, openProgram) {
  drawExamples(openExample);
  byId("show-examples").onclick = () => show("examples");
  byId("show-programs").onclick = () => {
    const entries = savedPrograms().map((program) => programEntry(program, openProgram));
    fill(byId("program-list"), entries.length ? entries : el("li", "You have typed nothing yet."));
    show("programs");
  };
  for (const id of ["examples", "programs"]) byId(id).onkeydown = moveInList;
}
