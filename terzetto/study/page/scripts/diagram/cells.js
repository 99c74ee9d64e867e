// What pseudocode adds to the diagram: arrays, aliases, copies back, and the search for a handler.

import { NONE, follow } from "../run.js";

const HANDLERS = ["try", "try_catch"];

/** The locations of an array's cells, as far as they were recorded. */
export function cellsOf(run, array) {
  const cells = [];
  for (let index = 0; index < Math.min(run.values.cells[array], run.cellsKept); index++)
    cells.push(run.locationNumbered(run.values.firstCell[array] + index));
  return cells;
}

/** What a name stands for now. An argument by need becomes a variable at its first use. */
export function settled(run, value, step) {
  const isByNeed = run.values.kind[value] === "argument by need";
  return (isByNeed ? run.contentOf(value, step)?.value : undefined) ?? value;
}

/** The environments of the calls that have returned, and have yet to finish copying back. */
export function copyingBack({ copies }, step) {
  const environments = [];
  for (let copy = 0; copy < copies.length; copy++)
    if (
      copies.returned[copy] !== NONE &&
      copies.returned[copy] <= step &&
      step <= copies.copied[copy]
    )
      environments.push(copies.environment[copy]);
  return environments;
}

/**
 * A cell is drawn once, by its oldest name. Each other name for it gets words and an arrow in its
 * place, and so does a parameter that will be copied back to it.
 */
export function tieCells({ run, step }, boxes) {
  const arraysFirst = (box) => (box.kind === "array" ? 0 : 1);
  const rows = [...boxes]
    .reverse()
    .sort((a, b) => arraysFirst(a) - arraysFirst(b))
    .flatMap((box) => box.rows.filter((row) => row.content).map((row) => ({ box, row })));
  const owners = new Map();
  const nameOf = ({ box, row }) => {
    const holder = box.kind === "array" && rows.find((each) => each.row.target === box.bodies[0]);
    return holder && holder.box.kind !== "array" ? holder.row.name + row.name : row.name;
  };
  const tie = (row, words, owner, kind) =>
    Object.assign(row, { aside: `${words} ${nameOf(owner)}`, tie: { key: owner.row.key, kind } });
  for (const each of rows) if (!owners.has(each.row.value)) owners.set(each.row.value, each);
  for (const { row } of rows) {
    const owner = owners.get(row.value);
    const copy = run.copyOf.get(row.value);
    const place = owners.get(run.copies.place[copy]);
    if (owner.row !== row) {
      row.isNew ||= row.content.isNew;
      tie(Object.assign(row, { content: null, target: false }), "the cell of", owner, "alias");
    } else if (place && run.copies.returned[copy] !== NONE && run.copies.copied[copy] <= step) {
      if (run.copies.copied[copy] === step) tie(row, "copied to", place, "copy").isNew = true;
    } else if (place) tie(row, "to copy to", place, "copy");
  }
}

/** While an exception looks for its handler: the running `try`s, in the order that it meets them. */
export function searchBox({ run, step, moment }) {
  const { frames, cells, values, records, items, terms } = run;
  const [top] = follow(cells.below, frames.denotables[moment.frames[0]]);
  if (run.steps.rule[step] !== "throw" || top === undefined) return null;
  const thrown = values.text[cells.value[top]];
  if (!thrown.startsWith("exception ")) return null; // it has been caught
  const tries = moment.frames
    .map((frame) => frames.record[frame])
    .filter((record) => HANDLERS.includes(run.calls.rule[run.openerOf(record)]));
  const rows = tries.slice(0, 5).map((record) => ({
    key: `diagram/try/${record}`,
    text: `line ${terms.line[items.term[records.label[record]]]}: ${terms.text[items.term[records.label[record]]]}`,
  }));
  return {
    kind: "search",
    bodies: [],
    title: `${thrown} looks for a handler`,
    note: tries.length ? "in these, newest first" : "but no try is running",
    rows,
  };
}
