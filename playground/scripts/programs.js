// The reader's own programs, kept in this browser until the reader deletes them.
//
// Only typing makes a program the reader's own: an example or a link that is looked at, stepped
// through or switched is not saved. Each program has a key of its own, and names the browser tab
// that has it open. Typing in any other tab makes a copy, so no tab overwrites another.

import { checkedWork, textOf, worksIn } from "./link.js";

const VERSION = 2;
const SITE = location.pathname.replace(/index\.html$/, "");
const PREFIX = `terzetto-program:${SITE}:`;

const newId = () => Math.random().toString(36).slice(2);
const THIS_TAB = newId();

/**
 * @typedef {object} Program
 * @property {string} id
 * @property {number} revision how many edits have been saved
 * @property {number} edited when, as by `Date.now`; or a small number if that is not known
 * @property {string} name of the file that it came from, or ""
 * @property {string} origin the text that it began as
 * @property {import("./link.js").Work} work
 */

/** @returns {Program} */
export function newProgram(work, name = "") {
  return { id: newId(), revision: 0, edited: 0, name, origin: textOf(work), work };
}

/** @returns {Program} */
export function checkedProgram({ id, revision, edited, name, origin, work }) {
  return {
    id: String(id),
    revision: Number(revision) || 0,
    edited: Number(edited) || 0,
    name: String(name ?? ""),
    origin: String(origin ?? ""),
    work: checkedWork((field) => work[field]).work,
  };
}

/** @returns {(Program & { holder: string }) | null} */
function read(id) {
  try {
    const stored = JSON.parse(localStorage.getItem(PREFIX + id));
    return stored.version === VERSION ? { ...checkedProgram(stored), holder: stored.holder } : null;
  } catch {
    return null; // it is missing or damaged, or the browser forbids storage
  }
}

function write(program, holder) {
  try {
    const stored = { version: VERSION, ...checkedProgram(program), holder };
    localStorage.setItem(PREFIX + program.id, JSON.stringify(stored));
    return true;
  } catch {
    return false;
  }
}

function isOursToWrite(stored, program) {
  return stored.revision === program.revision && [THIS_TAB, ""].includes(stored.holder);
}

/** @returns {Program[]} the latest edited first */
export function savedPrograms() {
  try {
    migrateDrafts();
    return Object.keys(localStorage)
      .flatMap((key) => (key.startsWith(PREFIX) && read(key.slice(PREFIX.length))) || [])
      .sort((a, b) => b.edited - a.edited);
  } catch {
    return []; // the browser forbids storage
  }
}

/** Gives whether the browser kept it. */
export function saveEdit(program) {
  const stored = read(program.id);
  if (stored && !isOursToWrite(stored, program)) program.id = newId();
  const edit = { revision: program.revision + 1, edited: Date.now() };
  const isKept = write({ ...program, ...edit }, THIS_TAB);
  if (isKept) Object.assign(program, edit);
  return isKept;
}

/** If it is saved and no other tab has it, saves its options and says whether this tab has it. */
export function hold(program, isOpen = true) {
  const stored = read(program.id);
  if (stored && isOursToWrite(stored, program)) write(program, isOpen ? THIS_TAB : "");
}

/** Gives a function that undoes it. */
export function deleteProgram(id) {
  const stored = read(id);
  localStorage.removeItem(PREFIX + id);
  return () => stored && write(stored, stored.holder);
}

// Version 1 kept a list of drafts under one key. A draft held the texts of both tabs, and a mere
// visit to the second gave it this one.
const DRAFTS = `terzetto-drafts-1:${SITE}`;
const UNTYPED_PYTHON =
  "def fib(n):\n    if n < 2:\n        return n\n    return fib(n - 1) + fib(n - 2)\n";

function migrateDrafts() {
  let programs;
  try {
    const { drafts } = JSON.parse(localStorage.getItem(DRAFTS));
    programs = drafts.flatMap(({ id, saves, work }, index) =>
      worksIn(checkedWork((field) => work[field]).work)
        .filter(({ python, check }) => python !== UNTYPED_PYTHON || check !== "fib(10)")
        .map((each) => ({
          ...newProgram(each),
          id: `${id}-${saves}-${each.tab}`,
          revision: 1,
          edited: drafts.length - index,
        })),
    );
  } catch {
    return; // there are none, or they are damaged, and then they are left as they are
  }
  if (programs.every((each) => read(each.id) || write(each, ""))) localStorage.removeItem(DRAFTS);
}
